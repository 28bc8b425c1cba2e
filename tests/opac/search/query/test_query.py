import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.common.errors import BadRequest
from opac.library import Library
from opac.search.query import advanced_text, field_query, parse_query
from opac.settings import Settings
from tests.builders import batch, publication

LIQUID, MANURING, BOTH = "Pupuk organik cair", "Pemupukan jagung", "Padi dan jagung"
MARKETING, THAI, SURVEY = "Rice marketing", "การปลูกข้าว", "Untitled survey"
SYNTAX = [
    *'()"*$:-? ',
    " AND ",
    " OR ",
    " NOT ",
    "title:",
    "year:",
    "number:",
    "padi",
    "ข้าว",
    "1",
    "a.",
]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("pupuk jagung", {MANURING}),
        ("pupuk AND jagung", {MANURING}),
        ("cair OR pemupukan", {LIQUID, MANURING}),
        ("pupuk NOT jagung", {LIQUID}),
        ("pupuk AND NOT jagung", {LIQUID}),
        ("pupuk NOT NOT jagung", {MANURING}),
        ("(cair OR jagung) pupuk", {LIQUID, MANURING}),
        ("padi jagung OR cair", {BOTH, MARKETING, LIQUID}),
        ("padi NOT (jagung OR survey)", {THAI}),
        ("pupuk untuk jagung", {MANURING}),
        ("pupuk AND", {LIQUID, MANURING}),
        ("((pupuk) cair", {LIQUID}),
        ('"pupuk organik"', {LIQUID}),
        ("“organik cair”", {LIQUID}),
        ('"pupuk cair"', set()),
        ('"pupuk org*"', {LIQUID}),
        ('"ปลูกข้าว"', {THAI}),
        ("title:jagung", {MANURING, BOTH}),
        ("Judul: jagung", {MANURING, BOTH}),
        ("abstract:jagung", {MARKETING}),
        ("title:(pupuk OR marketing) jagung", {MANURING, MARKETING}),
        ('title:"dan jagung"', {BOTH}),
        ("descriptor:padi", {SURVEY}),
        ("author:rice", {MARKETING}),
        ("category:F04", {MANURING}),
        ("category:f", {MANURING}),
        ("year:2542", {LIQUID, THAI}),
        ("year:1991-1999", {BOTH, LIQUID, THAI}),
        ("year:2000-", {MANURING}),
        ("pupuk 2542", {LIQUID}),
        ("jagung 1991", {BOTH}),
        ("pemu*", {MANURING}),
        ("pemu$", {MANURING}),
        ("or*ik", {LIQUID}),
        ("ID2003000707", {LIQUID}),
        ("id 2003 000707", {LIQUID}),
        ("number:ID2003*", {LIQUID}),
        ("ISBN 978-0-306-40615-7", {"Wheat"}),
        ("Goats NOT sheep: why", {"Goats NOT sheep: why (or why not)?"}),
        ("vitamin A", {"Vitamin A in eggs"}),
        ("laba-laba", {"Laba-laba predator"}),
    ],
)
def test_syntax(find, text, expected):
    assert set(find(text)) == expected


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("Teladan", LIQUID),
        ("I.M. Teladan", LIQUID),
        ("Teladan IM", LIQUID),
        ("Ida Made Teladan", LIQUID),
        ("author:Teladan, I.M.", LIQUID),
        ("Prof. Dr. Budi Contoh, M.Sc.", MANURING),
        ("Dr Budi Contoh", MANURING),
        ('"Budi Contoh"', MANURING),
        ("Contoh, B.", MANURING),
        ("Dr. Contoh jagung", MANURING),
        ("Misal, Sri", BOTH),
        ("Sommot, Somchai", THAI),
        ("นายสมชาย สมมติ", THAI),
        ("ดร.สมชาย", THAI),
    ],
)
def test_names(find, text, title):
    assert find(text) == [title]


def test_a_subject_is_not_taken_for_a_name(find):
    assert find("brown rice") == []


def test_match_any(find):
    assert set(find("cair survey", match="any")) == {LIQUID, SURVEY}
    assert find("pupuk survey NOT jagung", match="any") in ([LIQUID, SURVEY], [SURVEY, LIQUID])
    assert find("pupuk AND jagung", match="any") == [MANURING]


