"""The embedded engine: Whoosh segments, scored and counted with NumPy."""

from indexer.index.whoosh.engine import WhooshEngine

__all__ = ["WhooshEngine"]
