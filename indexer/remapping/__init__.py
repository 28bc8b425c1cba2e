"""Applying today's mapping to the source fields that each stored record keeps."""

from indexer.remapping.remapper import Remapper
from indexer.remapping.run import remap
from indexer.remapping.sampling import Survey, survey

__all__ = ["Remapper", "Survey", "remap", "survey"]
