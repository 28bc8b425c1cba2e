"""Truncated words: `pupu*`, and `pupu$` as in CDS/ISIS."""

from analyzers.languages.thai.spelling import has_thai
from analyzers.word import WHOLE
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields import ALL_TEXT
from indexer.index.query import MATCH_NONE, AndMaybe, Prefix, Query, Term
from indexer.index.searcher import Searcher
from opac.search.query.clauses import all_of, dis_max, token_clause
from opac.search.query.tokens import QueryToken

_MOST_SCORED = 12  # up to this many words are scored one by one; more would be slow


class Truncation:
    """Expands the truncated words of one query, which share a limit on terms."""

    def __init__(self, searcher: Searcher, limit: int) -> None:
        self._searcher = searcher
        self._limit = self._left = limit

    def clause(self, field: str, token: QueryToken) -> Query:
        """In Thai the unfinished word may have begun at any of the last few breaks."""
        options: list[Query] = []
        for cut in range(len(token.lead) + 1):
            stem = "".join(each.text for each in (*token.lead[cut:], token))
            if options and len(stem) < 2:
                break
            starts = [stem, WHOLE + stem] if has_thai(stem) else [stem]
            found = dis_max(self._prefix(field, start, token.suffix) for start in starts)
            if found != MATCH_NONE:
                words = [token_clause(field, w) for w in token.lead[:cut] if not w.optional]
                options.append(all_of([*words, found]))
        return dis_max(options)

    def terms(self, field: str, start: str, suffix: str = "") -> list[str]:
        words = self._searcher.reader.words(field, start, self._left + 1)
        self._left -= len(words)
        if self._left < 0:
            message = _(
                "“%(word)s*” stands for more than %(limit)d words. Type more of the word.",
                word=start.removeprefix(WHOLE),
                limit=self._limit,
            )
            raise BadRequest(message)
        return [word for word, _count in words if word[len(start) :].endswith(suffix)]

    def _prefix(self, field: str, start: str, suffix: str) -> Query:
        terms = self.terms(field, start, suffix)
        if len(terms) > _MOST_SCORED and not suffix:
            found = Prefix(field, start)
            return AndMaybe(found, Prefix("title", start)) if field == ALL_TEXT else found
        return dis_max(Term(field, term) for term in terms)
