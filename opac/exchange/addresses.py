"""A repository's address, and keeping a harvest that was typed in a browser on public ones."""

import ipaddress
import socket

import httpx

from indexer.common.errors import BadRequest
from indexer.common.i18n import _

_NAT64 = ipaddress.ip_network("64:ff9b::/96")


def repository_address(url: str) -> httpx.URL:
    try:
        address = httpx.URL(url.strip())
    except httpx.InvalidURL as error:
        raise BadRequest(f"{url}: not an address ({error})") from None
    if address.scheme not in ("http", "https") or not address.host:
        raise BadRequest(f"{url}: a repository's address starts with http:// or https://")
    return address


def public_ip(address: httpx.URL) -> str:
    """Where the host is. Raises `OSError` if that cannot be found out."""
    found = socket.getaddrinfo(address.raw_host.decode(), None, type=socket.SOCK_STREAM)
    ips = sorted((str(one[4][0]) for one in found), key=lambda ip: ":" in ip)
    if not all(map(_is_public, ips)):
        message = _(
            "%(host)s is a private or local address, which the setting harvest_private must allow."
        )
        raise BadRequest(message % {"host": address.host})
    return ips[0]


class PublicOnly(httpx.HTTPTransport):
    """Checks every request, redirects too, and connects to the very address that it checked."""

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        try:
            ip = public_ip(request.url)
        except (OSError, UnicodeError) as error:
            raise httpx.ConnectError(str(error), request=request) from error
        extensions = {**request.extensions, "sni_hostname": request.url.raw_host.decode()}
        pinned = httpx.Request(
            request.method,
            request.url.copy_with(host=ip),
            headers=request.headers,
            stream=request.stream,
            extensions=extensions,
        )
        return super().handle_request(pinned)


def _is_public(text: str) -> bool:
    ip = ipaddress.ip_address(text.partition("%")[0])
    if isinstance(ip, ipaddress.IPv6Address):
        translated = ipaddress.IPv4Address(ip.packed[-4:]) if ip in _NAT64 else None
        ip = ip.ipv4_mapped or ip.sixtofour or translated or ip
    return ip.is_global and not ip.is_multicast
