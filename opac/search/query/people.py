"""A query read as a person's name: in either order, with or without initials and titles."""

from collections.abc import Sequence

from analyzers.names import name_words, parse_names
from indexer.index.query import MATCH_NONE, Phrase, Query
from indexer.index.searcher import Searcher
from opac.search.query.parsed import all_of, best_of, weighted
from opac.search.query.words import Unit, read_units, word_clause

AUTHOR = "author"

_NAME = 0.5
_LONGEST_NAME = 5
_LONGEST_WITH_TITLES = 16


def name_clause(view: Searcher, text: str, units: Sequence[Unit], *, quoted: bool) -> Query:
    if not 1 < len(units) <= _LONGEST_WITH_TITLES or any(unit.truncated for unit in units):
        return MATCH_NONE
    name, *others = parse_names(text)
    if others or name.affiliations or name.email:  # these words must not be dropped from the query
        return MATCH_NONE
    words = name_words(text)
    if not 0 < len(words) <= _LONGEST_NAME or any(char.isdigit() for char in text):
        return MATCH_NONE
    full = read_units(view.vocabulary.analyzer, " ".join(w for w in words if len(w) > 1))
    if not full or not all(view.reader.frequencies(AUTHOR, [full[-1].words[0].text])):
        return MATCH_NONE
    ways = _orders(words, initials=not quoted) if "".join(words).isascii() else []
    typed = "".join(unit.text for unit in units if not unit.optional)
    if len("".join(unit.text for unit in full)) < len(typed):  # titles or initials were left out
        ways.append(all_of(word_clause(AUTHOR, unit, exact=True) for unit in full))
    return weighted(best_of(ways), _NAME)


def _orders(words: Sequence[str], *, initials: bool) -> list[Query]:
    """Direct and inverted. The record may have only the initials of the forenames."""
    place = max(place for place, word in enumerate(words) if len(word) > 1)
    surname, others = (words[place],), [*words[:place], *words[place + 1 :]]
    forenames = [tuple(dict.fromkeys((word, word[0] if initials else word))) for word in others]
    if not forenames:
        return []
    return [Phrase(AUTHOR, (*forenames, surname)), Phrase(AUTHOR, (surname, *forenames))]
