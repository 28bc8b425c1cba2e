"""Requests to an OAI-PMH repository, with retries and limits on time and size."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx

from indexer.common.errors import UnreadableFile
from indexer.common.i18n import _
from indexer.intake.containers.text import chunks
from indexer.intake.containers.xml import Document, Element
from indexer.intake.files import NoticeCounter
from indexer.intake.finishing import finished
from indexer.intake.schemes.oai import Response
from indexer.intake.source import ReadOptions, Source
from indexer.model.entries import Entry, Item, Notice

TRIES = 5
MAX_WAIT = 900  # seconds; a repository that asks for more is left until the next run
MAX_RESPONSE_BYTES = 100_000_000
_TIMEOUTS_A_RESPONSE = 10  # so that a response that trickles in still ends
_TEMPORARY = (408, 429, 500, 502, 503, 504)
_BUSY = (429, 503)


class Busy(UnreadableFile):
    """The repository asks to be left alone, so nothing else should be tried instead."""


class BadAnswer(UnreadableFile):
    """The repository is there, but this request fails. `code` is the protocol's own, if any."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True, slots=True)
class Page:
    """One response to ListRecords, read to its end."""

    response: Response
    items: list[Item]
    identifiers: set[str]  # also of records that were rejected for what they lack

    @property
    def entries(self) -> list[Entry]:
        return [item for item in self.items if isinstance(item, Entry)]


class OaiClient:
    def __init__(
        self, http: httpx.Client, url: str, options: ReadOptions, tell: Callable[[str], None]
    ) -> None:
        self.url, self.tell, self._http, self._options = url, tell, http, options

    def granularity(self) -> str:
        return next((one.text or "" for one in self._ask("Identify", "granularity")), "")

    def formats(self) -> dict[str, str]:
        """Each namespace on offer by its prefix."""
        found = self._ask("ListMetadataFormats", "metadataPrefix", "metadataNamespace")
        offered: dict[str, str] = {}
        for element in found:
            text = (element.text or "").strip()
            if str(element.tag).endswith("Prefix"):
                offered[text] = ""
            elif offered:
                offered[next(reversed(offered))] = text
        return offered

    def page(self, number: int, **arguments: str) -> Page:
        name = _("%(url)s, page %(number)s", url=self.url, number=number)
        source = self._answer("ListRecords", name, **arguments)
        response, counter = Response(source, self.url), NoticeCounter()
        items: list[Item] = []
        identifiers = set()
        for item in response.items():
            identifiers.add(response.identifier)
            if isinstance(item, Notice):
                counter.add(item)
            else:
                items.append(finished(item))
        for notice in source.notices:
            counter.add(notice)
        if not response.count and "noRecordsMatch" not in response.errors:
            self._check(source, "ListRecords", response.errors)
        return Page(response, [*items, *counter.notices()], identifiers - {""})

    def _ask(self, verb: str, *names: str) -> list[Element]:
        """The elements of these names, whatever damage there is around them."""
        source = self._answer(verb, self.url)
        self._check(source, verb, {})
        return [one for one in Document(source, (), asides=names) if isinstance(one, Element)]

    def _check(self, source: Source, verb: str, errors: dict[str, str]) -> None:
        for code, text in errors.items():
            cause = _("the repository answered %(code)s: %(text)s", code=code, text=text[:200])
            raise BadAnswer(f"{self.url}: {cause}", code)
        body = b"".join(chunks(source))
        if re.search(rb"<(?:\w+:)?%b[\s>/]" % verb.encode(), body):
            return
        if b"<OAI-PMH" in body and b"</OAI-PMH" not in body:
            cause = _("the answer is not OAI-PMH XML, or is cut short")
        else:
            cause = _("the answer is not an OAI-PMH %(verb)s response", verb=verb)
        raise BadAnswer(f"{self.url}: {cause}")

    def _answer(self, verb: str, name: str, **arguments: str) -> Source:
        body = self._fetch({"verb": verb, **{k: v for k, v in arguments.items() if v}})
        return Source.of_bytes(body, name, self._options)

    def _fetch(self, parameters: dict[str, str]) -> bytes:
        address, cause, timeouts = httpx.URL(self.url).copy_merge_params(parameters), "", 0
        for attempt in range(TRIES):
            wait = 2.0**attempt / 2
            failure: type[UnreadableFile] = UnreadableFile
            try:
                with self._http.stream("GET", address) as response:
                    # Some repositories send the protocol's own errors with a 4xx status.
                    if response.status_code not in _TEMPORARY:
                        return self._body(response)
                    cause = _("status %(status)s", status=response.status_code)
                    failure = Busy if response.status_code in _BUSY else BadAnswer
                    wait = _seconds(response.headers.get("Retry-After", ""), wait)
            except httpx.TimeoutException:
                seconds, timeouts = f"{self._http.timeout.read:g}", timeouts + 1
                cause = _("no answer within %(seconds)s seconds", seconds=seconds)
            except httpx.HTTPError as error:
                cause = str(error) or type(error).__name__
            if wait > MAX_WAIT:
                asked = _("it asks for a wait of %(seconds)s seconds", seconds=f"{wait:.0f}")
                raise Busy(f"{self.url}: {cause}; {asked}")
            if attempt + 1 == TRIES or timeouts == 2:
                break
            again = _("trying again in %(seconds)s s", seconds=f"{wait:g}")
            self.tell(f"{self.url}: {cause}; {again}")
            time.sleep(wait)
        raise failure(f"{self.url}: {cause}")

    def _body(self, response: httpx.Response) -> bytes:
        body = bytearray()
        end = time.monotonic() + _TIMEOUTS_A_RESPONSE * (self._http.timeout.read or 0)
        for piece in response.iter_bytes():
            body += piece
            if len(body) > MAX_RESPONSE_BYTES:
                cause = _("an answer is over %(size)s bytes", size=f"{MAX_RESPONSE_BYTES:,}")
                raise BadAnswer(f"{self.url}: {cause}")
            if time.monotonic() > end:
                raise httpx.ReadTimeout("too slow")
        if not response.is_success and b"<OAI-PMH" not in body:
            cause = _("status %(status)s", status=response.status_code)
            raise BadAnswer(f"{self.url}: {cause}")
        return bytes(body)


def _seconds(retry_after: str, default: float) -> float:
    if re.fullmatch(r"[0-9]{1,12}", retry_after.strip()):
        return int(retry_after)
    try:
        then = parsedate_to_datetime(retry_after)
    except ValueError:
        return default
    return max(0, (then.replace(tzinfo=then.tzinfo or UTC) - datetime.now(UTC)).total_seconds())
