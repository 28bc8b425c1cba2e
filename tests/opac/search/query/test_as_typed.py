"""A search means what was typed. The records are made up."""

import pytest

from indexer.index.protocol import Request
from indexer.model import Number
from opac.search.highlight import highlight
from opac.search.query import parse_query
from opac.settings import Settings
from tests.builders import publication

TITLES = [
    "Rice blast in upland fields",
    "Penyakit blas pada padi gogo",
    "Blast resistance of IR64",
    "โรคไหม้ในนา",
    "Goat genes compared with BLAST",
    "Blast freezing of shrimp",
    "Stubble burning after harvest",
    "Pembakaran jerami",
    "Burning of coal",
    "Solar dryers for fish",
    "Pengering tenaga surya",
    "Harga solar untuk pompa",
    "Buffalo grass for lawns",
    "Buffaloes at work",
    "Kerbau rawa",
    "Intake of goats",
    "Student intake at the college",
    "Kotoran sebagai pupuk",
    "Kadar kotoran pada garam",
    "Vitamin C in a guava and E. coli",
    "Vitamin C and E. coli",
    "Vitamin E stored at 4 C",
    "Vitamins A, D and E in milk",
    "วิตามินอีในรำ",
    "วิตามิน K ในผัก",
    "Pupuk N pada S. tuberosum",
    "Pupuk S pada kubis",
    "Pemupukan P dan S",
    "Influenza type A",
    "Influenza type B in a village",
    "Dosis N-P-K terung",
    "Dosis NPK terung",
    "Laporan F.A.O. tentang sagu",
    "Laporan FAO tentang lada",
    "Laporan tentang sagu",
    "สินเชื่อธ.ก.ส.สำหรับชาวนา",
    "สินเชื่อ ธกส สำหรับชาวสวน",
    "งบของ อ.บ.ต.",
    "งบของ อบต",
    "Kredit syari’ah desa",
    "Kredit syariah desa",
    "β-carotene in pumpkin",
    "Beta-carotene in carrot",
    "α-amylase",
    "Enzim alfa amylase",
    "Soil & water conservation",
    "Soil and water losses",
    "Soil water storage",
    "Hama dan gulma",
    "Hama & gulma",
    "Mata-mata",
    "Mata mata asing",
    "Mata tunas tebu di kebun",
    "Kuda-kuda atap",
]
DOI = "10.1016/S0378-4290(02)00001-5"
BLAST = TITLES[:4]
NPK = ["Dosis N-P-K terung", "Dosis NPK terung"]
FAO = ["Laporan F.A.O. tentang sagu", "Laporan FAO tentang lada"]
BANK = ["สินเชื่อธ.ก.ส.สำหรับชาวนา", "สินเชื่อ ธกส สำหรับชาวสวน"]
CREDIT = ["Kredit syari’ah desa", "Kredit syariah desa"]
CAROTENE = ["β-carotene in pumpkin", "Beta-carotene in carrot"]
SOIL = ["Soil & water conservation", "Soil and water losses"]
VITAMIN_E = ["Vitamin E stored at 4 C", "Vitamins A, D and E in milk", "วิตามินอีในรำ"]


@pytest.fixture(scope="module")
def searcher(make_library):
    return make_library(
        *map(publication, TITLES),
        publication("Vitamin C dan pupuk", authors=["Contoh, E.S.", "Misal, P.H."]),
        publication("Sequences", descriptors=["BLAST"], numbers=[Number("doi", DOI)]),
    ).searcher()


