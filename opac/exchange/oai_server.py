"""The OAI-PMH 2.0 repository: its arguments, sets and six verbs."""

import base64
import re
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from urllib.parse import quote, unquote, urljoin, urlsplit

import msgspec
from msgspec.structs import replace

from indexer.index.protocol import FacetRequest, Request, Sort
from indexer.index.query import MATCH_NONE, And, Query, Range, Term
from indexer.index.searcher import Searcher
from indexer.model import Record
from indexer.model.codes import categories, category_group, code_label
from indexer.store.database import now
from indexer.vocabulary import Thesaurus
from opac.formats.export.agris_ap import agris_ap_element
from opac.formats.export.dublin_core import OAI_DC_SCHEMA, oai_dc_element
from opac.formats.export.marc import MARCXML_SCHEMA, marcxml_element
from opac.formats.export.xml import NAMESPACES, Element, add, legal, new_root, set_schema
from opac.settings import Settings

# The arguments of a request, checked as the specification asks.

_UNRESERVED = r"[A-Za-z0-9\-_.!~*'()]+"
_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)
_SYNTAX = {
    "metadataPrefix": re.compile(_UNRESERVED),
    "set": re.compile(f"{_UNRESERVED}(:{_UNRESERVED})*"),
    "from": _DATESTAMP,
    "until": _DATESTAMP,
}
_ANYTHING = re.compile(".+", re.DOTALL)


