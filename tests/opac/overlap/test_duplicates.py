"""Which records are one work, which are only related, and which have nothing to do with another."""

import json

import pytest

from benchmarks import duplicates as benchmark
from indexer.model import Body, Level, Number, Person, Text, Title
from indexer.vocabulary.analysis import Vocabulary
from opac.overlap.duplicates import find_duplicates
from opac.overlap.duplicates.blocking import candidate_pairs
from opac.overlap.duplicates.clustering import clusters
from opac.overlap.duplicates.facts import facts_of
from tests.builders import publication

TITLE = "Effect of nitrogen fertilizer on the yield of upland rice"
THAI = "ผลของปุ๋ยไนโตรเจนต่อผลผลิตข้าวไร่"
INDONESIAN = "Pengaruh pupuk nitrogen terhadap hasil padi gogo"
AUTHORS = ("Contoh, S.", "Teladan, D.")
PLACE = {"journal": "Journal of Example Agronomy", "volume": "12", "pages": "49-57"}
VOCABULARY = Vocabulary()


def made(title=TITLE, authors=AUTHORS, year=2020, *, journal="", volume="", pages="", **more):
    record = publication(title, authors=authors, year=year, material=more.get("material", ""))
    if journal:
        record.type = "J"
        record.serial = Level(titles=[Title(journal)], volume=volume, pages=pages)
    record.numbers = [Number(type, more[type]) for type in ("isbn", "doi") if type in more]
    for name in ("edition", "publishers"):
        setattr(record.work, name, [Text(more[name])] if name in more else [])
    record.work.languages = more.get("languages", [])
    record.work.bodies = [Body(more["body"])] if "body" in more else []
    return record


def catalogue(records):
    for position, record in enumerate(records):
        record.id = str(position)
    return [facts_of(record) for record in records]


def relations(*records):
    return [(found.relation, found.ids) for found in clusters(catalogue(records), VOCABULARY)]


DUPLICATES = {
    "case and punctuation": (made(), made(TITLE.upper() + ".")),
    "a typing slip": (made(), made(TITLE.replace("Effect", "Efect"))),
    "British spelling, plural": (made(), made(TITLE.replace("fertilizer", "fertilisers"))),
    "another ending": (made(), made(TITLE.replace("fertilizer", "fertilizing"))),
    "a subtitle": (made(), made(f"{TITLE}: a field trial in West Java")),
    "enrichment": (made(), made(f"{TITLE} [Indonesia]")),
    "cut off": (made(), made(TITLE[:-4])),
    "names in full, in one string": (made(), made(authors=["Dewi Teladan, Siti Contoh"])),
    "no year": (made(), made(year=None)),
    "old spelling": (made("Bertjotjok tanam katjang hidjau"), made("Bercocok tanam kacang hijau")),
    "Thai spacing": (made(THAI), made(THAI.replace("ต่อ", " ต่อ "))),
    "a parallel title": (
        made([THAI, TITLE], [Person("Anan Tuayang", "อนันต์ ตัวอย่าง")]),
        made(THAI, ["อนันต์ ตัวอย่าง"]),
    ),
    "another language, the same pages": (made(**PLACE), made("ปุ๋ยสำหรับข้าวไร่", **PLACE)),
    "another language, the same concepts": (
        made("Brown planthopper and spiders in upland rice"),
        made("Wereng cokelat dan laba-laba pada padi gogo"),
    ),
    "the year it went online": (
        made(**PLACE),
        made(year=2019, **PLACE | {"journal": "J Ex Agron"}),
    ),
    "ISBN in both lengths": (made(isbn="0-306-40615-2"), made(year=2021, isbn="9780306406157")),
    "DOI": (
        made(doi="10.5555/A.1"),
        made(authors=[], year=None, doi="https://doi.org/10.5555/a.1"),
    ),
    "a new printing": (made(edition="Ed. 2, cet. 1"), made(edition="Second edition")),
}
RELATED = {
    "part": [
        (made(f"{TITLE}. I"), made(f"{TITLE}. II")),
        (made("Kimia tanah jilid 1"), made("Kimia tanah jilid 2")),
        (made(f"{THAI} เล่ม ๑"), made(f"{THAI} เล่ม ๒")),
        (made(), made(f"{TITLE}: part 2")),
        (made(f"{TITLE}: roots"), made(f"{TITLE}: grain")),
        (made(**PLACE), made(**PLACE | {"volume": "13"})),
    ],
    "edition": [
        (made(), made(year=2024)),
        (made(edition="Ed. 1"), made(edition="2nd ed.")),
        (made(publishers="Penerbit Contoh"), made(publishers="Penerbit Rekaan")),
    ],
    "translation": [(made([INDONESIAN, TITLE], languages=["id"]), made(languages=["en"]))],
    "version": [
        (made(), made(material="sound")),
        (made(**PLACE), made(year=2018, journal="Proc.")),
    ],
}
UNRELATED = {
    "another crop": (made(), made(TITLE.replace("upland rice", "maize"))),
    "another Thai crop": (made(THAI), made(THAI.replace("ข้าวไร่", "ข้าวโพด"))),
    "another vitamin": (
        made("Vitamin A in the diet of hens"),
        made("Vitamin E in the diet of hens"),
    ),
    "another prefix": (made(f"{TITLE} on organic soil"), made(f"{TITLE} on inorganic soil")),
    "other authors": (made(), made(authors=["Umpama, R."])),
    "an erratum": (made(), made(f"Erratum: {TITLE}")),
    "a short title, lengthened": (made("Fisika"), made("Fisika tanah")),
    "a bare common title": (made("Annual report", []), made("Annual report", [])),
    "another body": (
        made("Laporan tahunan", [], body="Balai Penelitian Padi"),
        made("Laporan tahunan", [], body="Balai Penelitian Tanah"),
    ),
    "chapters with their book's ISBN": (
        made("Feeding goats", isbn="9780306406157", journal="Goats"),
        made("Breeding sheep", isbn="9780306406157", journal="Goats"),
    ),
}


