"""The duplicates of one record, while it is being catalogued."""

from collections.abc import Iterable

from indexer.index.fields.text import WHOLE_TITLE, title_key
from indexer.index.query import Boost, Or, Term
from indexer.index.searcher import Searcher
from indexer.model import Record
from opac.overlap.duplicates.facts import facts_of
from opac.overlap.duplicates.verdict import compare
from opac.search.numbers import number_query

_CANDIDATES = 12
_SHOWN = 5
_TITLE_WORDS = 30
_SURE = 100.0  # above any sum of word scores
_SHORTEST_TELLING_TITLE = 25  # characters


def likely_duplicates(
    searcher: Searcher, record: Record, drafts: Iterable[Record] = ()
) -> list[Record]:
    """A sheet may be half filled, so the same long title is enough, unless something differs."""
    titles = [title.value for title in record.work.titles]
    if not titles:
        return []
    words = searcher.vocabulary.analyzer.words(" ".join(titles))[:_TITLE_WORDS]
    numbers = (number_query(one.value) for one in record.numbers if one.type in ("isbn", "doi"))
    sure = Or((*numbers, *(Term(WHOLE_TITLE, title_key(title)) for title in titles)))
    query = Or((Boost(sure, _SURE), *(Term("title", word.text) for word in words)))
    own = facts_of(record)
    keys = {title_key(title) for title in titles if len(title) >= _SHORTEST_TELLING_TITLE}

    def is_duplicate(other: Record) -> bool:
        if verdict := compare(own, facts_of(other), searcher.vocabulary, ()):
            return verdict.relation in ("duplicate", "doubtful")
        same_title = not keys.isdisjoint(title_key(title.value) for title in other.work.titles)
        return same_title and other.kind == record.kind and record.year in (None, other.year)

    others = [*searcher.records(query, _CANDIDATES), *drafts]
    return [other for other in others if other.id != record.id and is_duplicate(other)][:_SHOWN]