def find(searcher, text):
    query = parse_query(searcher, text, Settings()).query
    return [hit.record.title for hit in searcher.search(Request(query, limit=100)).hits]


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("rice blast", BLAST),
        ("penyakit blas", BLAST),
        ("โรคไหม้", BLAST),
        ("blast freezing", ["Blast freezing of shrimp"]),
        ("stubble burning", ["Stubble burning after harvest", "Pembakaran jerami"]),
        ("solar energy", ["Solar dryers for fish", "Pengering tenaga surya"]),
        ("water buffaloes", ["Buffaloes at work", "Kerbau rawa"]),
        ("buffalo grass", ["Buffalo grass for lawns"]),
        ("feed intake", ["Intake of goats"]),
        ("pupuk kandang", ["Kotoran sebagai pupuk"]),
        ("horses", []),
        ("vitamin E", VITAMIN_E),
        ("vitamin e", VITAMIN_E),
        ("VITAMIN E.", VITAMIN_E),
        ("วิตามินอี", VITAMIN_E),
        ("วิตามิน E", VITAMIN_E),
        ("vitamin a", ["Vitamins A, D and E in milk"]),
        ("วิตามินเค", ["วิตามิน K ในผัก"]),
        ("vitamin C stored", []),
        ("pupuk S", ["Pupuk S pada kubis", "Pemupukan P dan S"]),
        ("pupuk s", ["Pupuk S pada kubis", "Pemupukan P dan S"]),
        ("influenza type a", ["Influenza type A"]),
        ("a study of kubis", []),
        ("a kubis", ["Pupuk S pada kubis"]),
        ("Contoh E", ["Vitamin C dan pupuk"]),
        ("E.S. Contoh pupuk", ["Vitamin C dan pupuk"]),
        ("pH", []),
        ("Prof. Dr. Contoh, M.Si. pupuk", ["Vitamin C dan pupuk"]),
        *((text, ["Sequences"]) for text in (DOI, f"doi:{DOI}", f"(https://doi.org/{DOI})")),
        *((text, NPK) for text in ("NPK", "N-P-K", "n.p.k.", '"dosis NPK terung"')),
        *((text, FAO) for text in ("FAO", "F.A.O.", '"laporan FAO tentang"', '"laporan F.A.O."')),
        ("F.A.O. sagu", FAO[:1]),
        *((text, BANK) for text in ("ธกส", "ธ.ก.ส.", '"สินเชื่อธกสสำหรับ"', '"สินเชื่อ ธ.ก.ส."')),
        *((text, ["งบของ อ.บ.ต.", "งบของ อบต"]) for text in ("อบต", "อ.บ.ต.", "อบต.")),
        *((text, CREDIT) for text in ("syariah", "syari'ah", '"kredit syariah desa"')),
        ('"kredit syari\'ah desa"', CREDIT),
        *((text, CAROTENE) for text in ('"β-carotene"', '"beta carotene"', '"ß-carotene"')),
        ("alpha amylase", ["α-amylase", "Enzim alfa amylase"]),
        *((text, SOIL) for text in ('"soil and water"', '"soil & water"')),
        ('"hama & gulma"', ["Hama dan gulma", "Hama & gulma"]),
        ('"hama dan gulma"', ["Hama dan gulma", "Hama & gulma"]),
        ("mata-mata", ["Mata-mata", "Mata mata asing"]),
    ],
)
def test_finds_just_these(searcher, text, titles):
    assert sorted(find(searcher, text)) == sorted(titles)


def test_the_single_word_ranks_above_a_doubled_one_with_its_own_meaning(searcher):
    titles = find(searcher, "mata")
    assert titles.index("Mata tunas tebu di kebun") < titles.index("Mata-mata")


@pytest.mark.parametrize(
    ("query", "text", "marked"),
    [
        ("FAO", "Laporan F.A.O. sagu", ["F.A.O"]),
        ("ธกส", "ธ.ก.ส.ลดหนี้", ["ธ.ก.ส"]),
        ("NPK", "N:P:K ratio", ["N:P:K"]),
        ("N-P-K", "Dosis NPK", ["NPK"]),
        ("syariah", "Bank syari'ah", ["syari'ah"]),
        ("vitamin E", "Vitamins C and E, not E. coli", ["Vitamins", "E"]),
        ("rice blast", "Found by BLAST", ["BLAST"]),
        ("โรคไหม้", "Found by BLAST", []),
        ('"soil and water"', "Soil & water", ["Soil & water"]),
    ],
)
def test_highlights(searcher, query, text, marked):
    pieces = highlight(searcher, text, parse_query(searcher, query, Settings()))
    assert [piece for piece, mark in pieces if mark] == marked
