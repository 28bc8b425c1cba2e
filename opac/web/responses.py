"""JSON and XML responses, and what every response gets: protective headers and compression."""

import gzip
import re
import zlib
from collections.abc import Iterable, Iterator

import msgspec
from flask import Blueprint, Response, request
from lxml import etree

from opac.formats.export.xml import Element

blueprint = Blueprint("responses", __name__)

_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "font-src 'self'",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    # A search may be an unpublished research idea; a publisher's site should not learn it.
    "Referrer-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}
_PACKED = re.compile(r"font/|image/(?!svg)|application/vnd\.openxml")  # compressed already
_WORTH_PACKING = 600  # bytes
_LEVEL = 4  # within a few percent of the smallest, in half the time
_GZIP_WINDOW = 31


def json_response(document: object) -> Response:
    return Response(msgspec.json.encode(document), mimetype="application/json")


def xml_response(root: Element, media_type: str = "text/xml") -> Response:
    body = etree.tostring(root, encoding="UTF-8", xml_declaration=True)
    return Response(body, content_type=f"{media_type}; charset=utf-8")


def forbid_caching_of_posts(response: Response) -> Response:
    """For a blueprint that is sent proposals, which are unpublished."""
    if request.method == "POST":
        response.cache_control.no_store = True
    return response


@blueprint.after_app_request
def finish(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    if response.mimetype == "text/html":
        response.headers.setdefault("Cache-Control", "private, no-cache")
    if not (response.content_encoding or _PACKED.match(response.mimetype or "")):
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"] and not response.direct_passthrough:
            _compress(response)
    return response


def _compress(response: Response) -> None:
    if response.is_streamed:
        response.response = _packed(response.iter_encoded())
        response.headers.remove("Content-Length")
    elif len(body := response.get_data()) >= _WORTH_PACKING:
        response.set_data(gzip.compress(body, _LEVEL, mtime=0))
    else:
        return
    response.content_encoding = "gzip"


def _packed(chunks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(_LEVEL, wbits=_GZIP_WINDOW)
    yield from filter(None, map(packer.compress, chunks))
    yield packer.flush()
