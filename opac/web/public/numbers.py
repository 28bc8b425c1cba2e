"""Pages for numbers: one looked up, a list checked, the next free one, and related records."""

from collections import Counter
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from indexer.common.i18n import N_, _
from indexer.index.fields.keys import NUMBER, known_numbers, lookup_key
from indexer.index.query import Term
from indexer.model import Record
from opac.search.numbers.checking import Checked, candidates, check, neighbours, pasted_numbers
from opac.search.numbers.decoding import Fact, decode
from opac.search.numbers.serials import serials
from opac.search.numbers.shapes import split_label
from opac.search.related import MOST_RELATED, Related, relatives
from opac.web.context import searcher, settings
from opac.web.public.drawer import page_of_records, typed
from opac.web.public.records import public_record

blueprint = Blueprint("numbers", __name__)

ON_RECORD_PAGE = 6  # of each relation

RELATIONS = {
    "translation_of": N_("Translation of"),
    "translation": N_("Translated as"),
    "generic_of": N_("Part, supplement or new edition of"),
    "generic": N_("Parts, supplements and new editions"),
    "replaces": N_("Replaces"),
    "replaced_by": N_("Replaced by"),
    "project": N_("From the project"),
    "publication": N_("Publications of this project"),
    "cites": N_("Named in this record's notes"),
    "cited_by": N_("Named in the notes of"),
    "other": N_("Otherwise related"),
    "part_of": N_("Published in"),
    "part": N_("Chapters and papers in this work"),
    "same_book": N_("In the same book"),
    "same_issue": N_("In the same issue"),
    "same_conference": N_("From the same conference"),
}


@blueprint.get("/number")
def lookup() -> ResponseReturnValue:
    """A number that names just one record goes to it; any other gets a page that explains."""
    text = typed("number")
    if not text:
        return redirect(url_for("numbers.check_page"))
    (checked,) = check(searcher(), [text])
    only = checked.fates[0]
    if len(checked.fates) == 1 and only.status == "held" and only.record:
        return redirect(url_for("records.record", record_id=only.record.id, number=text))
    page = page_of_records(Term(NUMBER, checked.key)) if checked.crowded else None
    leads_on = page or any(fate.record for fate in checked.fates)
    return render_template(
        "numbers/lookup.html",
        checked=checked,
        facts=decode(checked.key, _types(checked, page.records if page else [])),
        page=page,
        neighbours=[] if leads_on else neighbours(searcher(), checked.key),
    )


@blueprint.route("/numbers", methods=["GET", "POST"])
def check_page() -> ResponseReturnValue:
    pasted = request.values.get("numbers", "")
    found: dict[str, Any] = {}
    try:
        if pasted.strip():
            found |= _checked_list(pasted)
        elif typed("prefix") or typed("year"):
            found["series"] = serials(searcher(), typed("prefix"), typed("year"))
    except BadRequest as error:
        found["error"] = str(error)
    status = 400 if "error" in found else 200
    return render_template("numbers/check.html", pasted=pasted, **found), status


@blueprint.get("/records/<record_id>/related")
def related(record_id: str) -> ResponseReturnValue:
    record = public_record(record_id)
    return render_template("numbers/related.html", record=record, most=MOST_RELATED)


@blueprint.app_template_global()
def related_groups(
    record: Record, most: int = ON_RECORD_PAGE
) -> list[tuple[str, list[Related], int]]:
    """Each relation's name, its first records and their total."""
    found, totals = relatives(searcher(), record, most)
    return [
        (_(name), [one for one in found if one.relation == relation][:most], totals[relation])
        for relation, name in RELATIONS.items()
        if totals[relation]
    ]


@blueprint.app_template_global()
def decoded_number(record: Record) -> tuple[str, list[Fact]] | None:
    """The number by which the reader came to this record, as catalogued, and its parts."""
    for key in candidates(typed("number")):
        if own := [number for number in known_numbers(record) if lookup_key(number) == key]:
            return own[0].value, decode(key, [own[0].type])
    return None


def _checked_list(pasted: str) -> dict[str, Any]:
    numbers, most = pasted_numbers(pasted), settings().max_numbers
    if len(numbers) > most:
        message = _("The list has %(count)s numbers; at most %(most)s are checked at once.")
        raise BadRequest(message % {"count": len(numbers), "most": most})
    checked = check(searcher(), numbers) if numbers else []
    return {"checked": checked, "counts": Counter(one.status for one in checked)}


def _types(checked: Checked, records: list[Record]) -> list[str]:
    numbers = [number for record in records for number in known_numbers(record)]
    held = [*checked.numbers, *(one for one in numbers if lookup_key(one) == checked.key)]
    label = split_label(checked.text)[0][-4:]
    return list(dict.fromkeys(one.type for one in held)) or (
        [label] if label in ("isbn", "issn") else []
    )
