"""A library catalogue for agricultural research.

The names in `__all__` are the public Python API; docs/programmers/api.md shows their use.
Everything else, in this package and in `indexer` and `analyzers`, may change without notice.
"""

from indexer.common.errors import OpacError
from opac.api import Catalog, create_app

__all__ = ["Catalog", "OpacError", "create_app"]
