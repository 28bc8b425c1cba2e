"""Filling in an input sheet: a new record, a copy, the next article, or a correction."""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from msgspec.structs import replace

from indexer.catalog.editing import Conflict, Held
from indexer.catalog.merging import different_pairs
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.intake.validation import Finding
from indexer.model import Record
from indexer.model.numbers import IDENTIFYING
from indexer.store.lock import Busy
from opac.overlap.duplicates.pairs import likely_duplicates
from opac.overlap.subjects import suggest_subjects, text_of
from opac.search.related import chief_number
from opac.sheets.choosing import NUMBERS, as_copy, as_next_part, sheet_for, sheets
from opac.sheets.sheet import Row, Sheet, Values
from opac.staff.database import StaffFile
from opac.web.context import language, library, searcher
from opac.web.desk.changes import Change, changes
from opac.web.desk.common import author, editor, held_record, refusal
from opac.web.responses import json_response

blueprint = Blueprint("sheets", __name__, url_prefix="/desk")

_MOST_ROWS = 500
_DRAFTS_COMPARED = 200


@dataclass
class Form:
    """A sheet as it is being filled in."""

    sheet: Sheet
    values: Values
    held: Held | None = None  # the version on which it rests
    sequence: str = ""
    theirs: list[Change] = field(default_factory=list)  # what somebody else changed meanwhile
    warned: bool = False  # of a likely duplicate, so the next save goes through

    def record(self) -> Record:
        if self.held:
            return self.sheet.applied(self.held.record, self.values, searcher().thesaurus)
        return replace(self.sheet.read(self.values).record, state="public")


def known_sheets() -> dict[str, Sheet]:
    return sheets(library().catalog.own_schemes())


@blueprint.route("/new/<name>", methods=["GET", "POST"])
def new(name: str) -> ResponseReturnValue:
    sheet = known_sheets().get(name) or abort(404)
    if request.method == "POST":
        return _posted(Form(sheet, _typed(sheet), None, request.form.get("sequence", "").strip()))
    values = sheet.defaults()
    for parameter, begun in (("copy", as_copy), ("after", as_next_part)):
        if source := request.args.get(parameter):
            values = begun(sheet, sheet.values_of(held_record(source).record, searcher().thesaurus))
    return _page(Form(sheet, values, None, _last_sequence(sheet)))


@blueprint.route("/records/<record_id>", methods=["GET", "POST"])
def edit(record_id: str) -> ResponseReturnValue:
    held, known = held_record(record_id), known_sheets()
    sheet = known.get(request.args.get("sheet", ""))
    if sheet is None or sheet.kind != held.record.kind:
        sheet = sheet_for(held.record, known)
    if request.method != "POST":
        if held.record.state in ("replaced", "removed"):
            return redirect(url_for("history.page", record_id=record_id))
        unnumbered_draft = held.record.state == "draft" and not _is_numbered(held.record)
        sequence = _last_sequence(sheet) if unnumbered_draft else ""
        return _page(
            Form(sheet, sheet.values_of(held.record, searcher().thesaurus), held, sequence)
        )
    form = Form(sheet, _typed(sheet), held, request.form.get("sequence", "").strip())
    opened = request.form.get("version", "")
    if opened != held.version:
        _rebase(form, opened)
        if request.form.get("do") != "live":
            return _page(form, _conflict(record_id)), 409
    return _posted(form)


def _posted(form: Form) -> ResponseReturnValue:
    action = request.form.get("do", "check")
    form.warned = bool(request.form.get("warned"))
    if action == "live":
        return _live(form)
    if action not in ("public", "draft"):
        return _page(form, checked=True)
    record = replace(form.record(), state="public" if action == "public" else "draft")
    is_new = form.held is None or (form.held.record.state, action) == ("draft", "public")
    if is_new and not form.warned and _duplicates(record):
        form.warned = True
        return _page(
            form,
            _("This may be in the catalogue already. Look, and save again if it is another work."),
            True,
        ), 409
    typed_number = any(
        box.element in NUMBERS and box.key in form.values for box in form.sheet.boxes
    )
    sequence = "" if typed_number or _is_numbered(record) else form.sequence
    try:
        held = editor().save(
            record,
            author=author(),
            expected=form.held.version if form.held else None,
            sequence=sequence,
            form=form.sheet.name,
        )
    except Conflict as conflict:
        opened, form.held = form.held, conflict.held
        _rebase(form, opened.version if opened else "")
        return _page(form, _conflict(record.id)), 409
    except (BadRequest, Busy) as error:
        return _page(form, refusal(error), True), 503 if isinstance(error, Busy) else 400
    if sequence:
        StaffFile(library().folder).set_note(f"sequence {form.sheet.name}", sequence)
    _say_saved(held)
    return redirect(url_for(".edit", record_id=held.record.id, sheet=form.sheet.name, saved=1), 303)


