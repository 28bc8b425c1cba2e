"""A repository's pages as batches to load. Each is stored together with the place to go on from."""

import re
from collections.abc import Iterator

import msgspec

from indexer.errors import UnreadableFile
from indexer.intake.finishing import finished
from indexer.model.entries import Batch, Entry, Item
from indexer.schemes import oai_items
from indexer.schemes.marc import marcxml_items
from opac.formats.export.markup import Element
from opac.harvest.client import NAMESPACES, OaiClient, Refusal
from opac.protocols.oai import METADATA_FORMATS

_MARC_RECORD = f"oai:metadata//{{{METADATA_FORMATS['marc21'].namespace}}}record"
# Repositories left at their software's defaults share identifiers such as oai:localhost:1.
_UNIQUE = re.compile(r"oai:(?!localhost)[A-Za-z][\w-]*(\.[\w-]+)+:.+|https?://(?!localhost).+")
_STAMP = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?")


class Place(msgspec.Struct):
    """How far harvesting has come."""

    since: str = ""  # the `from` of the harvest in hand, or of the next
    token: str = ""  # of a harvest that was interrupted
    began: str = ""  # by the repository's clock
    newest: str = ""  # datestamp seen


class Harvester:
    def __init__(self, client: OaiClient, prefix: str | None, set_spec: str) -> None:
        self._client, self._set = client, set_spec
        granularity = _text(client.ask("Identify"), "oai:Identify/oai:granularity")
        self._stamp_length = 20 if "T" in granularity else 10
        self.prefix = prefix or self._best_prefix()
        self.note = f"harvest {client.url} {self.prefix} {set_spec}"

    def batches(self, noted: str) -> Iterator[Batch]:
        """`noted` is what the catalogue has under `self.note`."""
        place = msgspec.json.decode(noted, type=Place) if noted else Place()
        tokens: set[str] = set()
        try:
            while True:
                page = self._page(place, resuming=not tokens)
                items = list(self._items(page, place, len(tokens) + 1))
                place.token = _text(page, "oai:ListRecords/oai:resumptionToken")
                if not place.token:
                    # A datestamp may be earlier than the moment at which its record appeared.
                    place = Place(min(place.began, place.newest) or place.since)
                yield self._batch(items, place)
                if not place.token:
                    return
                if place.token in tokens:
                    raise UnreadableFile(f"{self._client.url}: it repeats a resumption token")
                tokens.add(place.token)
        except UnreadableFile as error:
            yield self._failure(error)

    def _page(self, place: Place, *, resuming: bool) -> Element | None:
        try:
            if place.token:
                return self._client.ask("ListRecords", resumptionToken=place.token)
            since = {"from": place.since[: self._stamp_length]}
            page = self._client.ask(
                "ListRecords", metadataPrefix=self.prefix, set=self._set, **since
            )
            place.began = _stamp(page, "oai:responseDate")
            return page
        except Refusal as refusal:
            if refusal.code == "noRecordsMatch":
                return None
            if refusal.code != "badResumptionToken" or not (resuming and place.token):
                raise
        place.token = ""  # it expired while we were away
        return self._page(place, resuming=False)

    def _items(self, page: Element | None, place: Place, number: int) -> Iterator[Item]:
        records = [] if page is None else page.findall("oai:ListRecords/oai:record", NAMESPACES)
        for record in records:
            identifier = _text(record, "oai:header/oai:identifier")
            where = f"{self._client.url}, page {number}, {identifier}"
            key = (
                identifier if _UNIQUE.fullmatch(identifier) else f"{self._client.url} {identifier}"
            )
            place.newest = max(place.newest, _stamp(record, "oai:header/oai:datestamp"))
            marc = record.find(_MARC_RECORD, NAMESPACES)
            deleted = record.find("oai:header[@status='deleted']", NAMESPACES) is not None
            for item in (
                oai_items(record, where) if marc is None or deleted else marcxml_items(marc, where)
            ):
                if isinstance(item, Entry):
                    item.keys, item.local = (key,) if identifier else (), ""
                    # The repository has applied its changes already, and sends whole records.
                    if item.action != "withdraw":
                        item.action, item.affected = "put", ""
                yield finished(item)

    def _batch(self, items: list[Item], place: Place) -> Batch:
        url, notes = self._client.url, {self.note: msgspec.json.encode(place).decode()}
        detected = f"OAI-PMH, {self.prefix}"
        return Batch(url, url, lambda: iter(items), detected=detected, live=True, notes=notes)

    def _failure(self, error: UnreadableFile) -> Batch:
        def read() -> Iterator[Item]:
            raise UnreadableFile(f"{error}. Run the command again to go on from here.")

        return Batch(self._client.url, self._client.url, read)

    def _best_prefix(self) -> str:
        try:
            listed = self._client.ask("ListMetadataFormats")
        except Refusal:
            return "oai_dc"  # which every repository must have
        offered = {
            _text(each, "oai:metadataPrefix"): _text(each, "oai:metadataNamespace")
            for each in listed.iterfind(".//oai:metadataFormat", NAMESPACES)
        }
        for usual, known in METADATA_FORMATS.items():
            for prefix, namespace in offered.items():
                if prefix == usual or namespace == known.namespace:
                    return prefix
        return "oai_dc"


def _text(element: Element | None, path: str) -> str:
    return "" if element is None else element.findtext(path, "", NAMESPACES).strip()


def _stamp(element: Element, path: str) -> str:
    found = _STAMP.match(_text(element, path))
    return "" if not found else found[0] if found[1] else f"{found[0]}T00:00:00Z"