class OaiError(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Listing(msgspec.Struct, array_like=True, frozen=True, forbid_unknown_fields=True):
    """A list request and how far it has come. It is the whole token: the server keeps nothing.

    Records are listed by id, which never changes, so changes meanwhile cannot shift a page.
    """

    prefix: str
    start: str = ""
    end: str = ""
    set_spec: str = ""
    after: str = ""
    cursor: int = 0

    @classmethod
    def of(cls, arguments: dict[str, str]) -> "Listing":
        if "resumptionToken" in arguments:
            return cls._resumed(arguments["resumptionToken"])
        start, end = arguments.get("from", ""), arguments.get("until", "")
        if start and end and len(start) != len(end):
            raise OaiError("badArgument", "from and until must have the same granularity")
        if start and end and start > end:
            raise OaiError("badArgument", "from is later than until")
        start, end = _moment(start, "T00:00:00Z"), _moment(end, "T23:59:59Z")
        return cls(arguments["metadataPrefix"], start, end, arguments.get("set", ""))

    @classmethod
    def _resumed(cls, token: str) -> "Listing":
        try:
            listing = msgspec.json.decode(base64.urlsafe_b64decode(token + "=="), type=cls)
            if listing.token() == token and listing.after and listing.cursor > 0:
                return listing
        except (ValueError, msgspec.DecodeError):
            pass
        raise OaiError("badResumptionToken", "this repository gave no such token")

    def token(self) -> str:
        return base64.urlsafe_b64encode(msgspec.json.encode(self)).decode().rstrip("=")


def _checked_arguments(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    arguments = dict(pairs)
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"give one verb of {', '.join(_VERBS)}")
    _, required, optional = _VERBS[verbs[0]]
    given = arguments.keys() - {"verb"}
    if len(arguments) < len(pairs):
        raise OaiError("badArgument", "an argument is repeated")
    if unknown := given - required - optional:
        raise OaiError("badArgument", f"{verbs[0]} does not take {min(unknown)[:40]}")
    if "resumptionToken" in given:
        if len(given) > 1:
            raise OaiError("badArgument", "resumptionToken must be the only argument")
    elif missing := required - given:
        raise OaiError("badArgument", f"{verbs[0]} needs {' and '.join(sorted(missing))}")
    for name in given:
        if not _SYNTAX.get(name, _ANYTHING).fullmatch(arguments[name]):
            raise OaiError("badArgument", f"the value of {name} has the wrong form")
    return arguments


def _moment(text: str, time_of_day: str) -> str:
    if not text:
        return ""
    whole = text if "T" in text else text + time_of_day
    try:
        datetime.fromisoformat(whole)
    except ValueError:
        raise OaiError("badArgument", f"{text} is not a date") from None
    return whole


# The sets: `database:TAB`, `category:F` and `category:F:F30`.

_ROOTS = {"database": "By database", "category": "By subject category"}


def _all_sets(searcher: Searcher) -> Iterator[tuple[str, str]]:
    """Each set's specification and name: every known category, and whatever else is in use."""
    counted = [FacetRequest(name, None) for name in _ROOTS]
    used = searcher.search(Request(Range("modified"), limit=0, facets=counted, hidden=True)).facets
    known = [code for group, codes in categories().items() for code in (group, *codes)]
    for root, name in _ROOTS.items():
        yield root, name
        codes = {count.key for count in used[root]}.union(known if root == "category" else ())
        yield from sorted((_spec(root, code), code_label(root, code, "en")) for code in codes)


def _sets_of(record: Record) -> list[str]:
    codes = [("database", name) for name in record.databases]
    codes += [("category", code) for code in record.categories]
    return list(dict.fromkeys(_spec(root, code.upper()) for root, code in codes if code))


def _set_query(spec: str) -> Query:
    root, *path = spec.split(":")
    if root not in _ROOTS:
        return MATCH_NONE
    return Term(root, unquote(path[-1].replace("~", "%")).upper()) if path else Range(root)


def _spec(root: str, code: str) -> str:
    group = category_group(code) if root == "category" else ""
    parts = dict.fromkeys(part for part in (group, code) if part)
    escaped = (quote(part, safe="").replace("~", "%7E").replace("%", "~") for part in parts)
    return ":".join((root, *escaped))


# The six verbs.

_OAI = NAMESPACES["oai"]
# FAO published only a DTD, and OAI-PMH requires an XML Schema, so the site serves its own.
AGRIS_AP_SCHEMA = "agris-ap.xsd"
_NO_DOMAIN = "opac.invalid"
_URI = re.compile(
    r"[A-Za-z][A-Za-z\d+.-]*:(?://[\w.-]+(?::\d{1,5})?/|(?!//))(?:[\w.~!$&'()*+,;=:@/?-]|%[\dA-Fa-f]{2})+",
    re.ASCII,
)


class MetadataFormat(NamedTuple):
    schema: str  # its address, which may be relative to the repository
    namespace: str
    element: Callable[[Record, Thesaurus], Element]


# A harvester takes the first that a repository offers: they go from full to bare.
METADATA_FORMATS = {
    "marc21": MetadataFormat(MARCXML_SCHEMA, NAMESPACES["marc"], marcxml_element),
    "agris_ap": MetadataFormat(AGRIS_AP_SCHEMA, NAMESPACES["ags"], agris_ap_element),
    "oai_dc": MetadataFormat(OAI_DC_SCHEMA, NAMESPACES["oai_dc"], oai_dc_element),
}


@dataclass(frozen=True)
class Repository:
    searcher: Searcher
    settings: Settings
    name: str
    url: str

    def respond(self, pairs: Sequence[tuple[str, str]]) -> Element:
        root = new_root(_OAI, "OAI-PMH", "xsi")
        set_schema(root, f"{_OAI}OAI-PMH.xsd")
        add(root, "responseDate", now())
        echo = add(root, "request", self.url)
        try:
            arguments = _checked_arguments(pairs)
            echo.attrib.update({name: legal(value) for name, value in arguments.items()})
            if not _URI.fullmatch(arguments.get("identifier", "")):
                echo.attrib.pop("identifier", "")  # the reply's schema allows only a URI there
            answer = new_root(_OAI, arguments["verb"])
            _VERBS[arguments["verb"]].answer(self, answer, arguments)
            root.append(answer)
        except OaiError as error:
            if error.code == "badArgument":
                echo.attrib.clear()
            add(root, "error", str(error), code=error.code)
        return root

    @property
    def _domain(self) -> str:
        host = urlsplit(self.settings.base_url).hostname
        return self.settings.repository_id or host or _NO_DOMAIN

    def _identify(self, answer: Element, _: dict[str, str]) -> None:
        first = Request(Range("modified"), sort=Sort("modified"), limit=1, hidden=True)
        stamps = [hit.record.modified for hit in self.searcher.search(first).hits]
        add(answer, "repositoryName", self.name)
        add(answer, "baseURL", self.url)
        add(answer, "protocolVersion", "2.0")
        add(answer, "adminEmail", self.settings.admin_email or f"nobody@{_NO_DOMAIN}")
        add(answer, "earliestDatestamp", stamps[0] if stamps else "1970-01-01T00:00:00Z")
        add(answer, "deletedRecord", "persistent")
        add(answer, "granularity", "YYYY-MM-DDThh:mm:ssZ")
        add(answer, "compression", "gzip")

    def _list_formats(self, answer: Element, arguments: dict[str, str]) -> None:
        if "identifier" in arguments:
            self._identified(arguments["identifier"])
        for prefix, (schema, namespace, _) in METADATA_FORMATS.items():
            entry = add(answer, "metadataFormat")
            add(entry, "metadataPrefix", prefix)
            add(entry, "schema", self._address(schema))
            add(entry, "metadataNamespace", namespace)

    def _list_sets(self, answer: Element, arguments: dict[str, str]) -> None:
        if "resumptionToken" in arguments:
            raise OaiError("badResumptionToken", "the sets come in one response")
        for spec, name in _all_sets(self.searcher):
            entry = add(answer, "set")
            add(entry, "setSpec", spec)
            add(entry, "setName", name)

    def _get_record(self, answer: Element, arguments: dict[str, str]) -> None:
        chosen = _format(arguments["metadataPrefix"])
        self._record(answer, self._identified(arguments["identifier"]), chosen)

    def _list(self, answer: Element, arguments: dict[str, str]) -> None:
        listing = Listing.of(arguments)
        chosen = _format(listing.prefix)
        filters: dict[str, Query] = {}
        if listing.after:
            filters["after"] = Range("id", listing.after + "0")
        if listing.set_spec:
            filters["set"] = _set_query(listing.set_spec)
        dates = Range("modified", listing.start or None, listing.end or None)
        size = self.settings.oai_page_size
        result = self.searcher.search(Request(dates, filters, Sort("id"), limit=size, hidden=True))
        if not result.hits:
            raise OaiError("noRecordsMatch", "no record is in that set and period")
        for record, _ in result.hits:
            if arguments["verb"] == "ListRecords":
                self._record(answer, record, chosen)
            else:
                self._header(answer, record)
        if result.total > size or listing.cursor:
            rest = replace(listing, after=record.id, cursor=listing.cursor + size)
            counts = {"completeListSize": listing.cursor + result.total, "cursor": listing.cursor}
            token = rest.token() if result.total > size else ""
            add(answer, "resumptionToken", token, **{k: str(n) for k, n in counts.items()})

    def _identified(self, identifier: str) -> Record:
        """A draft that was never public has no datestamp, and so does not exist here."""
        prefix, _, record_id = identifier.rpartition(":")
        if prefix == f"oai:{self._domain}":
            known = And((Term("id", record_id), Range("modified")))
            for record in self.searcher.records(known, 1, hidden=True):
                return record
        raise OaiError("idDoesNotExist", "no record has that identifier")

    def _record(self, parent: Element, record: Record, chosen: MetadataFormat) -> None:
        entry = add(parent, "record")
        self._header(entry, record)
        if record.state == "public":
            metadata = chosen.element(record, self.searcher.thesaurus)
            set_schema(metadata, self._address(chosen.schema))
            add(entry, "metadata").append(metadata)

    def _address(self, schema: str) -> str:
        return urljoin(f"{self.url}/", schema)

    def _header(self, parent: Element, record: Record) -> None:
        header = add(parent, "header", status="" if record.state == "public" else "deleted")
        add(header, "identifier", f"oai:{self._domain}:{record.id}")
        add(header, "datestamp", record.modified)
        for spec in _sets_of(record):
            add(header, "setSpec", spec)


class _Verb(NamedTuple):
    answer: Callable[[Repository, Element, dict[str, str]], None]
    required: Set[str] = frozenset()
    optional: Set[str] = frozenset()


_LIST = _Verb(Repository._list, {"metadataPrefix"}, {"from", "until", "set", "resumptionToken"})
_VERBS = {
    "Identify": _Verb(Repository._identify),
    "ListMetadataFormats": _Verb(Repository._list_formats, optional={"identifier"}),
    "ListSets": _Verb(Repository._list_sets, optional={"resumptionToken"}),
    "GetRecord": _Verb(Repository._get_record, {"identifier", "metadataPrefix"}),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
}


def _format(prefix: str) -> MetadataFormat:
    if prefix not in METADATA_FORMATS:
        raise OaiError("cannotDisseminateFormat", f"the formats are {', '.join(METADATA_FORMATS)}")
    return METADATA_FORMATS[prefix]
