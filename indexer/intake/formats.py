"""Which format a file is in, by its content."""

import re
from functools import cache
from pathlib import PurePath

from indexer.common.errors import UnreadableFile
from indexer.common.i18n import N_, _
from indexer.intake.containers.text import is_text
from indexer.intake.containers.xml import opening_tags
from indexer.intake.plugins import added_formats
from indexer.intake.schemes import agris_ap, dublin_core, oai
from indexer.intake.source import Format, Source
from indexer.intake.tagged_files import ID_TEXT, ISO_2709, MASTER, PRINTOUT, SHEETS

# What CDS/ISIS keeps beside a master file.
_COMPANION = re.compile(
    r"\.(xrf|fdt|i[fy]p|cnt|[ln]0[12]|l[ynk][12]|pft|fst|fmt|stw|any|val|par|srt|hit)"
)
_OLD_COPIES = (".bak", ".bkp")
_OTHER_KINDS = {
    rb"%PDF": N_("a PDF document"),
    rb"MZ": N_("a program"),
    rb"\xff\xd8\xff|\x89PNG|GIF8|II\*\x00|MM\x00\*": N_("a picture"),
    rb"\xd0\xcf\x11\xe0|\{\\rtf|PK\x03\x04": N_("a document"),
    rb"Rar!|7z\xbc\xaf|BZh|\xfd7zXZ|\x60\xea": N_(
        "an archive that is not zip, tar or gzip; unpack it"
    ),
    rb"\x00\x01\x00\x00Standard (?:Jet|ACE)": N_("an Access database; export it as a spreadsheet"),
}
_READ = N_(
    "ISO 2709, CDS/ISIS master files and !ID text, AGRIS input sheets, CARIS printouts, "
    "AGRIS AP and Dublin Core XML, MARC, RIS and spreadsheets"
)


@cache
def _formats() -> list[Format]:
    xml = [oai.FORMAT, agris_ap.FORMAT, dublin_core.FORMAT]
    return [*xml, MASTER, ISO_2709, ID_TEXT, SHEETS, PRINTOUT, *added_formats()]


def suffix(name: str) -> str:
    return PurePath(name).suffix.lower()


def is_stray(source: Source) -> bool:
    """Whether a file met in a folder or an archive can be passed over by its name alone."""
    name = source.name.replace("\\", "/").rpartition(": ")[2]
    hidden = name.rpartition("/")[2].startswith(("._", "~$")) or "__MACOSX/" in name
    extension = suffix(name.removesuffix(".gz"))
    return hidden or extension in _OLD_COPIES or bool(_COMPANION.fullmatch(extension))


def is_used_by_master(source: Source) -> bool:
    return suffix(source.name) in (".xrf", ".fdt") and source.sibling("mst") is not None


def format_of(source: Source) -> Format | None:
    return next((one for one in _formats() if one.recognise(source)), None)


def last_resort(source: Source) -> Format:
    """For a file that was asked for by name: the format that --profile implies, or a refusal."""
    if is_text(source) and not opening_tags(source) and not _kind(source):
        named = [one for one in _formats() if source.options.profile in one.profiles]
        if found := named or [one for one in _formats() if one.last_resort]:
            return found[0]
    raise unrecognised(source)


def unrecognised(source: Source) -> UnreadableFile:
    if kind := _kind(source):
        return source.unreadable(_("not a file of catalogue records, but %(kind)s", kind=_(kind)))
    if not source.head.strip(b" \t\r\n\x1a\xef\xbb\xbf\xff\xfe\x00"):
        return source.unreadable(_("the file is empty"))
    if tags := opening_tags(source):
        root = tags[0].rpartition("}")[2]
        cause = _(
            "XML whose root is <%(root)s>, with no AGRIS AP, Dublin Core or MARCXML record",
            root=root,
        )
        hint = _("a vocabulary goes to `opac thesaurus load`")
        return source.unreadable(f"{cause}; {hint}" if root == "RDF" else cause)
    return source.unreadable(
        _("not in a known format. These are read: %(formats)s", formats=_(_READ))
    )


def _kind(source: Source) -> str:
    if _COMPANION.fullmatch(suffix(source.name)):
        return N_("a part of a CDS/ISIS database; load the .mst file, or the whole folder")
    return next((kind for sign, kind in _OTHER_KINDS.items() if re.match(sign, source.head)), "")
