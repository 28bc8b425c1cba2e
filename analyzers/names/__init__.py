"""The one reader of authors' names: every format, heading, facet and export goes through it."""

from analyzers.names.bodies import is_body, is_workplace
from analyzers.names.keys import could_be_same, filing_name, name_key, name_words, possible_keys
from analyzers.names.lists import listed_names, surname_first
from analyzers.names.parsing import ET_AL, Name, parse_name, parse_names, role_of
from analyzers.names.titles import only_titles, without_titles

__all__ = [
    "ET_AL",
    "Name",
    "could_be_same",
    "filing_name",
    "is_body",
    "is_workplace",
    "listed_names",
    "name_key",
    "name_words",
    "only_titles",
    "parse_name",
    "parse_names",
    "possible_keys",
    "role_of",
    "surname_first",
    "without_titles",
]
