"""From what a user types to a query tree."""

from opac.search.query.compiler import field_query, parse_query
from opac.search.query.parsed import AddedConcept, ParsedQuery
from opac.search.query.syntax import FIELDS, Row, advanced_text

__all__ = [
    "FIELDS",
    "AddedConcept",
    "ParsedQuery",
    "Row",
    "advanced_text",
    "field_query",
    "parse_query",
]
