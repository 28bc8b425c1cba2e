"""Sheets, history, duplicates and the register, without script."""

from datetime import date

import lxml.html
import pytest

from indexer.intake import batches
from indexer.model import Copy, Project
from indexer.model.status import project_status
from opac.search.numbers import lookup
from tests.builders import batch, project, publication
from tests.opac.web.desk.staff import PASSWORD, accounts_of, logged_in, submit
from tests.opac.web.sites import page, site, texts

TITLE = "Growth of zebrawood seedlings under shade nets"


def held(library, number):
    return lookup(library.searcher(), number)[0]


def sheet(client, path):
    return page(client, path).get_element_by_id("sheet")


def form_with(document, text):
    return next(form for form in document.forms if text in form.text_content())


@pytest.fixture
def article(desk_library):
    desk_library.catalog.load(
        [batch(publication(TITLE, "ID2020000001", authors=["Contoh, S."], year=2020))]
    )
    return f"/desk/records/{held(desk_library, 'ID2020000001').id}"


def test_saving_a_sheet_unchanged_changes_nothing(desk_library, cataloguer):
    for record in {one.scheme: one for one in desk_library.searcher().scan()}.values():
        saved = submit(cataloguer, sheet(cataloguer, f"/desk/records/{record.id}"), do="public")
        assert texts(saved, "[role=status].notice") == ["Nothing was changed."], record.scheme


def test_a_draft_is_hidden_until_it_is_checked(desk_library, cataloguer):
    saved = submit(
        cataloguer, sheet(cataloguer, "/desk/new/thai"), do="draft", **{"320.": "กล้าไม้ม้าลาย"}
    )
    number = texts(saved, "[role=status].notice")[0].split()[-1]
    assert number.startswith(f"TAB0001{date.today().year + 543}")
    assert not lookup(desk_library.searcher(), number)
    assert "กล้าไม้ม้าลาย" in texts(page(cataloguer, "/desk"), "#drafts h3")
    assert texts(page(cataloguer, f"/desk?q={number}"), "#found h3") == ["กล้าไม้ม้าลาย"]
    submit(cataloguer, saved.get_element_by_id("sheet"), do="public")
    assert held(desk_library, number).title == "กล้าไม้ม้าลาย"


def test_a_likely_duplicate_is_shown_before_saving(desk_library, cataloguer, article):
    warned = submit(
        cataloguer,
        sheet(cataloguer, "/desk/new/agris"),
        409,
        do="public",
        **{"A200.": TITLE.lower()},
    )
    total = desk_library.searcher().count()
    assert texts(warned, "#duplicates a") == [TITLE]
    submit(cataloguer, warned.get_element_by_id("sheet"), do="public")
    assert desk_library.searcher().count() == total + 1


def test_a_typed_number_that_is_taken_is_refused_and_markup_stays_text(cataloguer, article):
    boxes = {"001.": "ID 2020 000001", "A200.": "Teak", "A610.": '"><script>x</script>'}
    refused = submit(cataloguer, sheet(cataloguer, "/desk/new/agris"), 400, do="public", **boxes)
    assert "another record" in texts(refused, "[role=alert]")[0] and not refused.cssselect(
        "main script"
    )
    assert refused.get_element_by_id("box-A610").value == boxes["A610."]


def test_a_copy_has_no_number(cataloguer, article):
    copy = sheet(cataloguer, f"/desk/new/agris?copy={article[-16:]}")
    assert (copy.fields["M200."], copy.fields["001."]) == (TITLE, "")


def test_the_second_editor_is_told_and_both_changes_are_kept(
    desk_app, desk_library, cataloguer, admin, article
):
    first, second = sheet(admin, article), sheet(cataloguer, article)
    submit(admin, first, do="public", **{"M100.": "Misal, A."})
    told = submit(cataloguer, second, 409, do="public", **{"M200.": f"{TITLE} in Java"})
    assert "admin changed this record" in texts(told, "[role=alert]")[0] and "Misal, A." in "".join(
        texts(told, "#theirs td")
    )
    assert held(desk_library, "ID2020000001").title == TITLE
    submit(cataloguer, told.get_element_by_id("sheet"), do="public")
    record = held(desk_library, "ID2020000001")
    assert (record.title, record.work.people[0].name) == (f"{TITLE} in Java", "Misal, A.")


def test_somebody_whose_login_has_ended_keeps_their_text(
    desk_app, desk_library, cataloguer, article
):
    form = sheet(cataloguer, article)
    accounts_of(desk_app).set_password("cataloguer", PASSWORD)
    del cataloguer.environ_base["HTTP_X_CSRFTOKEN"]
    login = submit(cataloguer, form, 401, do="public", **{"M200.": "Teak in Java"})
    assert "Teak in Java" in login.text_content()
    again = submit(cataloguer, form_with(login, "Password"), name="cataloguer", password=PASSWORD)
    submit(cataloguer, form_with(again, "Send again"))
    assert held(desk_library, "ID2020000001").title == "Teak in Java"