def _say_saved(held: Held) -> None:
    name = chief_number(held.record) or held.record.title[:80]
    if not held.changed:
        flash(_("Nothing was changed."))
    elif not held.searchable:
        flash(
            _("Saved, but the search engine cannot be reached. It will be searchable later."),
            "warning",
        )
    elif held.record.state == "draft":
        flash(_("Saved as a draft, which readers do not see: %(name)s", name=name))
    else:
        flash(_("Saved, and in the catalogue: %(name)s", name=name))


def _conflict(record_id: str) -> str:
    last = next(version for version in editor().history(record_id) if version.changed)
    said = _(
        "%(who)s changed this record after you opened it. Nothing is saved yet. The sheet now has"
        " your text, and their changes to the other boxes: look it over, and save again."
    )
    return said % {"who": last.author or _("a load")}


def _rebase(form: Form, opened: str) -> None:
    """The cataloguer's boxes stay. Those that they left alone take what is held now."""
    assert form.held
    now, thesaurus = form.held.record, searcher().thesaurus
    versions = (one.after for one in editor().history(now.id))
    before = next((row.record() for row in versions if opened.endswith(f"-{row.digest}")), now)
    old, current = (form.sheet.values_of(record, thesaurus) for record in (before, now))
    chosen = {
        box.key: (current if form.values.get(box.key) == old.get(box.key) else form.values).get(
            box.key
        )
        for box in form.sheet.boxes
    }
    form.values = {key: rows for key, rows in chosen.items() if rows}
    form.theirs = changes(before, now)


def _typed(sheet: Sheet) -> Values:
    values: dict[str, list[Row]] = {}
    for box in sheet.boxes:
        columns = [request.form.getlist(f"{box.key}.{part.code}") for part in box.parts]
        if box.parts[0].several:
            columns = [["".join(columns[0])]]
        if len(columns[0]) > _MOST_ROWS:
            abort(413)
        codes = [part.code for part in box.parts]
        values[box.key] = [
            dict(zip(codes, row, strict=True)) for row in zip_longest(*columns, fillvalue="")
        ]
    return sheet.cleaned(values)


def _page(form: Form, problem: str = "", checked: bool = False) -> str:
    """A fresh sheet is not yet told what it lacks."""
    helps = _helps(form, suggesting=checked) if checked or form.held else {"faults": {}}
    record = form.held.record if form.held else Record(kind=form.sheet.kind)
    others = [one for one in known_sheets().values() if one.kind == record.kind]
    return render_template(
        "desk/sheet.html",
        form=form,
        problem=problem,
        others=others,
        held=record,
        numbered=_is_numbered(record),
        **helps,
    )


def _live(form: Form) -> Response:
    helps = _helps(form, suggesting=True)
    faults = {
        key: render_template("desk/_faults.html", found=found)
        for key, found in helps["faults"].items()
    }
    return json_response(
        {"faults": faults, "helps": render_template("desk/_helps.html", form=form, **helps)}
    )


def _helps(form: Form, *, suggesting: bool) -> dict[str, Any]:
    record, keys = form.record(), {box.key for box in form.sheet.boxes}
    faults: dict[str, list[Finding]] = {}
    for finding in _findings(form):
        faults.setdefault(finding.tag if finding.tag in keys else "", []).append(finding)
    text = text_of(record) if suggesting else ""
    return {
        "record": record,
        "faults": faults,
        "duplicates": _duplicates(record),
        "suggested": suggest_subjects(searcher(), text, language(), record.id) if text else None,
    }


def _findings(form: Form) -> list[Finding]:
    reading = form.sheet.read(form.values)
    found = form.sheet.findings(reading.record, searcher().thesaurus)
    numbers = {box.key for box in form.sheet.boxes if box.element in NUMBERS} - form.values.keys()
    unread = _("“%(value)s” is not understood here. It is kept, but not shown to readers.")
    return [
        *(finding for finding in found if finding.tag not in numbers),
        *(
            Finding("", one.tag, "unread", "warning", unread % {"value": one.value[:80]}, "")
            for one in reading.record.unmapped
        ),
        *(Finding("", "", "notice", "warning", notice, "") for notice in reading.notices),
    ]


def _duplicates(record: Record) -> list[Record]:
    drafts = [held.record for held in editor().drafts(_DRAFTS_COMPARED)]
    different = different_pairs(editor()) if record.id else set()
    found = likely_duplicates(searcher(), record, drafts)
    return [one for one in found if frozenset((one.id, record.id)) not in different]


def _is_numbered(record: Record) -> bool:
    return any(number.type in IDENTIFYING and not number.former for number in record.numbers)


def _last_sequence(sheet: Sheet) -> str:
    return StaffFile(library().folder).note(f"sequence {sheet.name}") or sheet.sequence
