"""Access points: where a record is filed, by the rules of PUSTAKA's AACR2 manual."""

from indexer.model.headings.entry import (
    Heading,
    filing_title,
    main_entry,
    main_heading,
    name_headings,
)
from indexer.model.headings.persons import person_heading

__all__ = [
    "Heading",
    "filing_title",
    "main_entry",
    "main_heading",
    "name_headings",
    "person_heading",
]
