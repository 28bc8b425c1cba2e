"""Giving a record the next free TRN, CARIS or TAB number. The caller holds the write lock."""

import re
from datetime import date

from analyzers.dates import ERA_OFFSET
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.model import Number, Record
from indexer.model.numbers import CENTRE, Shape, following, number_key, record_number, shape_of
from indexer.store.database import Store

_GIVEN_NOTE = "last number "  # an undo may take a record's keys away, but never this


def next_number(store: Store, record: Record, sequence: str) -> Number:
    """`sequence` is a centre (ID), a sub-centre (ID1), TAB, or TAB with a centre (TAB0001)."""
    first = _first(record, number_key(sequence), date.today().year)
    if first is None:
        cause = _("%(sequence)s is not a sequence of numbers; give one such as ID, TH or TAB.")
        raise BadRequest(cause % {"sequence": repr(sequence[:40])})
    start = f"{record.kind}:{first.series}"
    # A key with the highest serial of each length. Sub-centres have series of their own.
    highest = store.execute(
        "SELECT max(key) FROM keys WHERE key > ?1 AND key < ?1 || ':'"
        " AND substr(key, length(?1) + 1) NOT GLOB '*[^0-9]*'"
        " GROUP BY length(key), substr(key, length(?1) + 1, 1)",
        (start,),
    )
    keys = [store.note(_GIVEN_NOTE + start), *(key.partition(":")[2] for (key,) in highest)]
    used = [shape for shape in map(shape_of, keys) if shape and shape.series == first.series]
    value = following(used)[1] if used else first.stem + first.serial
    if not value:
        raise BadRequest(_("The sequence %(sequence)s has no number left.", sequence=first.series))
    store.set_note(_GIVEN_NOTE + start, value)
    return Number("tab", value) if first.type == "tab" else record_number(value, record.kind)


def _first(record: Record, prefix: str, year: int) -> Shape | None:
    if re.fullmatch(r"TAB(?:[0-9]{4})?", prefix):
        # The Thai centre counts books under 0000 and journal articles under 0001.
        centre = prefix[3:] or ("0001" if record.levels == "AS" else "0000")
        return Shape("tab", "TAB", "0001", str(year + ERA_OFFSET), centre)
    if not re.fullmatch(f"{CENTRE}[0-9A-Z]?", prefix):
        return None
    centre = prefix[2:] or ("" if record.kind == "project" else "0")
    first = Shape("trn", prefix[:2], "00001", str(year), centre)
    return None if record_number(first.stem + first.serial, record.kind).type == "local" else first
