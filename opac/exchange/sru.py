"""SRU 1.2: searchRetrieve and explain."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlsplit

from lxml import etree

from indexer.index.protocol import Request
from indexer.index.searcher import Searcher
from indexer.model import Record
from indexer.vocabulary import Thesaurus
from opac.exchange.cql import CONTEXT_SETS, INDEXES, Diagnostic, cql_query, cql_sort, parse_cql
from opac.formats.export.dublin_core import oai_dc_element
from opac.formats.export.marc import marcxml_element
from opac.formats.export.xml import Element, add, new_root
from opac.search.state import MAX_PER_PAGE
from opac.settings import Settings

_SRW = "http://www.loc.gov/zing/srw/"
_DIAGNOSTIC = f"{_SRW}diagnostic/"
_EXPLAIN = "http://explain.z3950.org/dtd/2.0/"
_SRW_DC = "info:srw/schema/1/dc-schema"
_VERSIONS = ("1.2", "1.1")
_DEFAULT_RECORDS = 10
_PARAMETERS = {
    "operation", "version", "query", "startRecord", "maximumRecords", "recordPacking",
    "recordSchema", "resultSetTTL",
}  # fmt: skip
_REFUSED = {"recordXPath": 72, "sortKeys": 80, "stylesheet": 110}


def _dublin_core(record: Record, thesaurus: Thesaurus) -> Element:
    root = new_root(_SRW_DC, "dc", "dc", prefix="srw_dc")
    root.extend(list(oai_dc_element(record, thesaurus)))
    return root


class Schema(NamedTuple):
    name: str
    identifier: str
    title: str
    element: Callable[[Record, Thesaurus], Element]


_SCHEMAS = (
    Schema("marcxml", "info:srw/schema/1/marcxml-v1.1", "MARCXML", marcxml_element),
    Schema("dc", "info:srw/schema/1/dc-v1.1", "Dublin Core", _dublin_core),
)


@dataclass(frozen=True)
class SruServer:
    searcher: Searcher
    settings: Settings
    name: str
    url: str

    def respond(self, given: Mapping[str, str]) -> Element:
        operation = given.get("operation") or ("searchRetrieve" if "query" in given else "explain")
        kind = operation if operation in ("searchRetrieve", "scan") else "explain"
        root = new_root(_SRW, f"{kind}Response", prefix="zs")
        version = given.get("version") or _VERSIONS[0]
        add(root, "version", version if version in _VERSIONS else _VERSIONS[0])
        if kind == "searchRetrieve":
            add(root, "numberOfRecords", "0")
        elif kind == "explain":
            _record(root, _EXPLAIN, self._explanation(), given)
        try:
            _check(given, operation, version)
            if kind == "searchRetrieve":
                self._search(root, given)
        except Diagnostic as fault:
            _diagnose(root, fault)
        return root

    def _search(self, root: Element, given: Mapping[str, str]) -> None:
        if not given.get("query", "").strip():
            raise Diagnostic(7, "query")
        first = _number(given, "startRecord", default=1, least=1)
        count = min(_number(given, "maximumRecords", _DEFAULT_RECORDS, least=0), MAX_PER_PAGE)
        wanted = given.get("recordSchema") or _SCHEMAS[0].name
        schema = next((each for each in _SCHEMAS if wanted in each[:2]), None)
        if schema is None:
            raise Diagnostic(66, wanted)
        if first > (deepest := self.settings.max_page * MAX_PER_PAGE):
            raise Diagnostic(61, f"only the first {deepest} records can be fetched")
        cql = parse_cql(given["query"], self.settings)
        query = cql_query(self.searcher, cql.query, self.settings)
        result = self.searcher.search(Request(query, {}, cql_sort(cql.sort), first - 1, count))
        root[-1].text = str(result.total)
        if first > max(result.total, 1) and count:
            raise Diagnostic(61, str(first))
        records = add(root, "records") if result.hits else root
        for position, hit in enumerate(result.hits, first):
            data = schema.element(hit.record, self.searcher.thesaurus)
            entry = _record(records, schema.identifier, data, given)
            add(entry, "recordPosition", str(position))
        if count and first + count <= result.total:
            add(root, "nextRecordPosition", str(first + count))

    def _explanation(self) -> Element:
        root, url = new_root(_EXPLAIN, "explain"), urlsplit(self.url)
        server = add(root, "serverInfo", protocol="SRU", version="1.2", transport=url.scheme)
        add(server, "host", url.hostname or "")
        add(server, "port", str(url.port or (443 if url.scheme == "https" else 80)))
        add(server, "database", url.path.lstrip("/"))
        add(add(root, "databaseInfo"), "title", self.name)
        indexes = add(root, "indexInfo")
        for name, identifier in CONTEXT_SETS.items():
            add(indexes, "set", name=name, identifier=identifier)
        for context, _, name in (index.partition(".") for index in INDEXES):
            entry = add(indexes, "index")
            add(entry, "title", name)
            add(add(entry, "map"), "name", name, set=context)
        schemas = add(root, "schemaInfo")
        for name, identifier, title, _ in _SCHEMAS:
            add(add(schemas, "schema", name=name, identifier=identifier), "title", title)
        configuration = add(root, "configInfo")
        add(configuration, "default", str(_DEFAULT_RECORDS), type="numberOfRecords")
        add(configuration, "default", _SCHEMAS[0].name, type="retrieveSchema")
        add(configuration, "setting", str(MAX_PER_PAGE), type="maximumRecords")
        return root


def _check(given: Mapping[str, str], operation: str, version: str) -> None:
    if operation not in ("searchRetrieve", "explain"):
        raise Diagnostic(4, operation)
    if version not in _VERSIONS:
        raise Diagnostic(5, _VERSIONS[0])
    for name, value in given.items():
        if value and name not in _PARAMETERS and not name.startswith("x-"):
            raise Diagnostic(_REFUSED.get(name, 8), name)
    if (given.get("recordPacking") or "xml") not in ("xml", "string"):
        raise Diagnostic(71, given["recordPacking"])


def _number(given: Mapping[str, str], name: str, default: int, least: int) -> int:
    text = given.get(name) or str(default)
    if not re.fullmatch(r"[0-9]{1,18}", text) or int(text) < least:
        raise Diagnostic(6, name)
    return int(text)


def _record(parent: Element, schema: str, data: Element, given: Mapping[str, str]) -> Element:
    as_string = given.get("recordPacking") == "string"
    entry = add(parent, "record")
    add(entry, "recordSchema", schema)
    add(entry, "recordPacking", "string" if as_string else "xml")
    if as_string:
        add(entry, "recordData", etree.tostring(data, encoding="unicode"))
    else:
        add(entry, "recordData").append(data)
    return entry


def _diagnose(root: Element, fault: Diagnostic) -> None:
    entry = new_root(_DIAGNOSTIC, "diagnostic")
    add(root, "diagnostics").append(entry)
    add(entry, "uri", f"info:srw/diagnostic/1/{fault.number}")
    if fault.details:
        add(entry, "details", fault.details)
    add(entry, "message", str(fault))
