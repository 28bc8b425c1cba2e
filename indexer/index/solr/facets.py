"""Facet counts that stay exact across shards.

Each shard offers only its own commonest keys. Solr then completes their counts, but it can
overlook a key that is middling on every shard. An overlooked key has, on each shard, no more
than the last count in the list; so the list is asked for longer than needed, and lengthened
until its leaders are out of such a key's reach.
"""

from collections.abc import Mapping, Sequence

from indexer.index.protocol import FacetRequest
from indexer.index.solr.client import Client, Json

Counts = list[tuple[str, int]]

_GROWTH = 12
_LONGEST = 50_000  # a list this long is trusted: its counts are exact, its ranking unproven


class FacetCounter:
    def __init__(
        self, facets: Sequence[FacetRequest], tags: Mapping[str, str], shards: int
    ) -> None:
        self._tags = tags  # Solr's tag for each of the request's filters
        self._shards = shards
        self._lengths = {facet: self._first_length(facet) for facet in facets}

    def params(self) -> Json:
        """What the search must carry."""
        if not self._lengths:
            return {}
        params: Json = {"facet": True, "facet.mincount": 1, "facet.sort": "count"}
        for facet, length in self._lengths.items():
            tag = self._tags.get(facet.ignoring) if facet.ignoring else None
            params.setdefault("facet.field", []).append(
                f"{{!ex={tag}}}{facet.field}" if tag else facet.field
            )
            params[f"f.{facet.field}.facet.limit"] = length
            if facet.containing:
                params[f"f.{facet.field}.facet.contains"] = facet.containing
        return params

    def finish(self, client: Client, search: Json, answer: Json) -> dict[str, Counts]:
        """The counts in the search's answer, asking again for any list that was too short."""
        found: dict[str, Counts] = {}
        while self._lengths:
            longer = {}
            for facet, length in self._lengths.items():
                counts = commonest_first(answer["facet_counts"]["facet_fields"][facet.field])
                found[facet.field] = counts[: facet.limit]
                if not self._proven(counts, facet.limit, length):
                    longer[facet] = min(length * _GROWTH, _LONGEST)
            self._lengths = longer
            if longer:
                params = self.params() | {"distrib.statsCache": False}
                answer = client.select(search | {"limit": 0, "params": params})
        return found

    def _first_length(self, facet: FacetRequest) -> int:
        if facet.limit is None:
            return -1
        return facet.limit if self._shards == 1 else facet.limit * _GROWTH

    def _proven(self, counts: Counts, limit: int | None, length: int) -> bool:
        if not limit or self._shards == 1 or len(counts) < length or length >= _LONGEST:
            return True
        return counts[limit - 1][1] > self._shards * counts[-1][1]


def commonest_first(flat: Sequence[str | int]) -> Counts:
    """Solr lists keys and counts by turns."""
    counts = [(str(key), int(count)) for key, count in zip(flat[::2], flat[1::2], strict=True)]
    return sorted(counts, key=lambda pair: (-pair[1], pair[0]))
