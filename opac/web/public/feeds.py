"""What feed readers, browsers and crawlers fetch: Atom, OpenSearch, sitemap and robots.txt."""

from dataclasses import replace
from urllib.parse import urlencode

from flask import Blueprint, Response, abort, request, url_for

from indexer.index.protocol import Sort
from indexer.index.query import Range
from indexer.model import Record
from opac.formats.export.xml import Element, add, new_root
from opac.formats.metadata import Metadata
from opac.search.run import facet_label, search_request
from opac.search.state import SearchState
from opac.web.context import current_search, language, searcher, settings
from opac.web.display import creators, library_name, text_language
from opac.web.links import site_url, with_query
from opac.web.responses import xml_response

blueprint = Blueprint("feeds", __name__)

_ATOM = "http://www.w3.org/2005/Atom"
_OPENSEARCH = "http://a9.com/-/spec/opensearch/1.1/"
_SITEMAP = "http://www.sitemaps.org/schemas/sitemap/0.9"
_FEED_ENTRIES = 50
_SITEMAP_URLS = 10_000  # about; ids are random, so the parts are of nearly one size
_ENDLESS = (
    "/search", "/advanced?", "/api/", "/drawer", "/number", "/marked", "/cards", "/feed.atom",
    "/oai", "/sru", "/records/*/", "/*?",
)  # fmt: skip


@blueprint.app_template_global()
def metadata_of(record: Record) -> Metadata:
    return Metadata(record, searcher().thesaurus, _address(record))


@blueprint.get("/feed.atom")
def atom() -> Response:
    """The records of a search that came into the catalogue, or changed, most lately."""
    search = current_search().changed(sort="relevance", per_page=SearchState().per_page)
    asked = search_request(searcher(), search, settings())
    hits = searcher().search(replace(asked, sort=Sort("modified", True), limit=_FEED_ENTRIES)).hits
    query = urlencode(search.params())
    own = with_query(url_for(".atom", _external=True), query)
    chosen = [facet_label(searcher(), name, value, language()) for name, value in search.include]
    feed = new_root(_ATOM, "feed")
    add(feed, "id", own)
    add(feed, "title", " – ".join(filter(None, (search.q, *chosen, library_name()))))
    add(feed, "updated", hits[0].record.modified if hits else "1970-01-01T00:00:00Z")
    add(add(feed, "author"), "name", library_name())
    add(feed, "link", rel="self", href=own)
    add(feed, "link", rel="alternate", href=with_query(f"{_site()}/search", query))
    for hit in hits:
        _entry(add(feed, "entry"), hit.record)
    response = xml_response(feed, "application/atom+xml")
    response.add_etag(weak=True)
    response.make_conditional(request)
    return response


def _entry(entry: Element, record: Record) -> None:
    add(entry, "id", _address(record))
    add(entry, "title", record.title, text_language(record.title, record.work.titles[0].language))
    add(entry, "updated", record.modified)
    add(entry, "link", rel="alternate", href=_address(record))
    for name in creators(record):
        add(add(entry, "author"), "name", name)
    for code in record.categories:
        add(entry, "category", term=code)
    for abstract in record.abstracts[:1]:
        add(entry, "summary", abstract.value, text_language(abstract.value, abstract.language))


@blueprint.get("/opensearch.xml")
def opensearch() -> Response:
    root = new_root(_OPENSEARCH, "OpenSearchDescription")
    add(root, "ShortName", library_name()[:16].strip())
    add(root, "Description", library_name())
    add(root, "InputEncoding", "UTF-8")
    add(root, "Url", type="text/html", template=_site() + "/search?q={searchTerms}")
    add(root, "Url", type="application/atom+xml", template=_site() + "/feed.atom?q={searchTerms}")
    return xml_response(root, "application/opensearchdescription+xml")


@blueprint.get("/sitemap.xml")
def sitemap() -> Response:
    parts = -(-searcher().count() // _SITEMAP_URLS)
    if parts < 2:
        return sitemap_part(1, 1)
    root = new_root(_SITEMAP, "sitemapindex")
    for part in range(1, parts + 1):
        address = url_for(".sitemap_part", part=part, parts=parts, _external=True)
        add(add(root, "sitemap"), "loc", address)
    return xml_response(root, "application/xml")


@blueprint.get("/sitemap-<int:part>-of-<int:parts>.xml")
def sitemap_part(part: int, parts: int) -> Response:
    if not 1 <= part <= parts <= 1 << 16 or parts * _SITEMAP_URLS * 2 < searcher().count():
        abort(404)
    low, end = ((n << 64) // parts for n in (part - 1, part))
    root = new_root(_SITEMAP, "urlset")
    if part == 1:
        add(add(root, "url"), "loc", f"{_site()}/")
    for record in searcher().scan(Range("id", f"{low:016x}", f"{end - 1:016x}")):
        entry = add(root, "url")
        add(entry, "loc", _address(record))
        add(entry, "lastmod", record.modified)
    return xml_response(root, "application/xml")


@blueprint.get("/robots.txt")
def robots() -> Response:
    """Crawlers get the records from the sitemap, and stay out of what has no end."""
    lines = ["User-agent: *", *(f"Disallow: {site_url(path)}" for path in _ENDLESS)]
    return Response(
        "\n".join([*lines, f"Sitemap: {_site()}/sitemap.xml", ""]), mimetype="text/plain"
    )


def _site() -> str:
    return url_for("feeds.robots", _external=True).removesuffix("/robots.txt")


def _address(record: Record) -> str:
    return url_for("records.record", record_id=record.id, _external=True)
