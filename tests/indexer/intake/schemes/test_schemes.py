import pytest
from msgspec.structs import replace

from indexer.common.errors import UnreadableFile
from indexer.intake.schemes.amendments import amend
from indexer.intake.schemes.scheme_file import built_in
from indexer.model import Body, Number, Relation, Text
from tests.builders import project
from tests.indexer.intake.files import book, iso, one, read, read_paths

MANUAL_TAGS = {
    "agrin": """1 2 3 4 5 6 7 8 9 10 11 12 100 200 110 210 111 211 120 220 122 222 124 224 126 226
        130 131 133 230 231 233 240 150 250 151 251 152 252 450 261 262 263 463 170 270 470 180 280
        181 281 182 282 482 283 483 420 421 501 521 541 502 591 701 710 714 720 724""",
    "thai": """899 880 91 19 20 50 51 52 320 620 330 331 333 640 661 662 663 963 370 670 471 472 473
        380 680 982 683 983 490 920 591 801 814 881 882""",
    "caris": "1 2 3 4 5 6 7 8 9 10 11 12 13 19 20 21 22 25 26 27 30 31 40 41 42 48 49 50 60 62 65",
    "agris-sheet": """1 2 3 4 5 6 7 8 9 100 110 111 200 202 204 206 210 211 213 230 231 250 300 310
        320 401 402 403 500 600 601 610 611 800 810 820 850 860""",
    "cds": "12 24 25 26 30 44 50 69 70 71 72 74 76",
}


def names(people):
    return [person.name for person in people]


@pytest.mark.parametrize("scheme", MANUAL_TAGS)
def test_every_tag_of_the_manuals_has_a_rule(scheme):
    assert {tag.zfill(3) for tag in MANUAL_TAGS[scheme].split()} <= built_in(scheme).tags.keys()


def test_agrin_cases(cases):
    article, paper, translation = read_paths(cases / "agrin.iso").records
    assert [record.levels for record in (article, paper, translation)] == ["AS", "AMS", "M"]
    people = article.work.people
    assert names(people) == ["Sriyadi, B.", "Astika, W.", "Setiamihardja, R.", "Baihaki, A."]
    assert people[1].affiliations == [Text("Pusat Penelitian Teh dan Kina, Gambung (Indonesia)")]
    assert [title.language for title in article.work.titles] == ["id", "en"]
    serial = article.serial
    assert (serial.volume, serial.issue, serial.pages, article.year) == ("12", "2", "49-57", 2001)
    english = paper.work.titles[1]
    assert english.translated and english.value.endswith("in West Java [Indonesia]")
    assert [person.role for person in paper.host.people] == ["editor", "editor"]
    assert [text.language for text in paper.abstracts] == ["en", "id"]
    assert translation.relations == [Relation("translation", "ID2003000705")]
    assert (translation.year_uncertain, translation.country) == (True, "ID")
    assert not any(record.unmapped for record in (article, paper, translation))


def test_thai_cases(cases):
    records = read_paths(cases / "thai-tab.iso").records
    article, thesis, paper, buffalo, _ = records
    assert [record.state for record in records] == ["public"] * 4 + ["draft"]
    author = article.work.people[0]
    assert (author.name, author.name_th) == ("Somchai Tuayang", "สมชาย ตัวอย่าง")
    assert author.email == "somchai@example.org"
    assert (thesis.year, thesis.year_uncertain, thesis.country) == (1996, True, "TH")
    assert thesis.work.bodies == [Body("มหาวิทยาลัยเกษตรศาสตร์ บัณฑิตวิทยาลัย")]
    assert [n.value for n in paper.numbers] == ["TH1999000412", "TAB000025420412", "KC3701012"]
    assert [link.number for link in paper.relations] == ["TH2003000101", "TH1998001845"]
    assert (buffalo.categories, buffalo.databases) == (["103", "100"], ["IBIC"])
    assert not any(record.unmapped for record in records)


def test_caris_cases(cases):
    mapping, cattle, shallots = read_paths(cases / "caris.iso").records
    assert names(mapping.work.people) == ["Contoh, I.", "Teladan, I.M.", "Misal"]
    teladan = mapping.work.people[1]
    assert (teladan.birth_year, teladan.nationality) == ("54", "ID")
    assert teladan.specialities == ["CLIMATOLOGY"]
    assert (mapping.project.end, mapping.project.funder) == ("", "Example Technology Project (ETP)")
    assert (cattle.year, cattle.year_uncertain) == (2003, True)
    assert (shallots.kind, shallots.numbers) == ("project", [Number("caris", "ID2003000705")])


