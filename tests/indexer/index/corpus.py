"""Seeded documents that are already analysed, a feed of them, and queries over them."""

import random
import zlib
from dataclasses import dataclass, field

import msgspec
from hypothesis import strategies as st

from indexer.index import query as q
from indexer.index.protocol import Document, IndexVersion
from indexer.model import Record

# What Solr's query languages, its parameters or JSON would take for syntax.
AWKWARD = [
    *("*", "*:*", "a,b", "a\\", "\\u0041", '"', "'", "it's", "AND", "TO", "-x", "a^2", "(", "]"),
    *("{!lucene}rice", "${q}", "$part0", "}", "a&b=c", "%20", "+", "<b>", "a|b", "\U0001f33e"),
]
WORDS = ["rice", "padi", "ข้าว", "ข้าวโพด", "rich", "soil", "pupuk", "yield", "é", *AWKWARD]
STEMS = {"rice": "~ric", "rich": "~ric", "padi": "~pad", "ข้าวโพด": "ข้าว"}
TERMS = [*WORDS, "~ric", "~pad", "absent"]
NAMES = ["a", "a b", "a b c", "ab", "b", " edge ", "สมชาย", "สม", "z ] TO *", *AWKWARD]
CATEGORIES = ["F", "F01", "F30", "H10", "P33"]
YEARS = [str(year) for year in range(1995, 2003)]
KEYS = {"author_key": NAMES, "category": CATEGORIES, "year": YEARS}
TEXTS = ["text", "title", "abstract"]


def made(number, texts=None, state="public", **keys):
    """A document; each key field is given as a mapping of labels, or as a list of keys."""
    record = Record(id=f"{number * 0x9E3779B97F4A7C15 % 2**64:016x}", state=state)
    labelled = {
        name: each if isinstance(each, dict) else dict.fromkeys(each, "")
        for name, each in {"id": [record.id], "state": [state], **keys}.items()
        if each
    }
    return Document(record.id, texts or {}, labelled, zlib.compress(msgspec.json.encode(record)))


def stacks(text):
    return [(word, STEMS.get(word, f"~{word}")) for word in text.split()]


def random_documents(count, seed=1):
    return [_random_document(number, random.Random(f"{seed} {number}")) for number in range(count)]


def _random_document(number, chance):
    def value(longest):
        weights = [1 / rank for rank in range(1, len(WORDS) + 1)]
        return stacks(" ".join(chance.choices(WORDS, weights, k=chance.randint(1, longest))))

    categories = chance.sample(CATEGORIES, chance.randint(0, 2))
    if number % 10 == 9:
        return made(number, state=chance.choice(["draft", "withdrawn"]), category=categories)
    return made(
        number,
        {"title": [value(4) for _ in range(chance.randint(1, 2))], "abstract": [value(12)]},
        category=categories,
        year=chance.sample(YEARS, chance.randint(0, 1)),
        author_key={name: f"Dr {name}" for name in chance.sample(NAMES, chance.randint(0, 3))},
    )


@dataclass
class ListFeed:
    """A store in memory. Each `put` is a revision."""

    signature: str = "first"
    vocabulary: bytes = bytes(range(256)) * 40
    revision: int = 0
    held: dict = field(default_factory=dict)
    revisions: dict = field(default_factory=dict)

    def put(self, documents):
        self.revision += 1
        for document in documents:
            self.held[document.id] = document
            self.revisions[document.id] = self.revision
        return self

    @property
    def version(self):
        return IndexVersion("store", self.revision, self.signature)

    def changed(self, since):
        return sorted(each for each, revision in self.revisions.items() if revision > since)

    def documents(self, ids):
        return (self.held[each] for each in ids)


def quietly(done, total):
    pass


def _key_leaves(name):
    key = st.sampled_from(KEYS[name])
    bound = st.none() | key | key.map(lambda text: text[:-1])
    return st.one_of(
        st.builds(q.Term, st.just(name), key),
        st.builds(q.Prefix, st.just(name), key.map(lambda text: text[:3])),
        st.builds(q.Range, st.just(name), bound, bound),
    )


def _branches(clause):
    clauses = st.lists(clause, max_size=4).map(tuple)
    return st.one_of(
        st.builds(q.And, clauses),
        st.builds(q.Or, clauses),
        st.builds(q.DisMax, clauses, st.sampled_from([0.0, 0.3])),
        st.builds(q.Not, clause),
        st.builds(q.Boost, clause, st.sampled_from([0.0, 0.25, 3.0])),
        st.builds(q.AndMaybe, clause, clause),
    )


_text = st.sampled_from(TEXTS)
_term = st.sampled_from(WORDS[:5]) | st.sampled_from(TERMS)
_slot = st.lists(_term, min_size=1, max_size=3, unique_by=lambda term: STEMS.get(term, term))
_slots = st.lists(_slot.map(tuple), min_size=1, max_size=3)
queries = st.recursive(
    st.one_of(
        st.builds(q.Term, _text, _term),
        st.builds(q.Phrase, _text, _slots.map(tuple)),
        st.builds(q.Prefix, _text, _term.map(lambda text: text[:2])),
        *map(_key_leaves, KEYS),
        st.just(q.MATCH_ALL),
    ),
    _branches,
    max_leaves=6,
)
