"""The text of a proposal's file: Word, PDF or plain. Nothing is written to disk."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import IO, NamedTuple

from lxml import etree

from indexer.common.errors import CatalogError, UnreadableFile
from indexer.common.i18n import N_, _
from indexer.index.workers import in_worker
from indexer.intake import ReadOptions
from indexer.intake.containers.text import is_text, lines
from indexer.intake.source import Source
from opac.overlap.summaries import Excerpt, excerpt_of
from opac.settings import Settings

PAGES = 20  # of a PDF; a title and a summary stand at the front

_SECONDS = 15  # for a PDF
_CHARACTERS = 150_000  # that are read
_FEWEST_LETTERS = 20  # on a page that is more than a picture with a stamp
_LARGEST_XML = 50_000_000  # bytes, unpacked
_OLE = b"\xd0\xcf\x11\xe0"  # Word before 2007, and any Word file with a password
_LOCKED = N_("The file is locked with a password. Save a copy without one, or paste the text.")
_SCAN = N_("The file holds pictures but no text, as a scan does. Type the title and the summary.")
_DAMAGED = N_("The file is damaged or cut short. Save it again, or paste the text.")
_SLOW = N_("The file takes too long to read. Paste the title and the summary.")
_OTHER = N_("This is not a .docx, .pdf or plain text file. Save it as one, or paste the text.")


class Upload(NamedTuple):
    excerpt: Excerpt
    notices: list[str]  # such as a doubt about the encoding


class _Refused(Exception):
    """Its argument is a message that is not yet translated."""


def read_upload(data: bytes, name: str, settings: Settings, options: ReadOptions) -> Upload:
    """`data` need hold only one byte more than the limit."""
    if len(data) > settings.max_proposal_bytes:
        raise UnreadableFile(f"{name}: {too_large(settings)}")
    source = Source.of_bytes(data, name, options)
    try:
        if data.startswith(b"PK"):
            return Upload(excerpt_of(_word_lines(data), settings.max_proposal_length), [])
        if b"%PDF-" in data[:1024]:
            return Upload(excerpt_of(_pdf_lines(data), settings.max_proposal_length), [])
        if data.startswith(_OLE) and "EncryptedPackage".encode("utf-16-le") in data:
            raise _Refused(_LOCKED)
        if data.startswith((b"\xff\xd8\xff", b"\x89PNG", b"II*\0", b"MM\0*")):
            raise _Refused(_SCAN)
        if data.startswith((_OLE, b"{\\rtf")) or (len(data) > 4 and not is_text(source)):
            raise _Refused(_OTHER)
    except _Refused as refusal:
        raise UnreadableFile(f"{name}: {_(refusal.args[0])}") from None
    text = "".join(lines(source))
    notices = [f"{notice.where}: {notice.message}" for notice in source.notices]
    return Upload(Excerpt(text, "text"), notices)


def too_large(settings: Settings) -> str:
    megabytes = f"{settings.max_proposal_bytes / 1e6:g}"
    message = _("The file is larger than %(limit)s MB. Paste the title and the summary.")
    return message % {"limit": megabytes}


def _word_lines(data: bytes) -> list[str]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            names = [one for one in package.namelist() if one.startswith("word/document")]
            if not names:
                raise _Refused(_OTHER)
            member = package.getinfo(min(names, key=len))
            if member.flag_bits & 1:
                raise _Refused(_LOCKED)
            if member.file_size > _LARGEST_XML:
                raise _Refused(_SLOW)
            with package.open(member) as xml:
                found = _up_to_limit(_paragraphs(xml))
            pictured = any(one.startswith("word/media/") for one in package.namelist())
    except (zipfile.BadZipFile, zlib.error, etree.LxmlError, EOFError, ValueError, RuntimeError):
        raise _Refused(_DAMAGED) from None
    if pictured and not any(map(str.strip, found)):
        raise _Refused(_SCAN)
    return found


def _paragraphs(xml: IO[bytes]) -> Iterator[str]:
    """In tables and text boxes too. Deleted text and field codes have other tags."""
    for _event, paragraph in etree.iterparse(xml, tag="{*}p", resolve_entities=False):
        # A text box is stored twice, once for older programs.
        if next(paragraph.iterancestors("{*}Fallback"), None) is None:
            parts = paragraph.iterfind(".//{*}r/*")
            text = "".join(_word_text(part) for part in parts)
            yield from text.split("\n")
        paragraph.clear()


def _word_text(part: etree._Element) -> str:
    name = etree.QName(part).localname
    marks = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
    return (part.text or "") if name == "t" else marks.get(name, "")


def _up_to_limit(paragraphs: Iterator[str]) -> list[str]:
    found, size = [], 0
    while size < _CHARACTERS and (paragraph := next(paragraphs, None)) is not None:
        found.append(paragraph[:_CHARACTERS])
        size += len(paragraph) + 1
    return found


def _pdf_lines(data: bytes) -> list[str]:
    """In a process of its own: PDFium is not safe between threads, and a file can stall it."""
    try:
        pages = in_worker(_pdf_pages, data, _SECONDS)
    except CatalogError:
        raise _Refused(_SLOW) from None
    if all(sum(map(str.isalpha, page)) < _FEWEST_LETTERS for page in pages):
        raise _Refused(_SCAN)
    # PDFium marks a hyphen at the end of a line.
    text = "\n\n".join(pages).replace("\ufffe", "").replace("\x02", "")
    return _up_to_limit(iter(text.splitlines()))


def _pdf_pages(data: bytes) -> list[str]:
    import pypdfium2 as pdfium

    try:
        pages = islice(pdfium.PdfDocument(data), PAGES)
        return [page.get_textpage().get_text_range()[:_CHARACTERS] for page in pages]
    except pdfium.PdfiumError as error:
        locked = "password" in str(error).lower() or "security" in str(error).lower()
        raise _Refused(_LOCKED if locked else _DAMAGED) from None
