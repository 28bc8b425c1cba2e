"""The documents that say which version a collection shows, and hold its vocabulary.

The version is written many times over, so that Solr spreads it over every shard. A shard
that has fallen behind then shows as an older version, and one that was emptied as damage.
"""

from base64 import b64decode
from dataclasses import dataclass

import msgspec

from indexer.index.protocol import IndexVersion
from indexer.index.solr.client import Client, Json

_COPIES_PER_SHARD = 20  # ids are spread by hash; a shard gets none once in 500 million times


class Mark(msgspec.Struct, frozen=True, rename={"version": "edition"}):  # its name in Solr
    version: IndexVersion
    collection: str
    copies: int


class _Vocabulary(msgspec.Struct):
    signature: str
    packed: bytes


@dataclass(frozen=True, slots=True)
class State:
    mark: Mark
    shards: int


def new_mark(version: IndexVersion, collection: str, shards: int) -> Mark:
    return Mark(version, collection, shards * _COPIES_PER_SHARD)


def mark_documents(mark: Mark) -> list[Json]:
    fields = {
        "opac_role": "edition",
        "opac_revision": mark.version.revision,
        "opac_payload": msgspec.json.encode(mark),
    }
    return [fields | {"id": f"edition {copy}"} for copy in range(mark.copies)]


def vocabulary_document(signature: str, packed: bytes) -> Json:
    payload = msgspec.msgpack.encode(_Vocabulary(signature, packed))
    return {"id": "vocabulary", "opac_role": "vocabulary", "opac_payload": payload}


def read_state(client: Client) -> State | None:
    """The oldest version on any shard; None if copies of it are missing."""
    answer = client.select(_first("edition"))
    found = answer["response"]
    if not found["docs"]:
        return None
    mark = msgspec.json.decode(b64decode(found["docs"][0]["opac_payload"]), type=Mark)
    shards = len(answer.get("shards.info", ())) or 1
    return State(mark, shards) if found["numFound"] == mark.copies else None


def read_vocabulary(client: Client, signature: str) -> bytes | None:
    """None if the alias has moved on to an index with another signature."""
    for found in client.select(_first("vocabulary"))["response"]["docs"]:
        held = msgspec.msgpack.decode(b64decode(found["opac_payload"]), type=_Vocabulary)
        if held.signature == signature:
            return held.packed
    return None


def _first(role: str) -> Json:
    return {
        "query": {"term": {"f": "opac_role", "query": role}},
        "sort": "opac_revision asc",
        "limit": 1,
        "fields": "id,opac_payload",
        "params": {"shards.info": True, "distrib.singlePass": True, "distrib.statsCache": False},
    }
