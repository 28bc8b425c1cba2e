"""The list of formats, and which of them a file is in."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePath

from indexer.common.errors import BadRequest, UnreadableFile
from indexer.common.i18n import N_, _
from indexer.intake.containers import isis, iso2709
from indexer.intake.containers.encodings import encoding_name
from indexer.intake.containers.text import is_text
from indexer.intake.containers.xml import opening_tags
from indexer.intake.declarations import Format, Scheme
from indexer.intake.foreign import foreign_kind
from indexer.intake.schemes import (
    agris_ap,
    bibtex,
    dspace,
    dublin_core,
    endnote,
    eprints,
    marc,
    mods,
    oai,
    pubmed,
    ris,
    web_of_science,
)
from indexer.intake.schemes.marc import indomarc
from indexer.intake.schemes.spreadsheet import inlislite, plain, scopus, slims, slims_items, zotero
from indexer.intake.schemes.spreadsheet.columns import column_names, columns_of
from indexer.intake.sheet_files import csv_format, workbook_format
from indexer.intake.source import AUTOMATIC, IGNORE, Corrections, ReadOptions, Source
from indexer.intake.tagged_files import INPUT_SHEETS, PRINTOUT, TABLES, own_table, tagged_format
from indexer.model import Record

# Schemes that share their containers. Of two that fit a sheet equally well, the first reads it.
TAGGED = [*TABLES, marc.SCHEME, indomarc.SCHEME]
SHEETS = [
    inlislite.SCHEME,
    slims_items.SCHEME,
    slims.SCHEME,
    zotero.SCHEME,
    scopus.SCHEME,
    web_of_science.SCHEME,
    dspace.SCHEME,
    plain.SCHEME,
]

# The first that recognises a file reads it. Almost any text can be taken for CSV, so it is last.
FORMATS = [
    oai.FORMAT,
    agris_ap.FORMAT,
    mods.FORMAT,
    eprints.FORMAT,
    dspace.FORMAT,
    endnote.XML,
    pubmed.XML,
    dublin_core.FORMAT,
    tagged_format(
        "CDS/ISIS master file", isis.is_master, isis.read_master, TAGGED, update_files=False
    ),
    tagged_format("ISO 2709", iso2709.is_iso2709, iso2709.read_iso2709, TAGGED),
    tagged_format("!ID text", isis.is_id_text, isis.read_id_text, TAGGED),
    INPUT_SHEETS,
    PRINTOUT,
    marc.MARCXML,
    marc.MRK,
    ris.FORMAT,
    pubmed.FORMAT,
    web_of_science.FORMAT,
    endnote.TAGGED,
    bibtex.FORMAT,
    workbook_format(SHEETS),
    csv_format(SHEETS),
]


def format_of(source: Source) -> Format | None:
    return next((one for one in FORMATS if one.recognise(source)), None)


@cache
def schemes() -> dict[str, Scheme]:
    return {scheme.name: scheme for one in FORMATS for scheme in one.schemes}


def scheme_of(record: Record) -> Scheme | None:
    """None for a library's own scheme, and for a record that came from no file."""
    scheme = schemes().get(record.scheme)
    # A library may have called its own scheme "marc" or "slims", but its tags are all numbers.
    return None if scheme and not scheme.numeric_tags and has_numeric_tags(record) else scheme


def has_numeric_tags(record: Record) -> bool:
    return bool(record.source) and all(field.tag.isdecimal() for field in record.source)


def checked(options: ReadOptions) -> ReadOptions:
    """With the profile settled. A mistyped option is refused before anything is read."""
    if options.encoding:
        encoding_name(options.encoding)
    options = replace(options, corrections=_checked_corrections(options.corrections))
    if not options.profile:
        return options
    if options.profile.lower() in schemes():
        return replace(options, profile=options.profile.lower())
    saved = (options.starter_folder or Path()) / f"{options.profile.removesuffix('.toml')}.toml"
    for path in filter(Path.is_file, (Path(options.profile), saved)):
        options = replace(options, scheme_file=path)
        own_table(options)
        return options
    raise BadRequest(
        _(
            "--profile %(name)s: neither a scheme file nor one of %(names)s",
            name=options.profile,
            names=", ".join(schemes()),
        )
    )


def _checked_corrections(given: Corrections) -> Corrections:
    """A column may be named by any of its headers, in any of the languages."""
    known = [*column_names(), IGNORE, AUTOMATIC] if given.columns else []
    columns = {}
    for header, name in given.columns.items():
        columns[header] = name.lower() if name.lower() in known else columns_of([name])[0]
        if not columns[header]:
            raise BadRequest(
                _(
                    "--map %(header)s=%(name)s: the field must be one of %(names)s",
                    header=header,
                    name=name,
                    names=", ".join(known),
                )
            )
    return Corrections(columns, given.kind, given.dates)


# Files that are in none of the formats.

# What CDS/ISIS keeps beside a master file.
_COMPANION = re.compile(
    r"\.(xrf|fdt|i[fy]p|cnt|[ln]0[12]|l[ynk][12]|pft|fst|fmt|stw|any|val|par|srt|hit)"
)
_OLD_COPIES = (".bak", ".bkp")
_READ = N_(
    "ISO 2709, CDS/ISIS master files and !ID text, AGRIS input sheets, CARIS printouts, "
    "AGRIS AP, Dublin Core, MODS, EPrints and DSpace XML, MARC, RIS, BibTeX, EndNote, "
    "Web of Science, PubMed and spreadsheets"
)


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


def last_resort(source: Source) -> Format:
    """For a file that was asked for by name: the format that --profile implies, or a refusal."""
    if is_text(source) and not opening_tags(source) and not _kind(source):
        asked = schemes().get(source.options.profile or "")
        named = [one for one in FORMATS if one.by_profile and asked in one.schemes]
        if found := named or [one for one in FORMATS if one.last_resort]:
            return found[0]
    raise _unrecognised(source)


def _unrecognised(source: Source) -> UnreadableFile:
    if kind := _kind(source):
        return source.unreadable(_("not a file of catalogue records, but %(kind)s", kind=_(kind)))
    if not source.head.strip(b" \t\r\n\x1a\xef\xbb\xbf\xff\xfe\x00"):
        return source.unreadable(_("the file is empty"))
    if tags := opening_tags(source):
        root = tags[0].rpartition("}")[2]
        cause = _("XML whose root is <%(root)s>, with no record of a known kind", root=root)
        hint = _("export the records as MODS, MARCXML, Dublin Core, RIS or CSV")
        if root == "RDF":
            hint += "; " + _("a vocabulary goes to `opac thesaurus load`")
        return source.unreadable(f"{cause}; {hint}")
    return source.unreadable(
        _("not in a known format. These are read: %(formats)s", formats=_(_READ))
    )


def _kind(source: Source) -> str:
    if _COMPANION.fullmatch(suffix(source.name)):
        return N_("a part of a CDS/ISIS database; load the .mst file, or the whole folder")
    return foreign_kind(source)
