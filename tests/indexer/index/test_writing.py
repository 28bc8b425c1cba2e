"""The `Engine` protocol. Each test opens engines anew, as separate processes would."""

from dataclasses import replace

import pytest

from indexer.index import query as q
from indexer.index.protocol import FacetCount, FacetRequest, Request, Sort
from tests.indexer.index.corpus import ListFeed, made, quietly, random_documents, stacks
from tests.indexer.index.reference import Reference


@pytest.fixture(scope="module")
def engine(new_index):
    with new_index() as opener:
        assert opener().reader() is None
        assert opener().check()
        yield opener


def found(reader, query=q.MATCH_ALL, **options):
    return [hit.record.id for hit in reader.search(Request(query, limit=5_000, **options)).hits]


def titled(number, title, **keys):
    return made(number, {"title": [stacks(title)]}, **keys)


class BrokenFeed(ListFeed):
    def documents(self, ids):
        yield self.held[ids[0]]
        raise OSError("the disk failed")


def test_an_empty_catalogue_then_its_first_records(engine):
    feed = ListFeed()
    engine().rebuild(feed, quietly)
    reader = engine().reader()
    assert (reader.version, reader.vocabulary()) == (feed.version, feed.vocabulary)
    result = reader.search(Request(facets=[FacetRequest("id")], hidden=True))
    assert (result.total, result.hits, result.facets) == (0, [], {"id": []})
    assert reader.keys("id", "", 5) == reader.words("text", "", 5) == []
    assert found(reader, q.Phrase("text", (("a", "b"), ("c",)))) == []

    engine().update(feed.put([titled(1, "rice")]), 0, quietly)
    assert found(engine().reader(), q.Term("text", "rice")) == list(feed.held)
    assert engine().check() == []


def test_updates_replace_records_and_hide_the_withdrawn(engine):
    names = {f"name {n:02}": f"Name {n}" for n in range(40)}
    first, second = titled(1, "rice", author_key=names), titled(2, "soil", author_key=["zed"])
    feed, server = ListFeed().put([first, second, *random_documents(60)[3:]]), engine()
    engine().rebuild(feed, quietly)
    assert server.reader().keys("author_key", "name", 1) == [FacetCount("name 00", "Name 0", 1)]

    changed = titled(1, "cassava", author_key={"name 39": "NAME 39"})
    engine().update(feed.put([changed, made(2, state="withdrawn")]), 1, quietly)
    reader, reference = server.reader(), Reference(feed.held.values())
    assert reader.version == feed.version
    assert found(reader, q.Term("title", "cassava")) == [first.id]
    assert first.id not in found(reader, q.Term("title", "rice"))
    assert found(reader, q.Term("id", second.id)) == []
    assert found(reader, q.Term("id", second.id), hidden=True) == [second.id]
    assert reader.keys("author_key", "name", 1) == [FacetCount("name 39", "NAME 39", 1)]
    before = reader.keys("author_key", "name 39", 2, backwards=True)
    assert before == reader.keys("author_key", "name", 2, backwards=True) != []
    facet = FacetRequest("author_key", None)
    counted = reader.search(Request(facets=[facet])).facets["author_key"]
    assert [(key, n) for key, _, n in counted] == reference.facet_counts(Request(), facet)


def test_a_failed_write_leaves_the_version_behind_and_the_next_catches_up(engine):
    feed = ListFeed().put([titled(1, "rice")])
    engine().rebuild(feed, quietly)
    before = feed.version
    broken = BrokenFeed(**vars(feed.put([titled(2, "rice"), titled(3, "rice")])))
    with pytest.raises(OSError, match="disk"):
        engine().update(broken, 1, quietly)
    with pytest.raises(OSError, match="disk"):
        engine().rebuild(broken, quietly)
    assert engine().reader().version == before
    assert len(found(engine().reader())) == 1

    engine().update(feed.put([titled(4, "rice")]), before.revision, quietly)
    assert found(engine().reader(), q.Term("text", "rice")) == sorted(feed.held)


def test_readers_see_the_old_index_until_a_rebuild_is_whole(engine):
    old, server = ListFeed().put([titled(1, "rice")]), engine()
    engine().rebuild(old, quietly)
    new = replace(ListFeed().put([titled(2, "padi")]), signature="second", vocabulary=b"")
    seen = []
    engine().rebuild(new, lambda *_: seen.append((server.reader().version, found(server.reader()))))
    assert seen and all(each == (old.version, list(old.held)) for each in seen)
    reader = server.reader()
    assert (reader.version, reader.vocabulary(), found(reader)) == (new.version, b"", [*new.held])


def test_unusual_documents(engine):
    long_word, long_key = "ก" * 20_000, "ก" * 400
    documents = [
        made(1, {"title": [[("a",), (), ("b",)], [], [("c",)]], "abstract": [[("d",)]]}),
        made(2, {"title": [[("a", "a"), ("b",), (long_word,)]]}, author_key={long_key: long_word}),
        made(3, {"abstract": [stacks("filler " * 30_000 + "last words")]}),
    ]
    engine().rebuild(ListFeed().put(documents), quietly)
    reader = engine().reader()

    def phrase(*words):
        return found(reader, q.Phrase("text", tuple((word,) for word in words)))

    assert phrase("a", "b") == phrase("b", long_word) == [documents[1].id]
    assert phrase("b", "c") == phrase("c", "d") == phrase("c", "a") == []
    assert phrase("last", "words") == [documents[2].id]
    assert [count.key for count in reader.keys("author_key", "๙", 5, backwards=True)] == [long_key]


def test_thousands_of_records_in_long_and_deep_pages(engine):
    # Most names are rare and a few are middling, so that no shard alone knows the commonest.
    documents = [
        made(n, year=[str(1900 + n % 97)], author_key=[f"{n % 1_201}", f"b{n * n % 1_499}"])
        for n in range(3_200)
    ]
    steps = []
    engine().rebuild(ListFeed().put(documents), lambda *step: steps.append(step))
    assert steps == sorted(steps) and steps[-1] == (3_200, 3_200)
    reader, reference = engine().reader(), Reference(documents)

    expected = [n for _, n in sorted((*each.keys["year"], each.id) for each in documents)]
    assert found(reader, sort=Sort("year")) == expected
    for offset, limit in ((990, 20), (1_500, 1_100), (3_190, 20), (9_000, 20)):
        page = reader.search(Request(sort=Sort("year"), offset=offset, limit=limit))
        assert [hit.record.id for hit in page.hits] == expected[offset : offset + limit]
    page = reader.search(Request(q.Range("year"), offset=1_200))
    assert [hit.record.id for hit in page.hits] == sorted(expected)[1_200:1_220]

    for facet in (
        FacetRequest("author_key", 3),
        FacetRequest("author_key"),
        FacetRequest("author_key", None),
    ):
        counted = reader.search(Request(limit=0, facets=[facet])).facets["author_key"]
        assert [(key, n) for key, _, n in counted] == reference.facet_counts(Request(), facet)
    keys = sorted(reference.counts("author_key", reference.public), reverse=True)
    assert [count.key for count in reader.keys("author_key", "c", 5_000, backwards=True)] == keys
