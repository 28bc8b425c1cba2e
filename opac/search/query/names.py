"""A query read as a personal name: in either order, with or without initials and honorifics."""

from collections.abc import Sequence

from analyzers.names import name_words, parse_names
from indexer.index.query import MATCH_NONE, Phrase, Query
from indexer.index.searcher import Searcher
from opac.search.query.clauses import all_of, boosted, dis_max, token_clause
from opac.search.query.tokens import QueryToken, tokenize

_NAME_BOOST = 0.5
_LONGEST_NAME = 5  # words
_LONGEST_WITH_HONORIFICS = 16


def name_clause(
    searcher: Searcher, text: str, tokens: Sequence[QueryToken], *, quoted: bool
) -> Query:
    """Matches nothing if the text cannot be the name of an author in the index."""
    if not 1 < len(tokens) <= _LONGEST_WITH_HONORIFICS or any(token.truncated for token in tokens):
        return MATCH_NONE
    name, *others = parse_names(text)
    if others or name.affiliations or name.email:  # these words must not be dropped from the query
        return MATCH_NONE
    words = name_words(text)
    if not 0 < len(words) <= _LONGEST_NAME or any(char.isdigit() for char in text):
        return MATCH_NONE
    full = tokenize(searcher.vocabulary.analyzer, " ".join(w for w in words if len(w) > 1))
    if not full or not all(searcher.reader.frequencies("author", [full[-1].words[0].text])):
        return MATCH_NONE
    options = _orders(words, initials=not quoted) if "".join(words).isascii() else []
    typed = "".join(token.text for token in tokens if not token.optional)
    if len("".join(token.text for token in full)) < len(typed):  # honorifics or initials dropped
        options.append(all_of(token_clause("author", token, exact=True) for token in full))
    return boosted(dis_max(options), _NAME_BOOST)


def _orders(words: Sequence[str], *, initials: bool) -> list[Query]:
    """Direct and inverted. The record may have only the initials of the forenames."""
    place = max(place for place, word in enumerate(words) if len(word) > 1)
    surname, others = (words[place],), [*words[:place], *words[place + 1 :]]
    forenames = [tuple(dict.fromkeys((word, word[0] if initials else word))) for word in others]
    if not forenames:
        return []
    return [Phrase("author", (*forenames, surname)), Phrase("author", (surname, *forenames))]
