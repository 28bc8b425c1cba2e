"""Which sheets a library has, which one suits a record, and how a new sheet may begin."""

import re
from collections.abc import Iterable

from analyzers.languages.thai.spelling import has_thai
from indexer.common.i18n import _
from indexer.intake.schemes.scheme_file import Table, built_in
from indexer.model import Record
from opac.sheets.indomarc import IndomarcSheet
from opac.sheets.sheet import Sheet, Values
from opac.sheets.tabled import TabledSheet, agris_table

NUMBERS = ("trn", "tab", "caris")  # the elements that a sequence fills in

_OWN_TO_A_RECORD = (*NUMBERS, "rn", "other_number", "id", "project_code", "doi", "url", "barcode")
_OF_THE_ISSUE = ("type", "levels", "databases", "content_type", "call_number")
_PAGES = re.compile(r"(?i)((?:\bpp?|\bhal|\bhlm)\.|หน้า).*")


def sheets(own: Iterable[Table] = ()) -> dict[str, Sheet]:
    """In the reader's language. `own` are the library's scheme files."""
    table, keys = agris_table()
    found = [
        TabledSheet("agris", _("AGRIS input sheet"), table, "ID", keys),
        TabledSheet("caris", _("CARIS: a research project"), built_in("caris"), "ID"),
        TabledSheet("thai", _("Thai AGRIS Centre: AGRIS, TAB and IBIC"), built_in("thai"), "TAB"),
        IndomarcSheet(),
        *(TabledSheet(f"own-{table.name}", table.name, table) for table in own),
    ]
    return {sheet.name: sheet for sheet in found}


def sheet_for(record: Record, known: dict[str, Sheet]) -> Sheet:
    if (own := known.get(f"own-{record.scheme}")) and own.kind == record.kind:
        return own
    if record.kind == "project":
        return known["caris"]
    if record.scheme in ("marc", "indomarc-isis", "slims", "inlislite"):
        return known["indomarc"]
    thai = any(has_thai(title.value) for title in record.work.titles)
    return known["thai" if thai or record.scheme == "thai" else "agris"]


def as_copy(sheet: Sheet, values: Values) -> Values:
    own = {box.key for box in sheet.boxes if box.element in _OWN_TO_A_RECORD}
    return {key: rows for key, rows in values.items() if key not in own}


def as_next_part(sheet: Sheet, values: Values) -> Values:
    """For the next article of an issue, or chapter of a book: the whole, without the pages."""
    kept: Values = {}
    for box in sheet.boxes:
        of_whole = box.section in ("M", "S") or box.element in (*_OF_THE_ISSUE, "host")
        if of_whole and box.key in values and box.element not in ("pages", "url"):
            kept[box.key] = values[box.key]
            if (box.section, box.element) == ("S", "collation"):
                kept[box.key] = [{"": _PAGES.sub(r"\1 ", row[""])} for row in values[box.key]]
    return kept
