"""Pages for researchers and institutions, and their directories."""

from urllib.parse import urlencode

from flask import Blueprint, abort, render_template, request

from indexer.common.i18n import _
from indexer.index.fields.keys import person_keys
from indexer.model import Person, Record
from opac.search import institutions, researchers
from opac.search.state import SearchState
from opac.web.context import language, parameter, searcher, settings
from opac.web.links import site_url, with_query

blueprint = Blueprint("people", __name__)


@blueprint.get("/researchers")
def researcher_pages() -> str:
    if key := _argument("person"):
        career = researchers.researcher_profile(searcher(), key)
        if career is None:
            abort(404, _("No record names this researcher."))
        page = _page()
        found = researchers.works(searcher(), career.query, page)
        return render_template("people/researcher.html", career=career, works=found, page=page)
    if speciality := _argument("speciality"):
        people, more = researchers.specialists(searcher(), speciality, _argument("from"))
        return render_template(
            "people/specialists.html", speciality=speciality, people=people, more=more
        )
    name = _argument("name")
    return render_template(
        "people/researchers.html",
        name=name,
        people=researchers.find_researchers(searcher(), name) if name else [],
        limit=researchers.LISTED,
        specialities=researchers.specialities(searcher(), language()),
    )


@blueprint.get("/institutions")
def institution_pages() -> str:
    if name := _argument("institution"):
        body = institutions.institution(searcher(), name)
        if body is None:
            abort(404, _("No record names this institution."))
        page = _page()
        found = researchers.works(searcher(), body.query, page)
        return render_template("people/institution.html", body=body, works=found, page=page)
    name = _argument("name")
    running, publishing = institutions.institutions(searcher(), name)
    return render_template(
        "people/institutions.html",
        name=name,
        running=running,
        publishing=publishing,
        limit=institutions.LISTED,
    )


@blueprint.app_template_global()
def person_url(person: Person, record: Record) -> str:
    keys = person_keys(person, record)
    return researcher_url(keys[0][0]) if keys else site_url("/researchers")


@blueprint.app_template_global()
def researcher_url(key: str) -> str:
    return _url("/researchers", person=key)


@blueprint.app_template_global()
def speciality_url(speciality: str, start: str = "") -> str:
    return _url("/researchers", speciality=searcher().thesaurus.key(speciality), **{"from": start})


@blueprint.app_template_global()
def institution_url(name: str) -> str:
    return _url("/institutions", institution=name)


def _url(path: str, **arguments: str) -> str:
    given = {name: value for name, value in arguments.items() if value}
    return with_query(site_url(path), urlencode(given))


def _argument(name: str) -> str:
    return parameter(name).strip()


def _page() -> int:
    """Checked as the page of a search is."""
    pairs = [("page", request.args.get("page", "1")), ("per_page", str(researchers.PER_PAGE))]
    return SearchState.from_params(pairs, settings()).page