@pytest.mark.parametrize("pair", DUPLICATES.values(), ids=DUPLICATES)
def test_duplicates(pair):
    assert relations(*pair) == [("duplicate", ["0", "1"])]


@pytest.mark.parametrize(
    ("relation", "pair"), [(name, pair) for name, pairs in RELATED.items() for pair in pairs]
)
def test_related_records_are_not_duplicates(relation, pair):
    assert relations(*pair) == [(relation, ["0", "1"])]


@pytest.mark.parametrize("pair", UNRELATED.values(), ids=UNRELATED)
def test_unrelated_records(pair):
    assert relations(*pair) == []


def test_an_undated_record_does_not_join_two_editions():
    found = relations(made(year=2010), made(year=None), made(year=2020))
    assert [len(ids) for relation, ids in found if relation == "duplicate"] == [2]


def test_a_column_is_not_its_own_duplicate():
    years = (2018, 2019, 2020, 2020)
    found = relations(*(made("From the editor's desk", year=y, journal="Zuriat") for y in years))
    assert "duplicate" not in dict(found)


def test_many_copies_make_one_group_from_few_comparisons():
    copies = [made() for _ in range(300)]
    assert len(candidate_pairs(catalogue(copies))) < 5 * len(copies)
    assert [(relation, len(ids)) for relation, ids in relations(*copies)] == [("duplicate", 300)]


def test_the_sample(sample_library):
    def numbers(groups):
        return {(g.relation, *sorted(r.numbers[0].value for r in g.records)) for g in groups}

    searcher = sample_library.searcher()
    findings = find_duplicates(searcher)
    assert len(findings.duplicates) == 2
    assert ("duplicate", "ID2021000105", "XS2021000309") in numbers(findings.duplicates)
    assert numbers(findings.overlaps) == {("overlap", "ID202500013", "TH202600012")}
    assert {group.relation for group in findings.related} == {"part", "edition", "translation"}


def test_the_command_reports_and_changes_nothing(sample_library, run_opac):
    version = sample_library.searcher().reader.version
    answer = json.loads(run_opac("duplicates", "--json", "--catalog", sample_library.folder).stdout)
    assert [group["relation"] for group in answer["groups"]] == [
        "duplicate",
        "duplicate",
        "overlap",
    ]
    assert all(group["reasons"] and group["records"][1]["title"] for group in answer["groups"])
    text = run_opac("duplicates", "--related", "--catalog", sample_library.folder).stdout
    assert "same ISBN" in text and "Editions: different editions" in text
    assert sample_library.searcher().reader.version == version


def test_the_labelled_set(shared, tmp_path):
    quality = benchmark.quality(benchmark.judged_catalogue(tmp_path))
    assert quality.precision >= 0.98 and quality.f1 >= 0.96


def test_what_a_load_keeps_apart_in_doubt_is_listed(make_library, run_opac, tmp_path):
    rows = {
        "a.csv": ["7,Budidaya ikan nila", ",ข่าว", "ID20030001,Rice blast", "8,Teak yields"],
        "b.csv": ["7,Budidaya ikan lele", ",ข้าว", "ID20030001,Goat milk"],
    }
    for name, lines in rows.items():
        text = "".join(f'{line},"Contoh, Ani",2019\n' for line in lines)
        other = '8,Shrimp ponds,"Misal, Budi",2019\n' * (name == "b.csv")
        (tmp_path / name).write_text(f"id,title,authors,year\n{text}{other}", "utf-8")
    library = make_library(*(tmp_path / name for name in rows))
    groups = json.loads(run_opac("duplicates", "--json", "--catalog", library.folder).stdout)[
        "groups"
    ]
    assert {group["relation"] for group in groups} == {"doubtful"}
    assert sorted(sorted(each["title"] for each in group["records"]) for group in groups) == [
        ["Budidaya ikan lele", "Budidaya ikan nila"],
        ["Goat milk", "Rice blast"],
        ["ข่าว", "ข้าว"],
    ]
    text = run_opac("duplicates", "--catalog", library.folder).stdout
    assert "Perhaps one work: same record number; similar titles; same authors" in text
