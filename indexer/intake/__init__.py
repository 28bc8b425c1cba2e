"""From paths to records: folders, archives, and the detection of format, scheme and encoding."""

from indexer.intake.files import batches, read_bytes
from indexer.intake.source import Corrections, ReadOptions

__all__ = ["Corrections", "ReadOptions", "batches", "read_bytes"]
