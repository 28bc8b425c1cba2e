"""OAI-PMH responses, whether they were saved in a file or have just come from a repository."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from indexer.common.i18n import _
from indexer.intake.containers.xml import Document, Element, local_name, opening_tags
from indexer.intake.declarations import Format
from indexer.intake.schemes import agris_ap, dublin_core, marc, mods
from indexer.intake.source import Source
from indexer.model import Record
from indexer.model.entries import Entry, Item, Rejection

_OAI = "{http://www.openarchives.org/OAI/2.0/}"
_ASIDES = ("responseDate", "request", "error", "resumptionToken")
_IDENTIFIER = re.compile(rb"<(?:oai:)?identifier>\s*([^<\s]{1,200})\s*<")


class Response:
    """What the response says beside its records is known once `items` has been read."""

    def __init__(self, source: Source, repository: str = "") -> None:
        """`repository` is the base URL to use if the response does not name its own."""
        self._source, self._repository = source, repository
        self._document = Document(source, {"record"}, {"header"}, _ASIDES)
        self._named = ""
        self.date = self.token = ""
        self.size = 0  # of the complete list, where the repository gives it
        self.count = 0  # records, with the deleted and the rejected ones
        self.identifier = ""  # of the last record that could be parsed
        self.errors: dict[str, str] = {}  # each message by its code
        self._has_token = False

    @property
    def cut_short(self) -> bool:
        """Whether it ends before it has said if more records follow."""
        return not self._has_token and "ListRecords" in self._document.unclosed

    def items(self) -> Iterator[Item]:
        for found in self._document:
            if not isinstance(found, Rejection) and local_name(found) != "record":
                self._note(found)
                continue
            self.count += 1
            if not isinstance(found, Rejection):
                yield from self._record(found)
                continue
            if identifier := _IDENTIFIER.search(found.raw):
                found.where += f" ({identifier[1].decode(errors='replace')})"
            yield found

    def _note(self, aside: Element) -> None:
        text = (aside.text or "").strip()
        match local_name(aside):
            case "responseDate":
                self.date = _datestamp(text)
            case "request":
                self._named = re.sub(r"[?&]verb=.*", "", text)
            case "error":
                self.errors[aside.get("code", "")] = text
            case "resumptionToken":
                size = aside.get("completeListSize", "").strip()
                self.token, self._has_token = text, True
                self.size = int(size) if re.fullmatch(r"[0-9]{1,12}", size) else 0

    def _record(self, record: Element) -> list[Item]:
        """A record is known by its header's identifier, and withdrawn if its header says so."""
        identifier = record.findtext("{*}header/{*}identifier", "").strip()
        self.identifier = identifier
        where = self._source.where(self.count) + (f" ({identifier})" if identifier else "")
        header = record.find("{*}header")
        items: list[Item]
        if header is not None and header.get("status", "").strip().lower() == "deleted":
            items = [Entry(Record(), where, "withdraw")]
        else:
            items = _metadata_items(record, where)
        for entry in (item for item in items if isinstance(item, Entry)):
            if identifier:
                entry.keys, entry.local = (identifier,), ""
            entry.repository = self._named or self._repository
            entry.datestamp = _datestamp(record.findtext("{*}header/{*}datestamp", ""))
            # The repository has applied its changes already, and sends whole records.
            if entry.action != "withdraw":
                entry.action, entry.affected = "put", ""
        return items


def _metadata_items(record: Element, where: str) -> list[Item]:
    metadata = record.find("{*}metadata")
    if metadata is None:
        return [Rejection(where, _("it has no metadata"))]
    if (described := metadata.find("{*}mods")) is not None:
        return mods.mods_items(mods.mods_fields(described), where)
    for found in metadata.iter("{*}resource", "{*}dc", "{*}BibliographicResource", "{*}record"):
        if local_name(found) == "resource":
            return agris_ap.ap_items(found, where)
        if local_name(found) != "record":
            return dublin_core.dc_items(found, where)
        if found.find("{*}datafield") is not None or found.find("{*}leader") is not None:
            return list(marc.marcxml_items(found, where))
    return [Rejection(where, _("it holds no AGRIS AP, Dublin Core or MARCXML record"))]


def _datestamp(text: str) -> str:
    """A day, or a moment in UTC. Some repositories give local time, or parts of a second."""
    text = text.strip()
    try:
        moment = datetime.fromisoformat(text)
        if len(text) <= len("2024-05-06"):
            return moment.date().isoformat()
        moment = moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError):
        return ""
    return moment.isoformat(timespec="seconds").replace("+00:00", "Z")


def _recognise(source: Source) -> bool:
    tags = opening_tags(source)
    return f"{_OAI}record" in tags or (tags[:1] == ["OAI-PMH"] and "record" in tags)


def _read(source: Source) -> Iterator[Item]:
    return Response(source).items()


FORMAT = Format(
    "OAI-PMH response",
    _recognise,
    _read,
    [agris_ap.SCHEME, dublin_core.SCHEME, marc.SCHEME, mods.SCHEME],
)
