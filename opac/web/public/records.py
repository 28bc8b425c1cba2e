"""A record's pages: its description, the staff view, and what is left of a withdrawn one."""

import re
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from flask import Blueprint, abort, make_response, redirect, render_template, request, url_for

from indexer.common.i18n import N_, _, current_language
from indexer.index.query import Term
from indexer.intake.validation import findings
from indexer.model import Copy, Record, Text
from indexer.model.concept import is_uri
from indexer.model.headings.call_numbers import call_numbers
from indexer.model.numbers import DOI
from opac.formats.citation import STYLES, citation
from opac.formats.export import FORMATS
from opac.search.numbers.finding import replaced_by, successors, survivor_of
from opac.web.context import language, searcher
from opac.web.display import code_label
from opac.web.links import web_url

blueprint = Blueprint("records", __name__)

_NUMBER_NAMES = {
    "tab": N_("TAB number"),
    "other": N_("Other number"),
    "caris": N_("CARIS number"),
    "project_code": N_("Project code"),
    "agris": N_("AGRIS identifier"),
    "local": N_("Local number"),
    "report": N_("Report number"),
    "secondary": N_("Secondary number"),
    "barcode": N_("Barcode"),
}
# AGRIS tag 611: an asterisk and a country code stand for that country's AGRIS centre.
_CENTRE = re.compile(r"\*\s?([A-Za-z]{2})\.?")
_CENTRES = {
    "ID": N_("PUSTAKA, Indonesia's national AGRIS centre, Bogor"),
    "TH": N_("Thai National AGRIS Centre, Kasetsart University Library, Bangkok"),
}


class Link(NamedTuple):
    address: str  # as catalogued
    href: str  # empty unless it is http or https
    host: str
    label: str


class Availability(NamedTuple):
    call_numbers: list[str]
    copies: list[Copy]
    holders: list[Text]
    links: list[Link]


class Subject(NamedTuple):
    key: str  # the descriptor facet's value
    label: str


def public_record(record_id: str) -> Record:
    """The record, or else the page that says why there is none. A draft was never there."""
    found = searcher().records(Term("id", record_id), limit=1, hidden=True)
    if not found or found[0].state == "draft":
        abort(404)
    if found[0].state != "public":
        if request.view_args == {"record_id": record_id} and (
            kept := survivor_of(searcher(), record_id)
        ):
            # Not for ever, since a merge can be undone.
            abort(
                redirect(
                    url_for(
                        request.endpoint or "", record_id=kept.id, lang=request.args.get("lang")
                    )
                )
            )
        abort(make_response(_withdrawn(found[0]), 410))
    return found[0]


@blueprint.get("/records/<record_id>")
def record(record_id: str) -> str:
    found = public_record(record_id)
    return render_template(
        "records/record.html", record=found, subjects=_subjects(found), where=availability(found)
    )


@blueprint.get("/records/<record_id>/staff")
def staff(record_id: str) -> str:
    found = public_record(record_id)
    faults = findings(found, searcher().thesaurus, language())
    return render_template("records/staff.html", record=found, findings=faults)


@blueprint.get("/records/<record_id>/cite")
def cite(record_id: str) -> str:
    found = public_record(record_id)
    citations = {style: citation(found, style) for style in STYLES}
    return render_template(
        "records/cite.html", record=found, citations=citations, styles=STYLES, formats=FORMATS
    )


@blueprint.app_template_global()
def number_name(number_type: str) -> str:
    """TRN, ISBN and the like are the same in every language."""
    return _(_NUMBER_NAMES[number_type]) if number_type in _NUMBER_NAMES else number_type.upper()


def _withdrawn(stub: Record) -> str:
    return render_template(
        "records/withdrawn.html",
        record=stub,
        successors=successors(searcher(), [stub]).get(stub.id, []),
        replaced_by=replaced_by(stub),
    )


def _subjects(record: Record) -> list[Subject]:
    thesaurus = searcher().thesaurus
    return [
        Subject(key, thesaurus.key_label(key, language()) or label)
        for key, label in thesaurus.descriptor_keys(record)
        if not is_uri(label)
    ]


def availability(record: Record) -> Availability:
    """Where to get a document: call numbers, copies, holding libraries and links."""
    statements = [text for level in record.all_levels for text in level.availability]
    holders = {holder.value: holder for holder in map(_holder, statements) if holder.value}
    dois = (re.search(DOI, number.value) for number in record.numbers if number.type == "doi")
    addresses = [*record.urls, *(f"https://doi.org/{quote(doi[0])}" for doi in dois if doi)]
    return Availability(
        call_numbers=call_numbers(record),
        copies=record.copies,
        holders=list(holders.values()),
        links=[_link(one, record.url_labels.get(one, "")) for one in dict.fromkeys(addresses)],
    )


def _holder(statement: Text) -> Text:
    found = _CENTRE.fullmatch(statement.value.strip())
    if not found:
        return Text(statement.value.lstrip("* "), statement.language)
    code = found[1].upper()
    if code in _CENTRES:
        return Text(_(_CENTRES[code]), current_language())
    name = _("National AGRIS centre (%(country)s)", country=code_label("country", code))
    return Text(name, current_language())


def _link(address: str, label: str) -> Link:
    href = web_url(address)
    try:
        host = urlsplit(href).hostname or ""
    except ValueError:
        host = ""
    return Link(address, href if host else "", host.removeprefix("www."), label)
