"""The array path against Whoosh's own exhaustive search, and against a plain scorer."""

import random
from collections import Counter
from types import SimpleNamespace

import pytest
from whoosh.index import open_dir

from indexer.index import query as q
from indexer.index.documents import unpack
from indexer.index.protocol import FacetRequest, Request, Sort
from indexer.index.whoosh import WhooshEngine, counting, matches
from tests.indexer.index.reference import Reference
from tests.indexer.index.whoosh import plain
from tests.indexer.index.whoosh.made_up import KEYS, WORDS, ListFeed, random_document, random_query

FACETS = ["author_key", "category"]


def quietly(done, total):
    pass


@pytest.fixture(scope="module", params=range(4))
def world(request, tmp_path_factory):
    """Both indexes after the same rounds of additions, updates and deletions."""
    rng, folder = random.Random(request.param), tmp_path_factory.mktemp("oracle")
    feed, engine, theirs = (
        ListFeed(),
        WhooshEngine(folder / "ours"),
        plain.create(folder / "plain"),
    )
    engine.rebuild(feed, quietly)
    # With a low bar, the facets' columns are in three runs, and the first outlasts some commits.
    patch = pytest.MonkeyPatch()
    patch.setattr("indexer.index.whoosh.engine.SETTLED_FROM", 15 if request.param % 2 else 512)
    patch.setattr("indexer.index.whoosh.engine._RECENT_SHARE", 1)
    for size in (60, 25, 3, 1, 12, 1, 2, 1, 1, 2, 1, 1, 20, 2):
        again = rng.sample(list(feed.held), min(len(feed.held), size // 2 + 1))
        ids = [*again, *(f"{rng.getrandbits(64):016x}" for _ in range(size))]
        documents = [random_document(rng, record_id) for record_id in ids]
        feed.put(documents)
        engine.update(feed, feed.revision - 1, quietly)
        # As on a server, whose readers take over what earlier ones have read.
        engine.reader().search(Request(facets=[FacetRequest(name, None) for name in FACETS]))
        writer = theirs.writer()
        for document in documents:
            writer.delete_by_term("id", document.id)
            if "public" in document.keys["state"]:
                plain.add(writer, document)
        writer.commit(optimize=True)
    patch.undo()
    assert len(list((folder / "ours").glob("segment-*"))) > 2
    assert len(list((folder / "ours").glob("columns-*"))) == 1 + request.param % 2 * 2
    with theirs.searcher() as searcher:
        yield SimpleNamespace(
            reader=engine.reader(),
            searcher=searcher,
            reference=Reference(feed.held.values()),
            held=feed.held,
            seed=request.param,
        )


@pytest.fixture(params=[0, 10_000], ids=["sparse", "dense"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(matches, "_DENSE", request.param)


def queries(world, count):
    rng = random.Random(world.seed)
    return [random_query(rng) for _ in range(count)]


def ids_of(result):
    return [hit.record.id for hit in result.hits]


def test_hits_counts_and_facets_are_whooshs(world, either_way):
    some_hits = 0
    for query in queries(world, 60):
        ours = world.reader.search(
            Request(query, limit=1000, facets=[FacetRequest(name, None) for name in FACETS])
        )
        theirs = world.searcher.search(
            plain.translated(query), limit=None, scored=False, groupedby=plain.groups(FACETS)
        )
        assert set(ids_of(ours)) == {unpack(hit["payload"]).id for hit in theirs}, query
        assert ours.total == len(theirs)
        for name in FACETS:
            groups = (
                {key: n for key, n in theirs.groups(name).items() if key} if len(theirs) else {}
            )
            assert {count.key: count.records for count in ours.facets[name]} == groups
        some_hits += 0 < ours.total < len(world.reference.public)
    assert some_hits > 30


def test_scores_and_order_are_the_references(world, either_way):
    for query in queries(world, 50):
        hits = world.reader.search(Request(query, limit=1000)).hits
        expected = world.reference.hits(Request(query))
        assert {hit.record.id: hit.score for hit in hits} == pytest.approx(expected, rel=1e-5)
        assert hits == sorted(hits, key=lambda hit: (-hit.score, hit.record.id))


@pytest.mark.parametrize("sort", [None, Sort("sort_title"), Sort("sort_title", descending=True)])
def test_pages_never_repeat_or_skip(world, sort):
    for query in [q.MATCH_ALL, *queries(world, 6)]:
        whole = ids_of(world.reader.search(Request(query, sort=sort, limit=1000)))
        pages = [Request(query, sort=sort, offset=n, limit=7) for n in range(0, len(whole) + 7, 7)]
        assert [each for page in pages for each in ids_of(world.reader.search(page))] == whole
        if sort:
            keys = {
                n: next(iter(world.held[n].keys.get("sort_title", [""]))) for n in sorted(whole)
            }
            keyed = sorted(filter(keys.get, keys), key=keys.get, reverse=sort.descending)
            assert whole == keyed + [n for n in keys if not keys[n]]


@pytest.mark.parametrize("few", [0, 64])
def test_a_facet_is_cut_in_key_order_and_can_ignore_a_filter(world, few, monkeypatch):
    monkeypatch.setattr(counting, "_FEW", few)
    filters = {"own": q.Term("author_key", "a"), "other": q.Term("text", "rice")}
    for query in queries(world, 25):
        counted = world.reference.hits(Request(query, filters), ignoring="own")
        counts = world.reference.counts("author_key", counted)
        ranked = sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
        for part in ("", "b", "ก"):
            facet = FacetRequest("author_key", 3, ignoring="own", containing=part)
            result = world.reader.search(Request(query, filters, facets=[facet]))
            expected = [(key, key.upper(), n) for key, n in ranked if part in key][:3]
            assert result.facets["author_key"] == expected


def test_keys_are_walked_both_ways(world):
    counts = world.reference.counts("author_key", world.reference.public)
    listed = [(key, key.upper(), n) for key, n in sorted(counts.items())]
    for start in ["", "aa", *KEYS, "ฮ"]:
        assert world.reader.keys("author_key", start, 3) == [c for c in listed if c[0] >= start][:3]
        before = [c for c in reversed(listed) if c[0] < start][:3]
        assert world.reader.keys("author_key", start, 3, backwards=True) == before


def test_words_and_frequencies(world):
    counts = world.reference.counts("title", world.reference.public)
    expected = [counts[word] for word in WORDS]
    assert world.reader.frequencies("title", WORDS) == expected
    assert {word for word, _ in world.reader.words("title", "pad", 9)} == {"pad", "padi", "padang"}
    assert len(world.reader.words("title", "", 4)) == 4


def test_a_field_counts_only_its_own_words(tmp_path):
    feed, engine, document = (
        ListFeed(),
        WhooshEngine(tmp_path),
        random_document(random.Random(1), ""),
    )
    texts = [
        {"title": [[("padi",), ("padi",)]], "abstract": [[("padang",)]]},
        {"title": [[("pad",)], [("padi",)]], "abstract": [[("padi",)]]},
    ]
    feed.put(document._replace(id=f"{n:016x}", texts=each) for n, each in enumerate(texts))
    engine.rebuild(feed, quietly)
    assert engine.reader().words("title", "pa", 9) == [("padi", 2), ("pad", 1)]
    assert engine.reader().words("abstract", "pa", 9) == [("padang", 1), ("padi", 1)]
    assert engine.reader().frequencies("abstract", ["pad", "padi"]) == [0, 1]


def test_phrases_are_found_beside_an_enormous_record(tmp_path):
    """Its length times the number of records does not fit in 32 bits."""
    feed, engine, rng = ListFeed(), WhooshEngine(tmp_path), random.Random(2)
    feed.put(random_document(rng, f"{n:016x}") for n in range(5_000))
    long = [("soil",)] * 900_000 + [("last",), ("words",)]
    public = {"id": {"f" * 16: ""}, "state": {"public": ""}}
    feed.put([random_document(rng, "f" * 16)._replace(texts={"abstract": [long]}, keys=public)])
    engine.rebuild(feed, quietly)
    for field in ("text", "abstract"):
        found = engine.reader().search(Request(q.Phrase(field, (("last",), ("words",)))))
        assert ids_of(found) == ["f" * 16]


def test_a_save_leaves_the_columns_of_large_segments_alone(tmp_path):
    feed, engine, rng = ListFeed(), WhooshEngine(tmp_path), random.Random(3)
    feed.put(random_document(rng, f"{n:016x}") for n in range(600))
    engine.rebuild(feed, quietly)
    (settled,) = tmp_path.glob("columns-*")
    for n in range(12):
        feed.put([random_document(rng, f"{n:016x}")])
        engine.update(feed, feed.revision - 1, quietly)
        assert settled.exists()
    assert len(list(tmp_path.glob("columns-*"))) == 2
    reference = Reference(feed.held.values())
    for field in ("author_key", "sort_title"):  # the second has no stored column
        counts = engine.reader().search(Request(facets=[FacetRequest(field, None)])).facets[field]
        assert {key: n for key, _, n in counts} == reference.counts(field, reference.public)


def test_whoosh_itself_can_search_a_segment(tmp_path):
    rng, feed, engine = random.Random(9), ListFeed(), WhooshEngine(tmp_path)
    feed.put(random_document(rng, f"{n:016x}") for n in range(80))
    engine.rebuild(feed, quietly)
    (segment,) = tmp_path.glob("segment-*")
    with open_dir(str(segment)).searcher() as searcher:
        for query in [random_query(rng, 0) for _ in range(60)]:
            theirs = sorted(searcher.docs_for_query(plain.translated(query)))
            ours = engine.reader().search(Request(query, sort=Sort("id"), limit=80))
            assert ids_of(ours) == [f"{n:016x}" for n in theirs], query
        assert set(searcher.reader().terms_within("title", "rica", 1)) == {"rice", "rich"}


def test_many_small_loads_leave_few_segments(tmp_path):
    rng, feed, engine = random.Random(1), ListFeed(), WhooshEngine(tmp_path)
    engine.rebuild(feed, quietly)
    for n in range(30):
        feed.put([random_document(rng, f"{n:016x}")])
        engine.update(feed, feed.revision - 1, quietly)
    assert engine.reader().search(Request(hidden=True)).total == 30
    assert len(list(tmp_path.glob("segment-*"))) < 12


def test_every_term_of_a_large_dictionary_is_found(tmp_path):
    words = [f"w{n}" for n in range(20_000)]
    feed, engine = ListFeed(), WhooshEngine(tmp_path)
    document = random_document(random.Random(1), "0" * 16)
    feed.put([document._replace(texts={"title": [[(word,) for word in words]]})])
    engine.rebuild(feed, quietly)
    assert engine.reader().frequencies("title", [*words, "absent"]) == [1] * len(words) + [0]


def test_keys_that_differ_in_any_one_byte_are_told_apart_in_every_segment(tmp_path):
    keys = ["a" * n + last + "a" * m for n in range(20) for m in (0, 7, 8, 30) for last in "b\0ก"]
    feed, engine, rng = ListFeed(), WhooshEngine(tmp_path), random.Random(1)
    engine.rebuild(feed, quietly)
    for n, own in enumerate((keys, keys[::2])):
        held = {"state": {"public": ""}, "author_key": dict.fromkeys(own, "")}
        feed.put([random_document(rng, f"{n:016x}")._replace(keys=held)])
        engine.update(feed, n, quietly)
    counts = engine.reader().search(Request(facets=[FacetRequest("author_key", None)])).facets
    assert {key: n for key, _, n in counts["author_key"]} == Counter(keys + keys[::2])