def test_the_typed_word_ranks_above_its_translations(find):
    assert find("padi")[0] == BOTH
    assert find("ข้าว")[0] == THAI
    assert set(find("padi")) == set(find("ข้าว")) == {BOTH, MARKETING, THAI, SURVEY}


def test_exact_words_only(searcher, find):
    assert find("padi", exact=True) == [BOTH]
    assert find("pupuk", exact=True) == [LIQUID]
    assert parse_query(searcher, "padi", Settings(), exact=True).added == ()


def test_what_was_added_is_told(searcher):
    [added] = parse_query(searcher, "Padi NOT jagung", Settings()).added
    assert added.typed == "Padi"
    assert {("en", "rice"), ("th", "ข้าว")} <= set(added.terms)
    assert ("id", "padi") not in added.terms


def test_narrower_terms_are_an_option(find):
    assert THAI not in find("cereals")
    assert {THAI, "Wheat"} <= set(find("cereals", narrower=True))


def test_every_pasted_title_comes_first(searcher, find):
    for record in searcher.scan():
        for match in ("all", "any"):
            assert find(record.title, match=match)[0] == record.title
    assert find(
        "title: a study - part 1 [draft] of L*a*b* at US$ 5", Settings(max_truncation_terms=1)
    )


def test_only_an_empty_box_or_a_star_matches_everything(searcher, find):
    assert len(find(" ")) == len(find("*")) == searcher.count()
    assert find("()") == find("%") == []


@settings(max_examples=150)
@given(st.lists(st.sampled_from(SYNTAX), max_size=12).map("".join) | st.text())
def test_no_text_is_an_error(searcher, find, text):
    assert len(find(text)) <= searcher.count()


@pytest.mark.parametrize(
    ("text", "limits", "message"),
    [
        ("a" * 2001, {}, "2000 characters"),
        ("(" * 900 + "padi" + ")" * 900, {}, "20 deep"),
        ("a " * 401, {}, "400 words"),
        ("year:1 " * 5, {"max_query_clauses": 4}, "4 words"),
        ("p*", {"max_truncation_terms": 3}, "more than 3 words"),
        ("pupu* pemu* pad*", {"max_truncation_terms": 2}, "more than 2 words"),
    ],
    ids=["length", "nesting", "words", "fields", "truncation", "truncations together"],
)
def test_limits(find, text, limits, message):
    with pytest.raises(BadRequest, match=message):
        find(text, Settings(**limits))


@pytest.mark.parametrize("text", ["(" * 1999, "NOT " * 499 + "padi", "title:" * 300 + "padi"])
def test_long_runs_of_syntax_do_not_recurse(searcher, find, text):
    assert len(find(text)) < searcher.count()


def test_the_advanced_form(find):
    rows = [
        ("AND", "title", "any", "cair jagung"),
        ("OR", "", "phrase", 'rice "marketing'),
        ("AND", "author", "all", ""),
        ("NOT", "author", "all", "Budi (Contoh"),
    ]
    text = advanced_text(rows)
    assert text == '(title:(cair OR jagung) OR "rice marketing") NOT author:(Budi Contoh)'
    assert set(find(text)) == {LIQUID, BOTH, MARKETING}


def test_a_field_query_reads_no_syntax(searcher):
    def count(text, mode):
        return searcher.count(field_query(searcher, "title", text, mode))

    assert count("pupuk NOT cair", "all") == 0
    assert count("cair (survey", "any") == 2
    assert (count("organik cair", "phrase"), count("cair organik", "phrase")) == (1, 0)


def test_a_librarys_own_words_and_synonyms(tmp_path):
    (tmp_path / "words.txt").write_text("# dairy\nโคโลสตรัม\n", encoding="utf-8")
    synonyms = 'tepfer, tepung fermentasi\n"bodin";"cassava";\n'
    (tmp_path / "synonyms.txt").write_text(synonyms, encoding="utf-16")
    library = Library(tmp_path)
    titles = ["Mutu tepfer", "โรคมันสำปะหลัง", "คุณภาพโคโลสตรัม"]
    library.catalog.load([batch(*map(publication, titles))])
    searcher = library.searcher()

    def find(text):
        return [
            record.title
            for record in searcher.records(parse_query(searcher, text, Settings()).query)
        ]

    assert find("tepung fermentasi") == ["Mutu tepfer"]
    assert find("bodin") == ["โรคมันสำปะหลัง"]
    assert find("โคโลสตรัม") == ["คุณภาพโคโลสตรัม"]
    assert find("โค") == []
