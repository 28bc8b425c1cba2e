"""One small catalogue of made-up records for the query, highlight and suggestion tests."""

import pytest

from indexer.index.protocol import Request
from indexer.model import Descriptor, Number, Person
from opac.search.query import parse_query
from opac.settings import Settings
from tests.builders import publication

RICE_URI = "http://aims.fao.org/aos/agrovoc/c_6599"

RECORDS = [
    publication("Pupuk organik cair", "ID2003000707", authors=["Teladan, I.M."], year=1999),
    publication("Pemupukan jagung", authors=["Contoh, Budi"], year=2004, categories=["F04"]),
    publication("Padi dan jagung", authors=["Dr. Sri Misal, M.Si."], year=1990, last_year=1992),
    publication("Rice marketing", authors=["Rice, B."], abstract="Prices of maize and soybeans."),
    publication("การปลูกข้าว", authors=[Person("Somchai Sommot", "สมชาย สมมติ")], year=1999),
    publication("Untitled survey", descriptors=[Descriptor(uri=RICE_URI)]),
    publication("Wheat", numbers=[Number("isbn", "0-306-40615-2")]),
    publication("Wheat and wheat products", abstract="Wheat, wheat.", descriptors=["Wheat"]),
    publication("Vitamin A in eggs"),
    publication("Vitamin E in milk"),
    publication("Laba usaha"),
    publication("Laba-laba predator"),
    publication("Goats NOT sheep: why (or why not)?"),
    publication("Title: a study - part 1 [draft] of L*a*b* at US$ 5"),
    publication('The "green" revolution OR what AND'),
    publication("???"),
]


@pytest.fixture(scope="session")
def searcher(make_library):
    return make_library(*RECORDS).searcher()


@pytest.fixture(scope="session")
def find(searcher):
    def titles(text, settings=None, **options):
        query = parse_query(searcher, text, settings or Settings(), **options).query
        return [hit.record.title for hit in searcher.search(Request(query, limit=100)).hits]

    return titles
