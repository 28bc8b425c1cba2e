"""Answering requests from the collection that the alias names."""

from base64 import b64decode
from collections.abc import Iterator, Sequence

from indexer.index.documents import unpack
from indexer.index.protocol import FacetCount, Hit, IndexVersion, Request, Result
from indexer.index.query import MATCH_ALL
from indexer.index.solr.client import Client, Json, TooLarge
from indexer.index.solr.facets import Counts, FacetCounter
from indexer.index.solr.marks import State
from indexer.index.solr.queries import PUBLIC, RECORDS, SCALE, Translator, shortened
from indexer.index.solr.terms import Labels, Words, browse

PAGE = 1_000  # past this many hits, a cursor spares each shard from sorting them all
_SKIPPED_AT_ONCE = 10_000
_ONE_TRIP = 200  # up to here, shards send their records at once rather than when chosen


def fetch(client: Client, search: Json, params: Json, offset: int, limit: int) -> Json:
    """Solr's answer, with all the documents asked for. `params` go with its first request."""
    if offset + limit <= PAGE:
        params = params | {"distrib.singlePass": offset == 0 or offset + limit <= _ONE_TRIP}
        return client.select(search | {"offset": offset, "limit": limit, "params": params})
    answer = client.select(search | {"limit": 0, "params": params})
    if offset < answer["response"]["numFound"]:
        answer["response"]["docs"] = list(walk(client, search, offset, limit))
    return answer


def walk(client: Client, search: Json, offset: int, limit: int) -> Iterator[Json]:
    cursor = "*"
    while limit > 0:
        rows = min(offset, _SKIPPED_AT_ONCE) or min(limit, PAGE)
        page = {"limit": rows, "params": {"cursorMark": cursor}}
        answer = client.select(search | page | ({"fields": "id"} if offset else {}))
        documents = answer["response"]["docs"]
        if offset:
            offset -= rows
        else:
            limit -= rows
            yield from documents
        if len(documents) < rows:
            return
        cursor = answer["nextCursorMark"]


class SolrReader:
    def __init__(self, client: Client, state: State, vocabulary: bytes) -> None:
        self.state = state
        self._client = client
        self._vocabulary = vocabulary
        self._labels = Labels(client)
        self._words = Words(client)

    @property
    def version(self) -> IndexVersion:
        return self.state.mark.version

    def vocabulary(self) -> bytes:
        return self._vocabulary

    def search(self, request: Request) -> Result:
        try:
            return self._search(request)
        except TooLarge:
            return self._search(shortened(request))

    def keys(
        self, field: str, start: str, limit: int, *, backwards: bool = False
    ) -> list[FacetCount]:
        return self._labelled({field: browse(self._client, field, start, limit, backwards)})[field]

    def words(self, field: str, prefix: str, limit: int) -> list[tuple[str, int]]:
        return self._words.starting(field, prefix, limit)

    def frequencies(self, field: str, terms: Sequence[str]) -> list[int]:
        return self._words.frequencies(field, terms)

    def _search(self, request: Request) -> Result:
        tags = {name: f"filter{number}" for number, name in enumerate(request.filters)}
        scored = request.limit > 0 and request.query != MATCH_ALL
        search = _json_request(request, Translator(self._words.rarities), tags, scored)
        counter = FacetCounter(request.facets, tags, self.state.shards)
        params = counter.params() | {"distrib.statsCache": scored}
        answer = fetch(self._client, search, params, request.offset, request.limit)
        hits = [
            Hit(unpack(b64decode(found["opac_payload"])), found.get("score", 0.0) * SCALE)
            for found in answer["response"]["docs"]
        ]
        counts = counter.finish(self._client, search, answer)
        return Result(answer["response"]["numFound"], hits, self._labelled(counts))

    def _labelled(self, counts: dict[str, Counts]) -> dict[str, list[FacetCount]]:
        labels = self._labels.of({field: dict(each) for field, each in counts.items()})
        return {
            field: [FacetCount(key, labels[field, key], records) for key, records in each]
            for field, each in counts.items()
        }


def _json_request(
    request: Request, translator: Translator, tags: dict[str, str], scored: bool
) -> Json:
    filters = [
        {f"#{tags[name]}": translator.translate(query, scored=False)}
        for name, query in request.filters.items()
    ]
    return {
        "query": translator.translate(request.query, scored=scored),
        "filter": [RECORDS if request.hidden else PUBLIC, *filters],
        "queries": translator.named,
        "sort": _order(request, scored),
        "fields": "id,opac_payload,score" if scored else "id,opac_payload",
    }


def _order(request: Request, scored: bool) -> str:
    if request.sort is None:
        return "score desc, id asc" if scored else "id asc"
    first = f"{request.sort.field} {'desc' if request.sort.descending else 'asc'}"
    return first if request.sort.field == "id" else f"{first}, id asc"
