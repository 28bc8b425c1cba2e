"""The `Reader` protocol: every engine must give the plain reference's answers."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.index import query as q
from indexer.index.protocol import FacetCount, FacetRequest, Request, Sort
from tests.indexer.index import corpus
from tests.indexer.index.reference import Reference

DOCUMENTS = corpus.random_documents(300)
REFERENCE = Reference(DOCUMENTS)
ALL = len(DOCUMENTS)


@pytest.fixture(scope="module")
def reader(new_index):
    with new_index() as engine:
        engine().rebuild(corpus.ListFeed().put(DOCUMENTS), corpus.quietly)
        yield engine().reader()


def ids(result):
    return [hit.record.id for hit in result.hits]


@settings(max_examples=150, deadline=None)
@given(query=corpus.queries, hidden=st.booleans())
def test_hits_and_scores(reader, query, hidden):
    request = Request(query, limit=ALL, hidden=hidden)
    result, expected = reader.search(request), REFERENCE.hits(request)
    assert result.total == len(expected)
    assert sorted(ids(result)) == sorted(expected)
    # Lucene keeps a field's length in one byte.
    assert {hit.record.id: hit.score for hit in result.hits} == pytest.approx(expected, rel=0.06)
    assert [hit.score for hit in result.hits] == sorted(
        (h.score for h in result.hits), reverse=True
    )


facets = st.builds(
    FacetRequest,
    field=st.sampled_from(list(corpus.KEYS)),
    limit=st.sampled_from([None, 1, 2, 20]),
    ignoring=st.sampled_from(["", "first", "a b}", "not given"]),
    containing=st.sampled_from(["", "", "", "a", "A", "0", "$", "\\", "สม"]),
)


@settings(max_examples=80, deadline=None)
@given(
    query=st.just(q.MATCH_ALL) | corpus.queries,
    filters=st.dictionaries(st.sampled_from(["first", "a b}"]), corpus.queries),
    asked=st.lists(facets, min_size=1, unique_by=lambda facet: facet.field),
    hidden=st.booleans(),
)
def test_filters_and_facets(reader, query, filters, asked, hidden):
    request = Request(query, filters, limit=ALL, facets=asked, hidden=hidden)
    result, expected = reader.search(request), REFERENCE.hits(request)
    assert {hit.record.id: hit.score for hit in result.hits} == pytest.approx(expected, rel=0.06)
    assert result.facets == {
        facet.field: counts(facet.field, REFERENCE.facet_counts(request, facet)) for facet in asked
    }


def counts(field, pairs):
    return [FacetCount(key, f"Dr {key}" if field == "author_key" else "", n) for key, n in pairs]


@pytest.mark.parametrize("text", corpus.AWKWARD)
def test_text_that_looks_like_syntax_is_found_as_it_is(reader, text):
    for query in (
        q.Term("text", text),
        q.Phrase("abstract", ((text,), tuple(corpus.WORDS))),
        q.Prefix("author_key", text),
        q.Range("author_key", text, text),
        q.any_of("author_key", [text, "absent"]),
    ):
        request = Request(query, {"same": query}, limit=ALL)
        assert set(ids(reader.search(request))) == set(REFERENCE.hits(request)) != set()


@pytest.mark.parametrize("text", ["", " ", "rice padi", "\x00", "\x7f", "\ud800", "x" * 40_000])
def test_terms_that_no_record_could_hold_match_nothing(reader, text):
    for query in (q.Term("text", text), q.Term("author_key", text), q.Phrase("text", ((text,),))):
        assert reader.search(Request(query)).total == 0
    assert reader.frequencies("text", [text]) == [0]


def test_a_phrase_whose_alternatives_share_a_position(reader):
    request = Request(q.Phrase("title", (("rice", "~ric"), ("padi", "~pad"))), limit=ALL)
    scores = {hit.record.id: hit.score for hit in reader.search(request).hits}
    expected = REFERENCE.hits(request)
    assert scores.keys() == expected.keys() != set()
    # Lucene counts an occurrence once for each matching alternative of the first word.
    assert all(0.95 < scores[n] / expected[n] < 1.6 for n in scores)


def test_a_phrase_without_words_matches_nothing(reader):
    for slots in ((), (("rice",), ())):
        assert reader.search(Request(q.Phrase("text", slots))).total == 0


def test_thousands_of_alternatives(reader):
    absent = [f"absent{n}" for n in range(3_000)]
    for field, held in (("text", "soil"), ("author_key", "ab"), ("id", DOCUMENTS[0].id)):
        query = q.DisMax(tuple(q.Boost(q.Term(field, term), 0.5) for term in [*absent, held]))
        expected = set(REFERENCE.hits(Request(q.Term(field, held))))
        assert set(ids(reader.search(Request(query, {"same": query}, limit=ALL)))) == expected


def test_a_query_of_hundreds_of_words_still_ranks(reader):
    def word(text):
        forms = (q.Boost(q.Term("text", text), 0.25), q.Boost(q.Term("text", f"~{text}"), 0.75))
        return q.DisMax((q.Or(forms), q.Boost(q.Term("text", f"#{text}"), 0.3)))

    known = [word("soil"), word("pupuk")]
    short = reader.search(Request(q.Or(tuple(known)), limit=ALL))
    long = q.Or((*known, *(word(f"absent{n}") for n in range(400))))
    assert set(ids(reader.search(Request(long, limit=ALL)))) == set(ids(short))
    assert ids(reader.search(Request(long, limit=1))) == ids(short)[:1]


@pytest.mark.parametrize("descending", [False, True])
@pytest.mark.parametrize("field", ["year", "id"])
def test_sorting_puts_missing_keys_last_and_ties_in_order_of_id(reader, field, descending):
    keys = {n: min(REFERENCE.terms(field)[n], default="") for n in sorted(REFERENCE.public)}
    expected = sorted(filter(keys.get, keys), key=keys.get, reverse=descending)
    expected += [n for n, key in keys.items() if not key]
    assert ids(reader.search(Request(sort=Sort(field, descending), limit=ALL))) == expected


@pytest.mark.parametrize("sort", [None, Sort("year", descending=True)])
@pytest.mark.parametrize("query", [q.MATCH_ALL, q.Term("text", "rice")])
def test_pages_neither_repeat_nor_skip(reader, query, sort):
    whole = reader.search(Request(query, sort=sort, limit=ALL))
    pages = [reader.search(Request(query, {}, sort, at, 37)) for at in range(0, ALL + 37, 37)]
    assert [n for page in pages for n in ids(page)] == ids(whole)
    assert {page.total for page in pages} == {len(whole.hits)}


def test_equal_scores_go_by_id(reader):
    for query in (q.MATCH_ALL, q.Term("category", "F")):
        request = Request(query, limit=10)
        assert ids(reader.search(request)) == sorted(REFERENCE.hits(request))[:10]


def test_counting_alone(reader):
    result = reader.search(
        Request(limit=0, facets=[FacetRequest("year", 0), FacetRequest("country")])
    )
    assert (result.total, result.hits) == (len(REFERENCE.public), [])
    assert result.facets == {"year": [], "country": []}


@settings(max_examples=60, deadline=None)
@given(
    field=st.sampled_from([*corpus.KEYS, "id", "state", "country"]),
    start=st.sampled_from(["", "1998", "8", "F0", "a ", "zzz", "\U0010ffff", *corpus.NAMES]),
    limit=st.sampled_from([0, 1, 3, 1_000]),
    backwards=st.booleans(),
)
def test_keys(reader, field, start, limit, backwards):
    held = sorted(REFERENCE.counts(field, REFERENCE.public).items(), reverse=backwards)
    expected = [(key, n) for key, n in held if (key < start) == backwards][:limit]
    assert reader.keys(field, start, limit, backwards=backwards) == counts(field, expected)


@pytest.mark.parametrize("prefix", ["", "ri", "ข้าว", "~", "$", "a\\", "absent"])
@pytest.mark.parametrize("limit", [1, 5, 100])
def test_words(reader, prefix, limit):
    held = REFERENCE.counts("title", REFERENCE.public).items()
    expected = sorted((-n, word) for word, n in held if word.startswith(prefix))[:limit]
    assert reader.words("title", prefix, limit) == [(word, -n) for n, word in expected]


@pytest.mark.parametrize("field", corpus.TEXTS)
def test_frequencies(reader, field):
    held, terms = REFERENCE.counts(field, REFERENCE.public), [*corpus.TERMS, "rice"]
    assert reader.frequencies(field, terms) == [held[term] for term in terms]
    assert reader.frequencies(field, []) == []


def test_threads_share_a_reader(reader):
    requests = [
        Request(q.Term("text", word), facets=[FacetRequest("author_key")]) for word in corpus.WORDS
    ]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(reader.search, requests)) == list(map(reader.search, requests))
