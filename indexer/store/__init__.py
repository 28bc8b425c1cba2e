"""SQLite, the system of record."""

from indexer.common.files import STORE_FILE
from indexer.store.database import Store

__all__ = ["STORE_FILE", "Store"]