def test_a_change_is_shown_as_a_difference_and_can_be_restored(desk_library, cataloguer, article):
    submit(
        cataloguer,
        sheet(cataloguer, article),
        do="public",
        **{"M200.": TITLE.replace("shade", "hail")},
    )
    history = page(cataloguer, f"{article}/history")
    assert (texts(history, "del")[0], texts(history, "ins")[0]) == ("shade", "hail")
    assert "cataloguer" in texts(history, ".version .meta")[0]
    submit(cataloguer, form_with(history, "Restore this version"))
    assert held(desk_library, "ID2020000001").title == TITLE


def test_a_newer_file_waits_in_the_history_until_it_is_taken(desk_library, cataloguer, article):
    submit(cataloguer, sheet(cataloguer, article), do="public", **{"M100.": "Misal, A."})
    desk_library.catalog.load([batch(publication(f"{TITLE}, part 1", "ID2020000001"))])
    assert held(desk_library, "ID2020000001").title == TITLE
    submit(cataloguer, form_with(page(cataloguer, f"{article}/history"), "Take the file"))
    assert held(desk_library, "ID2020000001").title == f"{TITLE}, part 1"


@pytest.mark.parametrize(
    ("address", "wanted"),
    [
        ("descriptor/en?q=wereng cok", "brown planthopper"),
        ("descriptor/th?q=cassav", "มันสำปะหลัง"),
        ("speciality/?q=entomo", "entomology"),
        ("author/?q=telad", "Teladan, D."),
        ("institution/?q=tanah cont", "Balai Penelitian Tanah Contoh"),
        ("journal/?q=buletin tan", "Buletin Tanah dan Ekonomi Contoh (Indonesia)"),
        ("category/?q=breed", "F30"),
    ],
)
def test_boxes_complete(cataloguer, address, wanted):
    found = cataloguer.get(f"/desk/complete/{address}").json["completions"]
    assert any(one["text"].startswith(wanted) for one in found), found


@pytest.fixture
def twins(desk_library):
    one = publication(TITLE, "ID2020000001", authors=["Contoh, S."], year=2020, copies=[Copy("B1")])
    other = publication(
        TITLE,
        "TH2020000002",
        authors=["Contoh, S."],
        year=2020,
        copies=[Copy("B2")],
        abstract="Shade helps.",
    )
    desk_library.catalog.load([batch(one), batch(other, name="other.dat")])
    return [held(desk_library, number).id for number in ("ID2020000001", "TH2020000002")], other


def listed(client):
    return sum(TITLE in text for text in texts(page(client, "/desk/duplicates"), "#pairs > li"))


@pytest.mark.parametrize(
    ("language", "reason"), [("en", "same title;"), ("id", "judul sama;"), ("th", "ชื่อเรื่องเดียวกัน;")]
)
def test_a_pair_has_its_reasons_in_the_cataloguers_language(cataloguer, twins, language, reason):
    pairs = texts(page(cataloguer, f"/desk/duplicates?lang={language}"), "#pairs > li")
    assert [reason in text for text in pairs if TITLE in text] == [True]


def test_a_merge_leads_old_numbers_to_the_survivor_and_can_be_undone(
    desk_app, desk_library, cataloguer, twins
):
    (kept, gone), other = twins
    before, public = (
        [desk_library.catalog.editor.held(id).record for id in (kept, gone)],
        desk_app.test_client(),
    )
    assert listed(cataloguer) == 1
    path = f"/desk/duplicates/{kept}/{gone}"
    cataloguer.post(
        path, data=dict(form_with(page(cataloguer, path), "Merge").form_values(), do="merge")
    )
    survivor = held(desk_library, "TH2020000002")
    assert (survivor.id, len(survivor.copies), survivor.abstracts[0].value) == (
        kept,
        2,
        "Shade helps.",
    )
    assert public.get(f"/records/{gone}/card").location == f"/records/{kept}/card"
    assert public.get(f"/api/v1/records/{gone}", follow_redirects=True).json["id"] == kept
    desk_library.catalog.load([batch(other, name="other.dat")])
    assert listed(cataloguer) == 0 and desk_library.searcher().record(gone) is None

    submit(
        cataloguer, sheet(cataloguer, f"/desk/records/{kept}"), do="public", **{"M610.": "2 tables"}
    )
    submit(cataloguer, form_with(page(cataloguer, "/desk/duplicates"), "Undo the merge"))
    one, two = (desk_library.searcher().record(id) for id in (kept, gone))
    assert (one.copies, one.abstracts, one.work.notes[0].value) == (
        before[0].copies,
        [],
        "2 tables",
    )
    assert (two.abstracts, two.relations) == (before[1].abstracts, [])


