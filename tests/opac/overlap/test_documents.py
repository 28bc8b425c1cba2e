"""Proposals as files. The texts are made up; python-docx, Chromium and pypdf write the files."""

import io
import json
import zipfile

import docx
import pypdf
import pytest
from lxml import html

from opac.overlap import documents
from opac.overlap.summaries import excerpt_of
from opac.web import create_app

TITLE = "Ketahanan varietas padi terhadap wereng cokelat di lahan rawa pasang surut Kalimantan"
SUMMARY = "Wereng cokelat merusak padi tiap musim. Kami menguji ketahanan dua puluh varietas."
THAI_TITLE = "ความต้านทานของพันธุ์ข้าวต่อเพลี้ยกระโดดสีน้ำตาล"
THAI_SUMMARY = "เพลี้ยกระโดดสีน้ำตาลทำลายข้าวทุกฤดู จึงทดสอบความต้านทานของข้าวยี่สิบพันธุ์"
FILLER = ["Anggaran perjalanan, honor dan sewa kendaraan dirinci pada lampiran."] * 400
COVER = ["PROPOSAL PENELITIAN", TITLE.upper(), "Oleh:", "Contoh Peneliti", "UNIVERSITAS CONTOH"]
LONG = [*COVER, "DAFTAR ISI", "RINGKASAN ........ ii", "RINGKASAN", SUMMARY, "BAB I", *FILLER]


def word_file(lines, table=()):
    document, file = docx.Document(), io.BytesIO()
    for row in table:
        for cell, text in zip(document.add_table(1, len(row)).rows[0].cells, row, strict=True):
            cell.text = text
    for line in lines:
        paragraph = document.add_paragraph(line[:7])
        paragraph.add_run(line[7:]).bold = True  # Word cuts a word into runs where it likes
    document.save(file)
    return file.getvalue()


def pdf_file(browser, body):
    page = browser.new_page()
    page.set_content(f'<body style="width: 22em">{body}')
    data = page.pdf()
    page.close()
    return data


def paragraphs(lines):
    return "".join(f"<p>{line}</p>" for line in lines)


@pytest.fixture
def send(sample_library):
    client = create_app(sample_library).test_client()

    def post(data, name="proposal.docx"):
        response = client.post("/overlap", data={"text": "", "file": (io.BytesIO(data), name)})
        return response.status_code, html.fromstring(response.text)

    return post


@pytest.mark.parametrize(
    ("lines", "text", "part"),
    [
        (LONG, f"{TITLE.upper()}\n{SUMMARY}", "summary"),
        (
            [
                "JUDUL",
                "Tuliskan judul maksimal 20 kata",
                TITLE,
                "RINGKASAN",
                "Ringkasan tidak lebih dari 300 kata",
                SUMMARY,
                "Kata kunci: padi; wereng",
                "PENDAHULUAN",
                *FILLER,
            ],
            f"{TITLE}\n{SUMMARY}\npadi; wereng",
            "summary",
        ),
        (
            [
                "แบบเสนอโครงการวิจัย",
                f"ชื่อโครงการวิจัย (ภาษาไทย) {THAI_TITLE}",
                "(ภาษาอังกฤษ) Rice",
                "6. วัตถุประสงค์ของโครงการวิจัย",
                THAI_SUMMARY[:20],
                THAI_SUMMARY[20:],
                "7. ขอบเขตของโครงการวิจัย",
                *FILLER,
            ],
            f"{THAI_TITLE}\n{THAI_SUMMARY}",
            "objectives",
        ),
        (
            [
                "Project title:",
                "Goats fed on",
                "cassava",
                "Leader: A. Example",
                f"Abstract: {SUMMARY}",
                "2. METHODS",
                *FILLER,
            ],
            f"Goats fed on cassava\n{SUMMARY}",
            "summary",
        ),
        (
            [*COVER, "1.1 Latar Belakang", SUMMARY, "2", "1.2 Rumusan Masalah", *FILLER],
            f"{TITLE.upper()}\n{SUMMARY}",
            "background",
        ),
        ([TITLE, SUMMARY], f"{TITLE}\n{SUMMARY}", "whole"),
    ],
    ids=["cover", "form", "Thai form", "labels", "no summary", "short"],
)
def test_the_title_and_the_summary_are_found(lines, text, part):
    assert excerpt_of(lines, 20_000) == (text, part)


