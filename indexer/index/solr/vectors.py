"""The vector index that goes with Solr: its dense vector search, in a collection of its own.

The collection outlives rebuilds of the main one, and is filled again from the file if it is lost.
"""

import json
from base64 import b64decode
from collections.abc import Collection, Sequence

from indexer.index.solr import collections
from indexer.index.solr.client import Client, Failure, Json
from indexer.index.solr.collections import commit, post
from indexer.index.solr.schema import CONFIG, zipped
from indexer.meaning.model import Release
from indexer.meaning.vectors import Entry, Vectors, unpack

_SCHEMA = """<schema name="opac-vectors" version="1.6">
  <uniqueKey>id</uniqueKey>
  <fieldType name="key" class="solr.StrField" docValues="true"/>
  <fieldType name="number" class="solr.LongPointField" docValues="true" indexed="false"/>
  <fieldType name="bytes" class="solr.BinaryField" indexed="false"/>
  <fieldType name="dense" class="solr.DenseVectorField" vectorDimension="{dimensions}"
      similarityFunction="cosine" stored="false"/>
  <field name="_version_" type="number" stored="false"/>
  <field name="id" type="key"/>
  <field name="kind" type="key"/>
  <field name="text_key" type="key"/>
  <field name="packed" type="bytes"/>
  <field name="vector" type="dense"/>
</schema>"""
_EXPLORED = 4  # times the number wanted: the graph search is approximate, and this makes it surer
_MOST_TWINS = 1_000  # records read in search of the vectors of a page of them


class SolrVectors:
    def __init__(self, client: Client, release: Release) -> None:
        self._client, self._dimensions = client, release.dimensions
        self._name = f"{client.alias}_vectors_{release.revision[:8]}"

    def nearest(self, vector: Vectors, kind: str, limit: int) -> list[str]:
        knn = {"f": "vector", "topK": limit * _EXPLORED, "query": str(_rounded(vector))}
        search = {"query": {"knn": knn}, "filter": [{"term": {"f": "kind", "query": kind}}]}
        answer = self._select(search | {"limit": limit, "fields": "id"})
        return [found["id"] for found in answer["response"]["docs"]]

    def packed(self, keys: Collection[int]) -> dict[int, bytes]:
        held: dict[int, bytes] = {}
        while wanted := ",".join(str(key) for key in keys if key not in held):
            search = {"query": {"terms": {"f": "text_key", "query": wanted}}, "limit": _MOST_TWINS}
            found = self._select(search | {"fields": "text_key,packed"})["response"]
            held |= {int(one["text_key"]): b64decode(one["packed"]) for one in found["docs"]}
            if found["numFound"] <= _MOST_TWINS:
                break
        return held

    def counts(self) -> dict[str, int]:
        facet = {"kinds": {"type": "terms", "field": "kind"}}
        try:
            answer = self._select({"query": "*:*", "limit": 0, "facet": facet})
        except Failure:
            if self._name in collections.names(self._client):
                raise
            return {}
        buckets = answer.get("facets", {}).get("kinds", {}).get("buckets", ())
        return {bucket["val"]: bucket["count"] for bucket in buckets}

    def prepare(self, expected: int) -> bool:
        client = self._client
        if self._name not in collections.names(client):
            schema = _SCHEMA.format(dimensions=self._dimensions)
            files = zipped({"solrconfig.xml": CONFIG, "schema.xml": schema})
            collections.create(client, files, self._name)
        if sum(self.counts().values()) == expected:
            return True
        client.write(f"{self._name}/update", {}, b'{"delete": {"query": "*:*"}}')
        commit(client, self._name)
        return False

    def add(self, entries: Sequence[Entry]) -> None:
        if gone := [entry.id for entry in entries if not entry.kind]:
            self._client.write(f"{self._name}/update", {}, json.dumps({"delete": gone}).encode())
        if held := [entry for entry in entries if entry.kind]:
            vectors = map(_rounded, unpack([entry.packed for entry in held]))
            documents: list[Json] = [
                {"id": id, "kind": kind, "text_key": str(key), "packed": packed, "vector": vector}
                for (id, kind, key, packed), vector in zip(held, vectors, strict=True)
            ]
            post(self._client, self._name, documents)
        commit(self._client, self._name)

    def _select(self, search: Json) -> Json:
        return self._client.select(search | {"params": {"distrib.statsCache": False}}, self._name)


def _rounded(vector: Vectors) -> list[float]:
    return [round(value, 4) for value in vector.tolist()]
