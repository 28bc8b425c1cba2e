"""Record pages, subject browsing and the choice of language."""

import pytest

from indexer.common.i18n import using
from indexer.model import Copy, Number, Relation, Text
from opac.web.display import project_date, text_language
from opac.web.public.records import availability
from tests.builders import publication
from tests.opac.web.sites import href, page, site, texts, total, words


@pytest.fixture(scope="module")
def manuals(make_library, cases):
    names = ("agrin.iso", "thai-tab.iso", "caris.iso", "agris-sheets.txt")
    return site(make_library(*(cases / name for name in names))).test_client()


def test_each_piece_of_record_text_carries_its_language(client, path_of):
    record = page(client, path_of("ID202200012") + "?lang=th")
    languages = [part.get("lang") for part in record.cssselect("h1 span, header .parallel span")]
    assert (record.get("lang"), languages) == ("th", ["id", "en"])
    assert [part.get("lang") for part in record.cssselect(".abstract")] == ["en", "id"]
    assert "มกราคม พ.ศ. 2565" in texts(record, ".where dd")


@pytest.mark.parametrize(
    ("text", "declared", "expected"),
    [
        ("การปลูกข้าว", "en", "th"),
        ("The growing of rice", "th", "en"),
        ("La culture du riz", "fr", "fr"),
        ("Pemupukan padi di lahan sawah", '"><b', "id"),
        ("1999", "", ""),
    ],
)
def test_the_script_outweighs_a_wrong_language_tag(text, declared, expected):
    assert text_language(text, declared) == expected


@pytest.mark.parametrize(
    ("catalogued", "shown"),
    [
        ("200401", "January 2004"),
        ("200300", "2003"),
        ("2003?", "2003?"),
        ("254702", "February 2004"),
        ("//////", ""),
        ("soon", "soon"),
    ],
)
def test_project_dates_are_spelled_out(catalogued, shown):
    assert project_date(catalogued) == shown


def test_where_to_get_it_lists_the_shelf_and_the_copies(client, path_of):
    where = texts(page(client, path_of("C00701")), ".where")[0]
    assert all(part in where for part in ("633.73 KHA", "3 copies", "Ruang baca", "C00703"))


def test_a_centres_code_is_spelled_out_and_only_web_addresses_become_links():
    addresses = ["javascript:alert(1)", "ftp://example.org/a", "http://[", "www.example.org/a"]
    record = publication("Padi", urls=addresses, numbers=[Number("doi", "doi:10.5555/a<b")])
    record.work.availability = [Text("*ID"), Text("*MY"), Text("*Universitas Contoh, Depok")]
    record.copies = [Copy("B1", "Gudang", "633.18 CON")]
    with using("en"):
        found = availability(record)
    assert [holder.value for holder in found.holders] == [
        "PUSTAKA, Indonesia's national AGRIS centre, Bogor",
        "National AGRIS centre (Malaysia)",
        "Universitas Contoh, Depok",
    ]
    assert [link.href for link in found.links if link.href] == [
        "http://www.example.org/a",
        "https://doi.org/10.5555/a%3Cb",
    ]
    assert found.call_numbers == ["633.18 CON"]


def test_the_staff_view_has_the_tags_and_the_findings_but_no_birth_year(manuals):
    hits = manuals.get("/api/v1/search?per_page=100").json["hits"]
    views = [page(manuals, f"/records/{hit['id']}/staff") for hit in hits]
    everything = " ".join(map(words, views))
    assert all(view.cssselect(".tags tbody tr") for view in views)
    assert max(len(view.cssselect(".findings li")) for view in views) >= 7
    assert "Teladan, I.M." in everything
    assert "-d54" not in everything
    assert "@" not in everything


def test_withdrawn_records_say_so_and_drafts_do_not_exist(client, sample_library):
    hidden = [one for one in sample_library.searcher().scan(hidden=True) if one.state != "public"]
    assert {"draft", "withdrawn"} <= {record.state for record in hidden}
    for record in hidden:
        for part in ("", "/staff", "/cite", "/export?format=ris"):
            shown = page(
                client, f"/records/{record.id}{part}", 404 if record.state == "draft" else 410
            )
            assert (record.numbers[0].value in words(shown)) == (record.state != "draft")
        assert client.get(f"/api/v1/records/{record.id}").status_code == 404