def test_a_pair_marked_as_different_is_remembered(desk_library, cataloguer, twins, run_opac):
    assert TITLE in run_opac("duplicates", "--catalog", desk_library.folder).stdout
    cataloguer.post("/desk/duplicates/{}/{}".format(*twins[0]), data={"do": "different"})
    assert (
        listed(cataloguer) == 0
        and TITLE not in run_opac("duplicates", "--catalog", desk_library.folder).stdout
    )
    submit(cataloguer, form_with(page(cataloguer, "/desk/duplicates"), "Take the mark off"))
    assert listed(cataloguer) == 1


@pytest.mark.parametrize(
    ("action", "end", "status", "months"),
    [
        ("complete", "2564-06", "completed", "18"),
        ("extend", f"{date.today().year + 1}-12", "ongoing", None),
        ("extend", "2021-06", "unconfirmed", "12"),
        ("complete", "2019-06", "unconfirmed", "12"),
        ("complete", "soon", "unconfirmed", "12"),
    ],
)
def test_an_overdue_project_is_settled_in_a_step(make_library, action, end, status, months):
    library = make_library(
        project(TITLE, "ID202000001", year=2020, project=Project(start="202001", months="12"))
    )
    client = logged_in(site(library))
    listing = page(client, "/desk/projects")
    assert "Overdue since December 2020" in texts(listing, "#projects")[0]
    after = submit(client, form_with(listing, "It is completed"), do=action, end=end)
    record = held(library, "ID202000001")
    assert project_status(record) == status and months in (None, record.project.months)
    assert (
        bool(after.cssselect("#projects"))
        == bool(after.cssselect(".notice.error"))
        == (status == "unconfirmed")
    )


def offer(client, address="127.0.0.1", **headers):
    form = {
        "title": TITLE,
        "text": "We grow them.",
        "name": "Contoh, S.",
        "institution": "Balai",
        "email": "s@example.org",
    }
    return client.post(
        "/overlap/offer", data=form, environ_base={"REMOTE_ADDR": address}, headers=headers
    ).status_code


def test_offers_need_the_setting(desk_app):
    client = desk_app.test_client()
    assert (
        offer(client) == 404
        and "/overlap/offer" not in client.post("/overlap", data={"text": TITLE}).text
    )


def test_an_offer_waits_hidden_under_a_rate_limit_and_a_cap(desk_library):
    app = site(desk_library, project_offers=True, offers_an_hour=2, max_offers=3)
    client = app.test_client()
    report = lxml.html.fromstring(client.post("/overlap", data={"text": TITLE}).text)
    assert (
        submit(client, report.get_element_by_id("offer")).get_element_by_id("title").text == TITLE
    )
    assert offer(client, Origin="http://elsewhere.example") == 200
    assert [offer(client) for _ in range(3)] == [201, 201, 429]
    assert [offer(client, "127.0.0.2") for _ in range(2)] == [201, 503]
    assert client.get("/api/v1/search?q=zebrawood").json["total"] == 0
    staff = logged_in(app)
    path = page(staff, "/desk").cssselect("#drafts h3 a")[0].get("href")
    submit(
        staff,
        submit(staff, sheet(staff, path), 409, do="public").get_element_by_id("sheet"),
        do="public",
    )
    (hit,) = client.get("/api/v1/search?q=zebrawood").json["hits"]
    assert hit["numbers"] and "s@example.org" not in client.get(f"/api/v1/records/{hit['id']}").text


def test_a_scheme_file_that_was_loaded_gives_a_sheet(desk_library, cataloguer, cases, tmp_path):
    (path := tmp_path / "own.toml").write_text('name = "rak"\nextends = "agrin"\n')
    desk_library.catalog.load(batches([cases / "agrin.iso"], desk_library.read_options(str(path))))
    assert "120." in sheet(cataloguer, "/desk/new/own-rak").fields


def test_a_private_note_stays_private_through_an_edit_and_a_merge(
    desk_app, desk_library, cataloguer, article, tmp_path
):
    (path := tmp_path / "shelf.mrk").write_text(
        "=LDR  00000nam a2200000 a 4500\n=245  10$aBertanam kayu zebra\n"
        "=590  \\\\$aHadiah rahasiastaf\n=701  \\\\$aHarga rahasiastaf\n=952  \\\\$grahasiastaf\n"
    )
    desk_library.catalog.load(batches([path]))
    public = desk_app.test_client()
    book = public.get("/api/v1/search?q=bertanam+zebra").json["hits"][0]["id"]
    submit(
        cataloguer,
        sheet(cataloguer, f"/desk/records/{book}"),
        do="public",
        **{"245.a": "Kayu zebra"},
    )
    assert "rahasiastaf" not in public.get(f"/api/v1/records/{book}").text
    merging = f"/desk/duplicates/{article[-16:]}/{book}"
    cataloguer.post(
        merging, data=dict(form_with(page(cataloguer, merging), "Merge").form_values(), do="merge")
    )
    assert "rahasiastaf" in str(desk_library.catalog.editor.held(article[-16:]).record)
    assert "rahasiastaf" not in public.get(f"/api/v1/records/{article[-16:]}").text
