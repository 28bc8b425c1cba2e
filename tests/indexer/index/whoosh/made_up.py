"""Random documents and queries over a few words, and a feed that needs no store."""

import zlib
from dataclasses import dataclass, field

import msgspec

from indexer.index import query as q
from indexer.index.protocol import Document, IndexVersion
from indexer.model import Record

WORDS = ["padi", "padang", "pad", "rice", "rich", "soil", "ข้าว", "ข้าวโพด", "~padi", "ñu"]
KEYS = ["a", "ab", "abc", "b", "ba", "c", "ก", "กา"]
TEXTS = ["title", "abstract"]


def random_document(rng, record_id):
    state = rng.choice(["public"] * 6 + ["draft"])
    keys = {"id": {record_id: ""}, "state": {state: ""}}
    texts = {}
    if state == "public":
        for name in rng.sample(TEXTS, rng.randint(1, 2)):
            texts[name] = [
                [tuple(rng.sample(WORDS, rng.randint(1, 2))) for _ in range(rng.randint(1, 6))]
                for _ in range(rng.randint(1, 2))
            ]
        for name, most in (("author_key", 3), ("category", 2), ("sort_title", 1)):
            if chosen := rng.sample(KEYS, rng.randint(0, most)):
                keys[name] = {key: key.upper() for key in chosen}
    return Document(record_id, texts, keys, zlib.compress(msgspec.json.encode(Record(record_id))))


def random_query(rng, depth=2):
    text = rng.choice(["text", *TEXTS])

    def some():
        return tuple(random_query(rng, depth - 1) for _ in range(rng.randint(1, 3)))

    def slots():
        return tuple(tuple(rng.sample(WORDS, rng.randint(1, 2))) for _ in range(rng.randint(1, 3)))

    leaves = [
        lambda: q.Term(text, rng.choice([*WORDS, "absent"])),
        lambda: q.Term(text, rng.choice(WORDS)),
        lambda: q.Term("author_key", rng.choice(KEYS)),
        lambda: q.Prefix(text, rng.choice(["pad", "ri", "ข้า", "z"])),
        lambda: q.Range("category", *sorted(rng.sample(KEYS, 2))),
        lambda: q.Phrase(text, slots()),
    ]
    branches = [
        lambda: q.And(some()),
        lambda: q.And((*some(), q.Not(random_query(rng, 0)))),
        lambda: q.Or(some()),
        lambda: q.DisMax(some(), rng.choice([0, 0.25])),
        lambda: q.Boost(random_query(rng, depth - 1), rng.choice([0.5, 3])),
        lambda: q.AndMaybe(random_query(rng, depth - 1), random_query(rng, depth - 1)),
        lambda: q.Not(random_query(rng, 0)),
        lambda: q.MATCH_ALL,
    ]
    return rng.choice(branches + leaves[:2] if depth else leaves)()


@dataclass
class ListFeed:
    held: dict = field(default_factory=dict)
    revisions: dict = field(default_factory=dict)
    revision: int = 0
    vocabulary: bytes = b""

    @property
    def version(self):
        return IndexVersion("test", self.revision, "test")

    def put(self, documents):
        self.revision += 1
        for document in documents:
            self.held[document.id], self.revisions[document.id] = document, self.revision

    def changed(self, since):
        return [record_id for record_id, revision in self.revisions.items() if revision > since]

    def documents(self, ids):
        return (self.held[record_id] for record_id in ids)
