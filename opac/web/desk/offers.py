"""The one door through which the public writes: offering a checked proposal as a project."""

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.model import Person
from indexer.store.lock import Busy
from opac.staff.register import QueueFull, offer
from opac.staff.throttle import offer_wait
from opac.web.context import library, settings
from opac.web.desk.common import editor, refusal
from opac.web.desk.kept_forms import is_from_another_site
from opac.web.guards import client_address
from opac.web.responses import forbid_caching_of_posts

blueprint = Blueprint("offers", __name__)
blueprint.after_request(forbid_caching_of_posts)


@blueprint.app_template_global()
def takes_offers() -> bool:
    return settings().project_offers and library().keeps_store


@blueprint.post("/overlap/offer")
def receive() -> ResponseReturnValue:
    if not takes_offers():
        abort(404)
    form = request.form
    text = form.get("text", "")[: settings().max_proposal_length]

    def page(problem: str = "") -> str:
        title = form.get("title", text.strip().partition("\n")[0][:300])
        return render_template("overlap/offer.html", text=text, title=title, problem=problem)

    # The first step only shows the form. So does a form sent from another site.
    if "name" not in form or is_from_another_site():
        return page()
    if seconds := offer_wait(library().folder, client_address(), settings().offers_an_hour):
        return (
            page(_("Too many offers from here. Try again in an hour.")),
            429,
            {"Retry-After": str(seconds)},
        )
    person = Person(form["name"], email=form.get("email", "").strip())
    try:
        offer(
            editor(),
            text,
            person,
            form.get("institution", ""),
            form.get("title", ""),
            settings().max_offers,
        )
    except (BadRequest, Busy) as error:
        return page(refusal(error)), 503 if isinstance(error, Busy | QueueFull) else 400
    return render_template("overlap/offer.html", received=True), 201
