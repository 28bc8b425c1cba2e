"""Files that hold no catalogue records as they are: what each is, and what to load instead."""

import re

from indexer.common.i18n import N_
from indexer.intake.containers.text import head_text
from indexer.intake.source import Source

_BINARY = {
    rb"%PDF": N_("a PDF document; load the spreadsheet or the export that it was printed from"),
    rb"(?s)MZ.{0,60}\x00": N_("a program"),
    rb"\xff\xd8\xff|\x89PNG|GIF8|II\*\x00|MM\x00\*": N_("a picture"),
    rb"\xd0\xcf\x11\xe0|\{\\rtf|PK\x03\x04": N_(
        "a document; if it holds a table, copy that into a spreadsheet"
    ),
    rb"Rar!|7z\xbc\xaf|BZh|\xfd7zXZ|\x60\xea": N_(
        "an archive that is not zip, tar or gzip; unpack it"
    ),
    rb"\x00\x01\x00\x00Standard (?:Jet|ACE)": N_("an Access database; export it as a spreadsheet"),
    rb"SQLite format 3": N_(
        "a program's own database; export the records from that program as RIS, BibTeX or CSV"
    ),
}
_TEXT = {
    r"(?s)\A\s*<\?xml.{0,600}urn:schemas-microsoft-com:office:spreadsheet": N_(
        "a workbook in Excel's old XML format; open it, and save it as XLSX"
    ),
    r"(?is)\A\s*(?:<\?xml[^<>]*>\s*)?(?:<!--.{0,500}?-->\s*){0,5}"
    r"<(?:!doctype html|html|head|body|meta|link|style|script|table|div|center|h\d|p)[\s>]": N_(
        "a web page; use the site's export to CSV, RIS or BibTeX, "
        "or open its table in a spreadsheet program and save that as XLSX"
    ),
    r"(?im)\A\s*-- (?:\w+ ){1,2}(?:SQL |database )?dump"
    r"|^ *(?:INSERT|REPLACE)(?: IGNORE)? INTO [`\"\[]?[\w.`\"\]]+\s*(?:\([`\"\[\w]|VALUES)"
    r"|^ *CREATE TABLE (?:IF NOT EXISTS )?[`\"\[]?[\w.`\"\]]+\s*\(": N_(
        "a SQL dump; export the records from the program itself, "
        "as CSV, MARC or MODS (in SLiMS: Bibliography, Data Export)"
    ),
    r'\A\s*(?:\[\s*)?\{\s*"[^"\n]+"\s*:': N_("JSON; export the records as RIS, BibTeX or CSV"),
    r"(?m)\A\s*<\?php|\A#!/|^\\documentclass": N_("the source of a program or a document"),
}


def foreign_kind(source: Source) -> str:
    """A message that is still to be translated; empty if the file is of no such kind."""
    if kind := next((kind for sign, kind in _BINARY.items() if re.match(sign, source.head)), ""):
        return kind
    head = head_text(source).replace("\r", "\n")
    return next((kind for sign, kind in _TEXT.items() if re.search(sign, head)), "")
