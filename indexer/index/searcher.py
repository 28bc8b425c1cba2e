"""The catalogue as readers see it: one state of the index, and the vocabulary it was built with."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from indexer.index.protocol import FacetCount, FacetRequest, Reader, Request, Result, Sort
from indexer.index.query import MATCH_ALL, Query, Range, Term
from indexer.meaning.neighbours import Meaning
from indexer.model import Record
from indexer.vocabulary import Thesaurus
from indexer.vocabulary.analysis import Vocabulary

_SCAN_PAGE = 1_000


@dataclass(frozen=True, eq=False)
class Searcher:
    reader: Reader
    vocabulary: Vocabulary
    meaning: Meaning = field(default_factory=Meaning)

    @property
    def thesaurus(self) -> Thesaurus:
        return self.vocabulary.thesaurus

    def search(self, request: Request) -> Result:
        return self.reader.search(request)

    def count(self, query: Query = MATCH_ALL) -> int:
        return self.search(Request(query, limit=0)).total

    def facet_counts(
        self, field: str, query: Query = MATCH_ALL, limit: int | None = None, containing: str = ""
    ) -> list[FacetCount]:
        """The commonest keys of one field among the matches."""
        facet = FacetRequest(field, limit, containing=containing)
        return self.search(Request(query, limit=0, facets=[facet])).facets[field]

    def record(self, record_id: str) -> Record | None:
        return next(iter(self.records(Term("id", record_id), limit=1)), None)

    def records(self, query: Query, limit: int = 100, *, hidden: bool = False) -> list[Record]:
        """The best matches."""
        return [hit.record for hit in self.search(Request(query, limit=limit, hidden=hidden)).hits]

    def scan(self, query: Query = MATCH_ALL, *, hidden: bool = False) -> Iterator[Record]:
        """Every match, in order of id."""
        start = ""
        while True:
            filters = {"after": Range("id", start)} if start else {}
            request = Request(query, filters, Sort("id"), limit=_SCAN_PAGE, hidden=hidden)
            result = self.search(request)
            yield from (hit.record for hit in result.hits)
            if result.total <= _SCAN_PAGE:
                return
            start = result.hits[-1].record.id + "0"  # ids are all one length: this skips just it