def test_caris_changes_alter_only_their_fields_and_can_be_repeated(cases):
    mapping, cattle, _ = read_paths(cases / "caris.iso").records
    update = read_paths(cases / "caris-update.iso")
    assert [entry.action for entry in update.entries] == ["amend", "amend", "withdraw"]
    done, changed = amend(mapping, update.records[0]), amend(cattle, update.records[1])
    assert (done.project.completed, done.project.end, done.last_year) == (True, "200502", 2005)
    assert done.work == mapping.work
    assert names(changed.work.people) == ["Pengganti, R.", "Misal"]
    assert (changed.title, changed.descriptors) == (cattle.title, cattle.descriptors)
    assert amend(done, update.records[0]) == done
    later = amend(done, one([(1, "ID200400156"), (2, "C"), (44, "Baru, B.")], "caris"))
    assert later.project.completed
    assert names(later.work.people) == ["Contoh, I.", "Teladan, I.M.", "Baru, B."]


def test_a_caris_change_to_a_project_that_has_no_tags():
    held = replace(project("Shallot storage"), id="7", categories=["J11"])
    change = one([(1, "ID200400001"), (2, "T"), (5, "14"), (6, "200502")], "caris")
    done = amend(held, change)
    assert (done.id, done.title, done.categories) == ("7", "Shallot storage", ["J11"])
    assert (done.project.completed, done.last_year) == (True, 2005)
    assert amend(done, change) == done


def test_the_printout(cases):
    [record] = read_paths(cases / "caris-printout.txt").records
    assert [text.language for text in record.abstracts] == ["en", "id"]
    assert record.work.titles[1].value.endswith("by pod sleeving in South Sulawesi (Indonesia)")
    assert names(record.work.people) == ["Sampel, A.", "Misal"]
    assert [one.specialities for one in record.work.people] == [["ENTOMOLOGY"], ["AGRONOMY"]]
    assert (len(record.descriptors), record.year, record.unmapped) == (4, 2004, [])


def test_the_sheets(cases):
    first, _, change = read_paths(cases / "agris-sheets.txt").entries
    assert (change.action, change.affected) == ("replace", "ID20031003")
    assert first.record.serial.titles[0].value == "Buletin Contoh (Indonesia)"
    assert first.record.abstracts[0].value.endswith("terpenting pada pisang kepok.")
    assert first.record.descriptors[-1].language == "id"


@pytest.mark.parametrize(
    "retype",
    [
        lambda text: text.replace("\n\n", "\n"),
        lambda text: text.replace("\n", "\n\n"),
        lambda text: text.replace("\n\n", "\n-----\n"),
        lambda text: "\n".join(line.replace(": ", "\t", 1) for line in text.split("\n")),
        lambda text: "\n".join(line.replace(": ", " ", 1) for line in text.split("\n")),
        lambda text: "Lembar kerja AGRIS 2003\n\n" + text,
    ],
)
def test_sheets_typed_in_other_ways(cases, retype):
    text = (cases / "agris-sheets.txt").read_text()
    assert read(retype(text)).records == read(text).records


def test_a_second_sheet_joins_its_first_and_a_wrapped_number_is_no_tag():
    [record] = read(
        "001: ID20030001\n002: 1/2\n008: B/AM\n009: A\n200: Urea at\n     200 kg a hectare\n\n"
        "001: ID20030001\n002: 2/2\n009: M\n200: Proceedings\n403: 2003\n"
    ).records
    assert (record.title, record.host.titles[0].value) == (
        "Urea at 200 kg a hectare",
        "Proceedings",
    )


@pytest.mark.parametrize(
    ("field", "people"),
    [
        ("Aji-Suroso, P. (ed.)", [("Aji-Suroso, P.", "editor")]),
        ("Misal (comp.) (Balai A; Balai B (Indonesia)); Anon", [("Misal", "compiler")]),
        ("^xสมชาย ตัวอย่าง, ผู้แปล", [("สมชาย ตัวอย่าง", "translator")]),
        ("$nRao, K.$aAn institute", [("Rao, K.", "")]),
        ("^xมาลี^nMalee^nSomchai", [("Malee", ""), ("Somchai", "")]),
    ],
)
def test_authors(field, people):
    found = one(book(1, "Rice", (200, field)), "thai").work.people
    assert [(person.name, person.role) for person in found] == people


