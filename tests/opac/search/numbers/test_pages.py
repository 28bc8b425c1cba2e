import pytest
from lxml import html

from opac.web import create_app
from tests.opac.search.numbers.collection import library


@pytest.fixture(scope="module")
def client(make_library):
    return create_app(library(make_library)).test_client()


def text_of(response):
    return " ".join(html.fromstring(response.text).find(".//main").text_content().split())


def test_a_number_in_the_main_box_goes_to_its_record_and_is_decoded(client):
    response = client.get("/search?q=tab 0000 2542 0412", follow_redirects=True)
    assert response.request.path.startswith("/records/")
    assert "1999 (B.E. 2542)" in text_of(response)


@pytest.mark.parametrize(
    ("number", "said"),
    [
        ("ID2003000705", ["names both a publication and a project", "gogo", "seed"]),
        ("ID2001000001", ["has been replaced", "The number to use is ID2001000003", "BARU"]),
        ("ID2003000709", ["has been withdrawn", "Neighbouring numbers", "Jagung"]),
        ("ID2003000706", ["No record has this number", "Indonesia (ID)", "Padi gogo", "Jagung"]),
        ("0853-0808", ["12 records", "Artikel 10"]),
        ("<b>1</b>", ["Number <b>1</b>"]),
    ],
)
def test_the_number_page_explains(client, number, said):
    text = text_of(client.get("/number", query_string={"number": number}))
    assert [phrase for phrase in said if phrase not in text] == []


def test_nothing_of_a_draft_or_a_withdrawn_record_shows(client):
    pages = [
        client.get("/number?number=TAB000025420413"),
        client.get("/number?number=TAB000025420414"),
        client.get("/number?number=ID2003000709"),
        client.get("/numbers?prefix=TAB&year=2542"),
        client.post("/numbers", data={"numbers": "TAB000025420413\nID2003000709"}),
    ]
    assert "in use, but no public record has it yet" in text_of(pages[0])
    assert "TAB000025420414" in text_of(pages[3])
    for secret in ("goats", "TH1999000999", "9780306406157", "Ditarik"):
        assert not any(secret in page.text for page in pages)


def test_a_pasted_list_is_answered_row_by_row(client):
    response = client.post(
        "/numbers", data={"numbers": "ID2003000707, ID2003000706\n0853-0808;ID2002000001"}
    )
    rows = html.fromstring(response.text).findall(".//tbody/tr")
    assert [" ".join(row.text_content().split()) for row in rows] == [
        "ID2003000707 Held Jagung",
        "ID2003000706 Not held",
        "0853-0808 Held 12 records",
        "ID2002000001 Replaced → ID2002000002 Pisang",
    ]


def test_limits_are_stated(client):
    long_list = client.post("/numbers", data={"numbers": "ID1\n" * 1001})
    assert (long_list.status_code, "at most 1000" in long_list.text) == (400, True)
    assert client.get("/number?number=" + "1" * 2001).status_code == 400
    assert client.get("/number?number=0853-0808&page=x").status_code == 400
    assert "either era" in text_of(client.get("/numbers?prefix=ID&year=x"))


def test_a_large_family_has_a_page_of_its_own(client):
    record = client.get("/number?number=ID2005000001", follow_redirects=True)
    (more,) = html.fromstring(record.text).xpath("//a[.='Show more of these']/@href")
    assert (
        "Artikel 8"
        not in text_of(record).partition("In the same issue")[2].partition("Show more")[0]
    )
    assert "Artikel 8" in text_of(client.get(more))
