"""Every field of the index. Each is declared once, in the module for its purpose."""

from indexer.index.fields import facets, keys, text
from indexer.index.fields.declare import KeyField, TextField

ALL_TEXT = "text"

_FIELDS = (*text.FIELDS, *keys.FIELDS, *(facet.field for facet in facets.FACETS.values()))
TEXT_FIELDS = {field.name: field for field in _FIELDS if isinstance(field, TextField)}
KEY_FIELDS = {field.name: field for field in _FIELDS if isinstance(field, KeyField)}

if len({ALL_TEXT, *TEXT_FIELDS, *KEY_FIELDS}) != len(_FIELDS) + 1:
    raise ValueError("two index fields share a name")
