"""OAI-PMH and SRU, each by GET and by POST."""

from importlib import resources

from flask import Blueprint, Response, request, url_for

from opac.exchange.oai_server import AGRIS_AP_SCHEMA, Repository
from opac.exchange.sru import SruServer
from opac.web.context import searcher, settings
from opac.web.display import library_name
from opac.web.responses import xml_response

blueprint = Blueprint("protocols", __name__)


@blueprint.route("/oai", methods=["GET", "POST"])
def oai() -> Response:
    repository = Repository(searcher(), settings(), library_name(), url_for(".oai", _external=True))
    pairs = [*request.args.items(multi=True), *request.form.items(multi=True)]
    return xml_response(repository.respond(pairs))


@blueprint.get(f"/oai/{AGRIS_AP_SCHEMA}")
def agris_ap_schema() -> Response:
    schema = resources.files("opac_data") / AGRIS_AP_SCHEMA
    return Response(schema.read_bytes(), content_type="text/xml; charset=utf-8")


@blueprint.route("/sru", methods=["GET", "POST"])
def sru() -> Response:
    server = SruServer(searcher(), settings(), library_name(), url_for(".sru", _external=True))
    return xml_response(server.respond(request.values.to_dict()))
