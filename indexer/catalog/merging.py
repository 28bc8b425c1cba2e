"""Settling a pair of duplicates: merging them, taking that back, or finding them different."""

from collections.abc import Mapping
from typing import Literal

from msgspec.structs import replace

from indexer.catalog.editing import Editor, Held, by_hand
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.intake.privacy import with_private
from indexer.model import Field, Record, Relation
from indexer.model.differences import differing, fields_of, joined, with_fields
from indexer.model.numbers import IDENTIFYING, number_key
from indexer.model.three_way import with_change
from indexer.store.database import now

Choice = Literal["keep", "take", "both"]

_NOT_MERGED = ("state", "scheme", "kind")
_ADDED_UP = ("copies", "urls", "call_numbers", "descriptors", "databases", "numbers", "unmapped")


def usual_choices(survivor: Record, other: Record) -> dict[str, Choice]:
    """For each field that differs: gaps are filled, and holdings and subjects add up."""
    ours, theirs = fields_of(survivor), fields_of(_as_giver(other, survivor))
    return {
        path: "take"
        if path not in ours
        else "both"
        if path in _ADDED_UP and path in theirs
        else "keep"
        for path in differing(survivor, _as_giver(other, survivor))
        if path not in _NOT_MERGED
    }


def merge(
    editor: Editor,
    survivor: tuple[str, str],
    other: tuple[str, str],
    choices: Mapping[str, str],
    author: str,
) -> Held:
    """Each record is given as its id and the version that was compared."""
    with editor.changing(author) as change:
        kept, gone = change.row(*survivor), change.row(*other)
        ours, theirs = kept.record(), gone.record()
        shown = {kept.state, gone.state} <= {"public", "draft"}
        if kept.id == gone.id or not shown or ours.kind != theirs.kind:
            raise BadRequest(_("Only two different records of one kind, both held, can be merged."))
        chosen = {
            path: choices.get(path, usual) for path, usual in usual_choices(ours, theirs).items()
        }
        giver = _as_giver(theirs, ours)
        record = with_fields(ours, giver, [path for path in chosen if chosen[path] == "take"])
        record = joined(record, giver, [path for path in chosen if chosen[path] == "both"])
        # Its own record numbers are never given up, and what was public stays so.
        own = [n for n in ours.numbers if n.type in IDENTIFYING and n not in record.numbers]
        state = "public" if gone.state == "public" else ours.state
        record = replace(record, numbers=own + record.numbers, state=state)
        change.check(record, ours)
        number = next((n.value for n in own + record.numbers if n.type in IDENTIFYING), "")
        link = Relation("replaced_by", number, kept.id)
        retired = replace(theirs, state="replaced", relations=[*theirs.relations, link])
        change.write(by_hand(gone, retired), gone, "merge", kept.id)
        row = by_hand(kept, replace(record, edited=True)) if record != ours else kept
        return change.write(row, kept, "merge", gone.id)


def unmerge(editor: Editor, merged_id: str, author: str) -> None:
    """Brings the record back. The survivor loses what it took, and keeps its later changes."""
    with editor.changing(author) as change:
        gone = change.row(merged_id)
        last = next((one for one in change.versions.of(gone) if one.changed), None)
        if last is None or last.action != "merge" or gone.state != "replaced":
            raise BadRequest(_("This record is not merged into another."))
        restored = gone.holding(last.before.record())._replace(by_hand=last.before.by_hand)
        change.write(restored, gone, "unmerge", last.detail)
        kept = change.row(last.detail)
        for version in change.versions.of(kept):
            if version.detail == gone.id and version.action == "unmerge":
                break
            if version.detail == gone.id and version.action == "merge":
                record = with_change(kept.record(), version.after.record(), version.before.record())
                untouched = version.after.digest == kept.digest
                row = kept.holding(
                    version.before.record() if untouched else replace(record, edited=True)
                )
                row = row._replace(by_hand=version.before.by_hand or not untouched)
                change.write(row, kept, "unmerge", gone.id)
                break


def merged_records(editor: Editor, limit: int) -> list[Held]:
    """Those that were merged into another, the latest first."""
    query = (
        "SELECT id FROM versions JOIN records ON records.number = record WHERE action = 'merge'"
        " AND load IS NULL AND state = 'replaced' GROUP BY id"
        " ORDER BY max(versions.number) DESC LIMIT ?"
    )
    with editor.reading() as store:
        ids = [id for (id,) in store.execute(query, (limit,))]
    return list(filter(None, map(editor.held, ids)))


def mark_different(
    editor: Editor, ids: tuple[str, str], author: str, *, different: bool = True
) -> None:
    with editor.changing(author) as change:
        pair = sorted(change.row(one).id for one in ids)
        change.store.execute("DELETE FROM different WHERE one = ? AND other = ?", pair)
        if different:
            change.store.execute(
                "INSERT INTO different VALUES (?, ?, ?, ?)", (*pair, now(), author)
            )


def different_pairs(editor: Editor) -> set[frozenset[str]]:
    with editor.reading() as store:
        return set(map(frozenset, store.execute("SELECT one, other FROM different")))


def _as_giver(record: Record, survivor: Record) -> Record:
    """Its record numbers stay with it, and lead to the survivor from there.

    What is private in it must stay so under the survivor's scheme, whose tags mean other things.
    """
    whole, known = with_private(record), {number_key(one.value): one for one in survivor.numbers}
    numbers = (one for one in whole.numbers if one.type not in (*IDENTIFYING, "local"))
    return replace(
        whole,
        numbers=[known.get(number_key(one.value), one) for one in numbers],
        unmapped=[Field(f"merged {one.tag}", one.value) for one in whole.unmapped],
    )
