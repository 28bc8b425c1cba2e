"""Refusals made before any work is done: too many requests, or too large a one."""

import ipaddress
import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable

from flask import Blueprint, current_app, request
from flask.blueprints import BlueprintSetupState
from werkzeug.exceptions import RequestEntityTooLarge, TooManyRequests

from indexer.common.i18n import _
from opac.overlap.documents import too_large
from opac.web.context import settings

blueprint = Blueprint("guards", __name__)

_MINUTE = 60
_CLIENTS_REMEMBERED = 50_000
_STAFF_UPLOADS = ("loading.upload", "upkeep.thesaurus")
_NOT_COUNTED = frozenset({"static", "assets.logo", "api.health"})


class RateLimiter:
    """Each client may make a minute's requests at once, and earns them back evenly."""

    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_minute = per_minute
        self._clock = clock
        self._lock = threading.Lock()
        self._clients: OrderedDict[str, tuple[float, float]] = OrderedDict()

    def wait(self, client: str) -> int:
        """Counts a request and gives 0, or gives the seconds until one will be allowed."""
        with self._lock:
            now = self._clock()
            credit, then = self._clients.pop(client, (self._per_minute, now))
            credit = min(self._per_minute, credit + (now - then) * self._per_minute / _MINUTE)
            self._clients[client] = (credit - 1 if credit >= 1 else credit, now)
            if len(self._clients) > _CLIENTS_REMEMBERED:
                self._clients.popitem(last=False)
        return max(0, math.ceil((1 - credit) * _MINUTE / self._per_minute))


@blueprint.record_once
def _add_limiter(state: BlueprintSetupState) -> None:
    if per_minute := state.app.extensions["opac"].settings.rate_limit:
        state.app.extensions["rate_limiter"] = RateLimiter(per_minute)


@blueprint.before_app_request
def refuse_excess() -> None:
    request.max_content_length = limit = settings().max_request_bytes + _upload_limit()[0]
    if _body_length(limit) > limit:
        raise RequestEntityTooLarge(_upload_limit()[1])
    limiter: RateLimiter | None = current_app.extensions.get("rate_limiter")
    if limiter is None or request.endpoint in _NOT_COUNTED:
        return
    if seconds := limiter.wait(client_address()):
        raise TooManyRequests(retry_after=seconds)


def client_address() -> str:
    return _client(request.remote_addr or "")


def _upload_limit() -> tuple[int, str | None]:
    """The bytes that this request's files may have, and what to say if they have more."""
    if request.mimetype == "multipart/form-data":
        if request.endpoint == "overlap.page":
            return settings().max_proposal_bytes, too_large(settings())
        if request.endpoint in _STAFF_UPLOADS:
            return settings().max_upload_bytes, upload_refusal()
    return 0, None


@blueprint.app_template_global()
def upload_refusal() -> str:
    message = _("Files may have %(limit)s MB together. Zip them, or send fewer at a time.")
    return message % {"limit": f"{settings().max_upload_bytes / 1e6:g}"}


def _body_length(limit: int) -> int:
    if request.content_length or request.method != "POST":
        return request.content_length or 0
    # Werkzeug would cut a body of undeclared length at the limit, and say nothing.
    request.max_content_length = limit + 1
    return len(request.get_data())


def _client(address: str) -> str:
    """IIS appends a port to the address, and one IPv6 subscriber holds a whole /64."""
    if address.startswith("[") or address.count(":") == 1:
        address = address.lstrip("[").partition("]" if "]" in address else ":")[0]
    try:
        six = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(six.ipv4_mapped or six.exploded[:19])