def test_a_replaced_record_points_to_its_successor(make_library):
    link = Relation("replaced_by", "ID2020000002")
    old = publication("Padi lama", "ID2020000001", state="replaced", relations=[link])
    library = make_library(old, publication("Padi baru", "ID2020000002"))
    stub = next(one for one in library.searcher().scan(hidden=True) if one.state != "public")
    shown = page(site(library).test_client(), f"/records/{stub.id}", 410)
    assert texts(shown, "h1, .record-item h3") == ["This record has been replaced", "Padi baru"]


def test_a_record_is_cited_in_three_styles(client, path_of):
    citations = texts(page(client, path_of("C00701") + "/cite"), ".citation")
    assert len(set(citations)) == 3
    assert all("Khayal" in text and "2021" in text for text in citations)


def test_the_category_tree_is_whole_and_its_counts_are_exact(client):
    tree = page(client, "/categories")
    codes = texts(tree, "main li .code")
    assert len(tree.cssselect("main h2")) == 18
    assert len([code for code in codes if code[0].isalpha()]) == 115
    for row in [row for row in tree.cssselect("main h2, main li") if row.find("a") is not None][:6]:
        assert total(page(client, href(row, "a"))) == int(texts(row, ".count")[0])


def test_the_thesaurus_is_walked_from_the_top_down_to_records(client):
    concept = page(client, "/thesaurus")
    for step in ("crops", "cereals", "rice"):
        concept = page(
            client, next(a.get("href") for a in concept.cssselect(".ledger a") if words(a) == step)
        )
    assert texts(concept, ".trail a")[-2:] == ["crops", "cereals"]
    assert {"padi", "ข้าว"} <= set(texts(concept, "dd b"))
    links = concept.cssselect(".panel a")
    assert len(links) == 3
    for link in links:
        assert total(page(client, link.get("href"))) == int(words(link).split()[0])


def test_a_concept_is_found_by_a_term_in_any_language(client):
    assert "oil palm" in " ".join(texts(page(client, "/thesaurus?term=Kelapa Sawit"), ".ledger a"))
    page(client, "/thesaurus?concept=nothing-of-the-kind", 404)


@pytest.mark.parametrize(
    ("accepted", "expected"),
    [
        ("th-TH,en;q=0.5", "th"),
        ("fr,en;q=0.2,id;q=0.8", "id"),
        ("in-ID", "id"),
        ("fr", "th"),
        ("*", "th"),
        ("en;q=0", "th"),
    ],
)
def test_the_browser_chooses_the_language_or_else_the_library(sample_library, accepted, expected):
    client = site(sample_library, language="th").test_client()
    response = client.get("/help", headers={"Accept-Language": accepted})
    assert response.headers["Content-Language"] == expected
    assert "Accept-Language" in response.vary


def test_a_chosen_language_keeps_the_search_and_is_remembered(client):
    switch = href(page(client, "/search?q=padi&kind=project"), ".languages [lang=th]")
    assert switch == "/search?q=padi&kind=project&lang=th"
    page(client, switch)
    assert page(client, "/", headers={"Accept-Language": "id"}).get("lang") == "th"


def test_a_library_sets_its_name_and_logo(sample_library, tmp_path):
    (tmp_path / "seal.png").write_bytes(b"\x89PNG seal")
    named = {"name": "Example Library", "name_th": "ห้องสมุดตัวอย่าง"}
    client = site(sample_library, logo=str(tmp_path / "seal.png"), **named).test_client()
    assert texts(page(client, "/?lang=id"), "title, .brand") == ["Example Library"] * 2
    assert texts(page(client, "/?lang=th"), ".brand") == ["ห้องสมุดตัวอย่าง"]
    logo = client.get("/logo")
    assert (logo.mimetype, logo.data) == ("image/png", b"\x89PNG seal")


@pytest.mark.parametrize("logo", ["", "missing.png", "settings.toml"])
def test_without_a_usable_logo_the_bundled_one_is_served(sample_library, logo):
    assert site(sample_library, logo=logo).test_client().get("/logo").mimetype == "image/svg+xml"


def test_only_the_demonstration_says_that_its_records_are_made_up(client, manuals):
    assert "made up" in texts(page(client, "/search"), ".demo")[0]
    assert not page(manuals, "/search").cssselect(".demo")
