"""Cards to read and to print, for one record or several."""

from dataclasses import replace

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields.keys import heading_key
from indexer.model import Record
from indexer.model.headings import main_entry
from opac.formats.card import Card, added_cards, card_text, main_card
from opac.formats.card.description import piece
from opac.formats.card.layout import faces
from opac.web.context import marked_ids, searcher, settings
from opac.web.public.marked import public_records
from opac.web.public.records import public_record

blueprint = Blueprint("cards", __name__)


@blueprint.get("/records/<record_id>/card")
def card(record_id: str) -> ResponseReturnValue:
    record = public_record(record_id)
    return _printable([record], record)


@blueprint.get("/records/<record_id>/card.txt")
def text(record_id: str) -> ResponseReturnValue:
    record = public_record(record_id)
    return Response(f"{card_text(record, searcher().thesaurus)}\n", mimetype="text/plain")


@blueprint.get("/cards")
def cards() -> ResponseReturnValue:
    """The cards of the records named by `id`, or else of the marked ones."""
    ids = list(dict.fromkeys(request.args.getlist("id") or marked_ids()))
    most = settings().max_marked
    if len(ids) > most:
        raise BadRequest(_("At most %(most)s records can be printed at once.", most=most))
    return _printable(public_records(ids), None)


@blueprint.app_template_global()
def card_of(record: Record, under: str = "") -> Card:
    """The main card; or, `under` another heading than its own, the added-entry card."""
    main = main_card(record, searcher().thesaurus)
    if not under or heading_key(under) == heading_key(main_entry(record) or record.title):
        return main
    return replace(main, added_heading=piece(under))


def _printable(records: list[Record], only: Record | None) -> str:
    mains = [main_card(record, searcher().thesaurus) for record in records]
    with_added = request.args.get("added") == "1"
    sets = [[main, *(added_cards(main) if with_added else ())] for main in mains]
    return render_template(
        "cards/print.html",
        record=only,
        faces=[face for cards in sets for one in cards for face in faces(one)],
        with_added=with_added,
        on_sheets=request.args.get("paper") == "a4",
    )
