"""OAI-PMH and SRU, each by GET and by POST."""

from importlib import resources

from flask import Blueprint, Response, request, url_for
from lxml import etree

from opac.exchange.oai_server import AGRIS_AP_SCHEMA, Repository
from opac.exchange.sru import SruServer
from opac.formats.export.xml import Element
from opac.web.context import settings, view
from opac.web.display import library_name

blueprint = Blueprint("protocols", __name__)


def xml_response(root: Element, media_type: str = "text/xml") -> Response:
    body = etree.tostring(root, encoding="UTF-8", xml_declaration=True)
    return Response(body, content_type=f"{media_type}; charset=utf-8")


@blueprint.route("/oai", methods=["GET", "POST"])
def oai() -> Response:
    repository = Repository(view(), settings(), library_name(), url_for(".oai", _external=True))
    pairs = [*request.args.items(multi=True), *request.form.items(multi=True)]
    return xml_response(repository.respond(pairs))


@blueprint.get(f"/oai/{AGRIS_AP_SCHEMA}")
def agris_ap_schema() -> Response:
    schema = resources.files("opac_data") / AGRIS_AP_SCHEMA
    return Response(schema.read_bytes(), content_type="text/xml; charset=utf-8")


@blueprint.route("/sru", methods=["GET", "POST"])
def sru() -> Response:
    server = SruServer(view(), settings(), library_name(), url_for(".sru", _external=True))
    return xml_response(server.respond(request.values.to_dict()))
