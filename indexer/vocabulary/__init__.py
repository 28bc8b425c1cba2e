"""Concepts, their terms in each language, and how they are found in text."""

from indexer.model.concept import Concept, merge
from indexer.vocabulary.thesaurus import Thesaurus

__all__ = ["Concept", "Thesaurus", "merge"]
