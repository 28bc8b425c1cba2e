"""Addresses for templates. A results page has hundreds, so they are joined, not routed."""

import re
from urllib.parse import quote, urlencode

from flask import request

from opac.search.state import SearchState

_WEB_ADDRESS = re.compile(r"https?://[^\s/\\?#\x00-\x1f][^\x00-\x1f]*", re.IGNORECASE)


def site_url(path: str) -> str:
    return request.script_root + path


def record_url(record_id: str) -> str:
    return f"{request.script_root}/records/{quote(record_id, safe='')}"


def search_url(**params: object) -> str:
    """A new search, as in `search_url(descriptor="rice")`."""
    return with_query(site_url("/search"), urlencode(params, doseq=True))


def search_href(search: SearchState, path: str = "/search") -> str:
    return with_query(site_url(path), urlencode(search.params()))


def search_stem(search: SearchState) -> str:
    """A search's address, ready for one more parameter."""
    query = urlencode(search.params())
    return site_url("/search") + (f"?{query}&" if query else "?")


def here(**changes: object) -> str:
    """This page's address with some parameters changed; None removes one."""
    pairs = [pair for pair in request.args.items(multi=True) if pair[0] not in changes]
    pairs += [(name, str(value)) for name, value in changes.items() if value is not None]
    path = "/" + quote(request.path).lstrip("/")
    return with_query(site_url(path), urlencode(pairs))


def with_query(path: str, query: str) -> str:
    return f"{path}?{query}" if query else path


def web_url(address: str) -> str:
    """The address if it may become a link, which only http and https may; otherwise empty."""
    address = address.strip()
    if address[:4].lower() == "www.":
        address = f"http://{address}"
    return address if _WEB_ADDRESS.fullmatch(address) else ""