@pytest.mark.parametrize(
    ("given", "name"),
    [("Ali, M. -ID", "Ali, M."), ("Ali, M.-nID-d54", "Ali, M."), ("El-Hadj -d1954", "El-Hadj"),
     ("Kim Jong-nam", "Kim Jong-nam"), ("Wang Li-na", "Wang Li-na")],
)  # fmt: skip
def test_only_birth_year_and_nationality_leave_a_researchers_name(given, name):
    assert names(one([(10, "Rice"), (40, given)], "caris").work.people) == [name]


@pytest.mark.parametrize(
    ("collation", "parts"),
    [
        ("v. 17(4, pt. 1) p. 850-868", ("17", "4, pt. 1", "850-868")),
        ("(no. 19) p. 182-194", ("", "19", "182-194")),
        ("v. 67 p. 20-35, 60-62", ("67", "", "20-35, 60-62")),
        ("xxii, 500 p. 24 cm", ("", "", "")),
    ],
)
def test_collations(collation, parts):
    serial = one([(120, "Rice"), (420, "Journal"), (470, collation)], "agrin").serial
    assert (serial.volume, serial.issue, serial.pages) == parts


@pytest.mark.parametrize(
    ("fields", "material"),
    [
        ([(12, "Y"), (270, "1 map"), (282, "Map, scale 1:50,000")], "map"),
        ([(12, "Y"), (270, "80 p."), (282, "2 maps, scale 1:50,000")], ""),
        ([(10, "T"), (270, "1 cassette, 50 min.")], "sound"),
        ([(10, "T"), (270, "1 videocassette, sound")], "video"),
        ([(10, "T"), (282, "CD-ROM")], "computer"),
    ],
)
def test_materials(fields, material):
    assert one([(220, "Soils"), *fields], "agrin").material == material


def test_tag_210_and_tag_591_follow_the_scheme():
    thai = one([(120, "Rice"), (110, "Example Univ."), (210, "มหาวิทยาลัยตัวอย่าง")], "thai")
    assert thai.work.bodies == [Body("Example Univ.", "มหาวิทยาลัยตัวอย่าง")]
    plain = one([(120, "Rice"), (220, "Host"), (210, "Example Univ."), (591, "5438")], "agrin")
    assert plain.host.bodies == [Body("Example Univ.")]
    assert plain.descriptors[0].uri == "http://aims.fao.org/aos/agrovoc/c_5438"


def test_an_article_without_its_title_does_not_pass_for_its_host():
    article = [(1, "ID2003000009"), (10, "B"), (11, "AM"), (100, "Misal"), (220, "Proceedings")]
    assert len(read(iso([book(), article])).rejections) == 1


def test_cds():
    fields = [(24, "<The> Rice plant^zen"), (26, "^aParis^bUnesco^c1965"), (69, "On: <rice><soil>")]
    [record] = read(iso([[*fields, (70, "Bosian, G.")]])).records
    assert (record.scheme, record.title, record.year) == ("cds", "The Rice plant", 1965)
    assert record.work.titles[0].nonfiling == 4
    assert [one.label for one in record.descriptors] == ["rice", "soil"]


def test_a_thai_draft_among_plain_records_stays_a_draft():
    draft = [(899, "TAB000025490007"), (91, "T"), (620, "อาหารแพะนม"), (663, "2549")]
    records = read(iso([book(1), book(2), draft])).records
    assert [(one.scheme, one.state) for one in records[1:]] == [
        ("agrin", "public"),
        ("thai", "draft"),
    ]


def test_a_sparse_record_is_still_detected():
    [record] = read(iso([[(1, "ID2003000001"), (10, "B"), (11, "M"), (220, "Rice")]])).records
    assert record.scheme == "agrin"


def test_detection_refuses_to_guess_between_two_schemes(cases):
    both = (cases / "agrin.iso").read_bytes() + (cases / "caris.iso").read_bytes()
    with pytest.raises(UnreadableFile, match="--profile agrin or --profile caris"):
        read(both)