def test_a_long_text_without_headings_gives_its_opening():
    text, part = excerpt_of([TITLE, "", SUMMARY, *FILLER], 20_000)
    assert part == "opening" and text.startswith(f"{TITLE}\n{SUMMARY}") and len(text) < 2_000


def test_a_word_file_on_the_page_shows_what_was_used_and_leaves_nothing(send, sample_library):
    status, page = send(
        word_file(["Ringkasan", f"{SUMMARY} rahasiaku", "BAB I", *FILLER], [("Judul", ":", TITLE)])
    )
    assert status == 200
    assert (
        page.cssselect("#text-used .proposal-text")[0].text_content()
        == f"{TITLE}\n{SUMMARY} rahasiaku"
    )
    assert "ID202200012" in page.cssselect("#projects .record-item")[0].text_content()
    files = [path for path in sample_library.folder.rglob("*") if path.is_file()]
    assert not any(b"rahasiaku" in path.read_bytes() for path in files)


@pytest.mark.parametrize(
    "lines",
    [LONG, [f"ชื่อโครงการ {THAI_TITLE}", "บทคัดย่อ", THAI_SUMMARY, "บทนำ", *FILLER]],
    ids=["id", "th"],
)
def test_a_pdf_on_the_command_line(browser, run_opac, sample_library, tmp_path, lines):
    (path := tmp_path / "proposal.pdf").write_bytes(pdf_file(browser, paragraphs(lines)))
    answer = json.loads(
        run_opac("overlap", path, "--json", "--catalog", sample_library.folder).stdout
    )
    assert (answer["part_used"], answer["text_used"].count("\n")) == ("summary", 1)
    assert "Anggaran" not in answer["text_used"]
    assert (answer["projects"][0]["numbers"][0], answer["level"]) == ("ID202200012", "likely")


def refusal(send, data):
    status, page = send(data)
    assert status == 400
    return page.get_element_by_id("refusal").text


def test_a_scan_and_a_locked_pdf_are_refused(browser, send):
    assert "scan" in refusal(send, pdf_file(browser, '<svg><rect width="99" height="99"/></svg> 1'))
    for password, refused in (("secret", True), ("", False)):
        writer, file = (
            pypdf.PdfWriter(io.BytesIO(pdf_file(browser, paragraphs([TITLE])))),
            io.BytesIO(),
        )
        writer.encrypt(password, owner_password="owner")
        writer.write(file)
        assert (
            "password" in refusal(send, file.getvalue())
            if refused
            else send(file.getvalue())[0] == 200
        )


def test_a_pdf_that_takes_too_long_is_given_up(browser, send, monkeypatch):
    monkeypatch.setattr(documents, "_SECONDS", 0.001)
    assert "too long" in refusal(send, pdf_file(browser, TITLE))


def zipped(name, data):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: word_file(LONG)[:5_000], "damaged"),
        (lambda: zipped("word/document.xml", "<a><p>"), "damaged"),
        (lambda: zipped("word/document.xml", " " * 60_000_000), "too long"),
        (lambda: zipped("xl/workbook.xml", "<a/>"), "not a .docx"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "not a .docx"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (lambda: b"\xff\xd8\xff\xe0" + bytes(99), "scan"),
        (lambda: word_file([]), "empty"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(send, make, cause):
    assert cause in refusal(send, make())


def test_only_an_upload_may_be_large(send, sample_library):
    assert send(word_file([TITLE]) + bytes(30_000))[0] == 200
    assert "20 MB" in refusal(send, bytes(20_000_001))
    status, page = send(bytes(22_000_000))
    assert status == 413 and "20 MB" in page.text_content()
    client = create_app(sample_library).test_client()
    assert client.post("/overlap", data={"text": "x" * 2_000_000}).status_code == 413
