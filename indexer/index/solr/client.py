"""Requests to Solr: fail-over between nodes, time-outs, bounded retries, TLS and passwords."""

import json
import re
import ssl
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote, urlsplit

import httpx
import msgspec

from indexer.common.errors import BadRequest, CatalogError, EngineUnavailable

Json = dict[str, Any]

_CONNECT_SECONDS = 3.0
_WRITE_SECONDS = 300.0  # a commit, or a new collection, takes far longer than any search
_ALIAS = re.compile(r"\w[\w.-]*", re.ASCII)
_TOO_LARGE = re.compile("too many boolean clauses|maxClauseCount|Infinite Recursion", re.I)


@dataclass(frozen=True, slots=True)
class SolrOptions:
    url: str = field(repr=False)  # of the alias, on one node or on several with commas between
    user: str = ""
    password: str = field(default="", repr=False)
    ca_file: str = ""
    shards: int = 1
    replicas: int = 1
    timeout: float = 30  # 0 for none
    retries: int = 3


class Failure(EngineUnavailable):
    """No complete answer; `status` is Solr's, or 0 when it sent none."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


class TooLarge(BadRequest):
    """A query with more clauses, or deeper ones, than this Solr accepts."""


class Client:
    """Safe to share between threads. Everything sent through it must be safe to send twice."""

    def __init__(self, options: SolrOptions) -> None:
        self.options = options
        self.nodes, self.alias, login = _addresses(options.url)
        self._favourite = 0
        self._http = httpx.Client(
            auth=(options.user, options.password) if options.user else login,
            verify=_trust(options.ca_file) if "https:" in "".join(self.nodes) else True,
            trust_env=False,  # a proxy meant for the web must not see the password
        )

    def close(self) -> None:
        self._http.close()

    def select(self, request: Json, collection: str = "") -> Json:
        """Send a JSON request, to the alias unless a collection is named."""
        return self.read(f"{collection or self.alias}/select", {}, json.dumps(request).encode())

    def read(self, path: str, params: Mapping[str, str], body: bytes = b"") -> Json:
        return self._call(path, params, body, writing=False)

    def write(self, path: str, params: Mapping[str, str], body: bytes = b"") -> Json:
        """As `read`, but patient enough to outlast the election of a new shard leader."""
        return self._call(path, params, body, writing=True)

    def _call(self, path: str, params: Mapping[str, str], body: bytes, *, writing: bool) -> Json:
        seconds = self.options.timeout or None
        if seconds and writing:
            seconds = max(seconds, _WRITE_SECONDS)
        nodes = self.nodes[self._favourite :] + self.nodes[: self._favourite]
        failures: list[Failure] = []
        for attempt in range(self.options.retries + 1):
            if attempt and nodes:
                time.sleep(_pause(attempt, writing))
            for node in list(nodes):
                try:
                    return self._send(node, path, params, body, seconds)
                except httpx.TimeoutException:
                    # Asking again would add to the load that made it slow.
                    nodes.remove(node)
                    failures.append(Failure(f"Solr at {node} did not answer in time"))
                except Failure as failure:
                    if failure.status in (401, 403) or (writing and failure.status == 400):
                        raise
                    failures.append(failure)
        # A node that answered knows more about the cause than one that is down.
        raise next((each for each in reversed(failures) if each.status), failures[-1])

    def _send(
        self, node: str, path: str, params: Mapping[str, str], body: bytes, seconds: float | None
    ) -> Json:
        media = "application/octet-stream" if path == "admin/configs" else "application/json"
        try:
            response = self._http.request(
                "POST" if body else "GET",
                f"{node}/{path}",
                params={**params, "wt": "json"},
                content=body or None,
                headers={"Content-Type": media} if body else None,
                timeout=httpx.Timeout(seconds, connect=_CONNECT_SECONDS),
            )
        except httpx.TimeoutException:
            raise
        except httpx.RequestError as error:
            raise Failure(f"Solr at {node} cannot be reached: {_advice(error)}") from None
        answer = _complete(node, response)
        # Keeping to one node also keeps to one replica's scores, and so to one order of pages.
        self._favourite = self.nodes.index(node)
        return answer


def _pause(attempt: int, writing: bool) -> float:
    return min(0.5 * 4.0**attempt, 60) if writing else min(0.05 * 2.0**attempt, 2)


def _complete(node: str, response: httpx.Response) -> Json:
    status = response.status_code
    if status in (401, 403):
        message = f"Solr at {node} refused access ({status}); check solr_user and solr_password"
        raise Failure(message, status)
    try:
        answer = msgspec.json.decode(response.content, type=dict[str, Any])
    except (msgspec.DecodeError, UnicodeError):
        answer = {}
    error = answer.get("error") or {}
    if status != 200 or error or "responseHeader" not in answer:
        cause = str(error.get("msg") or error.get("trace") or "") if isinstance(error, dict) else ""
        if _TOO_LARGE.search(cause):
            raise TooLarge("the query has more parts than Solr accepts; shorten it")
        cause = cause.partition("\n")[0][:300] or "check that solr_url names Solr and its alias"
        raise Failure(f"Solr at {node} gave no result ({status}): {cause}", status)
    if answer["responseHeader"].get("partialResults"):
        raise Failure(f"Solr at {node} could give only part of the answer", status)
    return answer


def _advice(error: httpx.RequestError) -> str:
    text = str(error) or type(error).__name__
    return f"{text}; check solr_ca_file" if "CERTIFICATE_VERIFY_FAILED" in text else text


def _addresses(setting: str) -> tuple[list[str], str, tuple[str, str] | None]:
    """The nodes' base URLs, their alias, and any login, which is kept out of messages."""
    nodes, aliases, login = [], set(), None
    for address in filter(None, map(str.strip, setting.split(","))):
        try:
            url = urlsplit(address)
            base, _, alias = url.path.rstrip("/").rpartition("/")
            sound = url.scheme in ("http", "https") and url.hostname and url.port != 0
            nodes.append(str(httpx.URL(f"{url.scheme}://{url.netloc.rpartition('@')[2]}{base}")))
        except (ValueError, httpx.InvalidURL):
            sound = False
        if not (sound and base and _ALIAS.fullmatch(alias) and not url.query + url.fragment):
            raise CatalogError(
                "solr_url must end with a name for the catalogue, as in "
                "http://127.0.0.1:8983/solr/opac"
            )
        aliases.add(alias)
        if url.username:
            login = (unquote(url.username), unquote(url.password or ""))
    if len(aliases) != 1:
        raise CatalogError("solr_url must hold one or more URLs that all end with the same name")
    return nodes, aliases.pop(), login


def _trust(ca_file: str) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file or None)
    except OSError as error:
        raise CatalogError(f"solr_ca_file {ca_file}: no PEM certificate read: {error}") from None
