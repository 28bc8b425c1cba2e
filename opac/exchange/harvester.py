"""Harvesting an OAI-PMH repository: choosing its best format, and loading it page by page."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from importlib.metadata import version
from typing import NamedTuple

import httpx
import msgspec

from indexer.common.errors import UnreadableFile
from indexer.common.i18n import _
from indexer.intake.containers.marc import MARK, DataField
from indexer.intake.schemes.marc import supplement
from indexer.model import Record
from indexer.model.entries import Batch, Entry, Item, Notice
from opac.exchange.addresses import repository_address
from opac.exchange.oai_client import BadAnswer, Busy, OaiClient, Page
from opac.exchange.oai_server import METADATA_FORMATS
from opac.library import Library

# The format is judged by what its records give, not by its name. Koha's MARC is the catalogue
# itself, while OJS and DSpace make a thin MARC out of less than their Dublin Core holds.

_DUBLIN_CORE = "oai_dc"  # which every repository must have
_USUAL_PREFIXES = ("marcxml", "marc", *METADATA_FORMATS)

_MOST_OF_A_KIND = 3  # so that a long list of keywords does not outweigh a missing journal
_MADE_FROM_DUBLIN_CORE = 0.75  # the weight of MARC whose 042 says so: it must be clearly better


class Choice(NamedTuple):
    prefix: str
    sample: Page | None = None  # the first page of its complete list
    settled: bool = False  # false if a failure or an empty list left too little evidence


def _candidates(offered: Mapping[str, str]) -> list[str]:
    """The prefixes of the formats that can be read, the one that can hold most first."""
    found = [
        prefix
        for usual, known in METADATA_FORMATS.items()
        for prefix, namespace in offered.items()
        if prefix == usual or namespace.rstrip("/") == known.namespace.rstrip("/")
    ]
    return [*dict.fromkeys(prefix for prefix in found if prefix != _DUBLIN_CORE), _DUBLIN_CORE]


def _choose(
    prefixes: list[str], first_page: Callable[[str], Page], failed: Callable[[str, str], None]
) -> Choice:
    """Compare the formats on their first pages. `failed` hears of each that has none."""
    samples: dict[str, Page] = {}
    for prefix in prefixes:
        try:
            samples[prefix] = page = first_page(prefix)
        except UnreadableFile as error:
            if isinstance(error, Busy) or (prefix == prefixes[-1] and not samples):
                raise
            failed(prefix, str(error))
            continue
        if any(map(_is_from_opac, _records(page).values())):
            return Choice(prefix, page, settled=True)
    records = {prefix: _records(page) for prefix, page in samples.items()}
    # Pages differ in length from format to format, so only the records on all of them count.
    # A record that one format lists but cannot give counts against that format.
    listed = [page.identifiers for page in samples.values() if page.identifiers]
    shared = set.intersection(*listed) if listed else set()
    scores = {prefix: _mean_richness(found, shared) for prefix, found in records.items()}
    # If no format gives anything, Dublin Core is the safe choice.
    best = max(scores, key=lambda one: (scores[one], one == _DUBLIN_CORE and not scores[one]))
    return Choice(best, samples[best], len(samples) == len(prefixes) and scores[best] > 0)


def _records(page: Page) -> dict[str, Record]:
    live = (entry for entry in page.entries if entry.action == "put")
    return {entry.keys[0] if entry.keys else entry.where: entry.record for entry in live}


def _is_from_opac(record: Record) -> bool:
    """Its MARC carries the whole record, so no format can give more."""
    carried = (DataField.of(field) for field in record.source if field.tag == supplement.TAG)
    return any(map(supplement.is_supplement, carried))


def _mean_richness(records: dict[str, Record], shared: set[str]) -> float:
    judged = shared or records.keys()
    return sum(_richness(records[key]) for key in judged if key in records) / max(len(judged), 1)


def _richness(record: Record) -> float:
    """How many of the things that readers search by, cite and follow a record gives."""
    lists: list[Sized] = [
        record.abstracts,
        record.descriptors,
        record.categories,
        record.urls,
        record.call_numbers,
        record.copies,
        record.numbers,
        record.languages,
    ]
    single: list[object] = [record.year, record.project]
    for level in record.all_levels:
        lists += [level.titles, level.people, level.bodies]
        single += [level.volume, level.issue, level.pages, level.conference, level.edition]
        single += [level.publishers, level.places, level.collation]
    count = sum(min(len(one), _MOST_OF_A_KIND) for one in lists) + sum(map(bool, single))
    derived = any(one.tag == "042" and f"{MARK}adc" in one.value for one in record.source)
    return count * _MADE_FROM_DUBLIN_CORE if derived else count


# Each page is a batch, stored together with the state from which the harvest can be resumed.

# SLiMS dates a record by the day it was entered, so `from` never brings an edit.
_SLIMS = re.compile(r"oai:[^:]*:slims-?\d+")


class HarvestState(msgspec.Struct):
    """How far harvesting has come."""

    since: str = ""  # the `from` of the harvest in hand, or of the next
    token: str = ""  # of a harvest that was interrupted
    began: str = ""  # by the repository's clock
    newest: str = ""  # datestamp seen
    received: int | None = None  # records of the list in hand; None if they were not counted
    size: int = 0  # of that list, as the repository has given it
    undated_edits: bool = False  # so every harvest fetches everything
    fallback_since: str = ""  # how far Dublin Core has come while this format fails


class Harvester:
    """`noted` reads a note that an earlier batch stored in the catalogue, by its key."""

    def __init__(
        self, client: OaiClient, prefix: str | None, set_spec: str, noted: Callable[[str], str]
    ) -> None:
        self._client, self._set, self._noted = client, set_spec, noted
        self._forced, self._prefix = bool(prefix), prefix or ""
        self._choice_note = f"format of harvest {client.url} {set_spec}"
        self._notes: dict[str, str] = {}
        self._sample: Page | None = None
        self._offered: dict[str, str] | None = None
        self._stamp_length = 20 if "T" in self._granularity() else 10

    def batches(self, *, full: bool) -> Iterator[Batch]:
        try:
            state = self._state(self._prefix) if self._forced else self._chosen_state()
            state = HarvestState() if full else state
            delivered: set[str] = set()
            try:
                for items, after in self._list(self._prefix, state):
                    delivered.update(key for item in items for key in _keys(item))
                    state = after
                    yield self._batch(items, self._prefix, state)
            except UnreadableFile as error:
                if self._forced or self._prefix == _DUBLIN_CORE or isinstance(error, Busy):
                    raise
                yield from self._fallback(state, delivered, error)
        except UnreadableFile as error:
            yield self._failure(error)

    def _granularity(self) -> str:
        """Every repository must take days, so one that has formats can do without Identify."""
        try:
            return self._client.granularity()
        except BadAnswer as error:
            try:
                self._offered = self._client.formats()
            except BadAnswer:
                raise error from None
            return ""

    def _chosen_state(self) -> HarvestState:
        """Settle the format, which is kept from one harvest to the next."""
        self._prefix = self._noted(self._choice_note)
        if not self._prefix:
            self._prefix, self._sample, settled = self._choice()
            self._notes[self._choice_note] = self._prefix if settled else ""
        state = self._state(self._prefix)
        # What was harvested in another format is replaced only if everything is fetched again.
        for other in {*_USUAL_PREFIXES, *(self._offered or ())} - {self._prefix}:
            self._notes[self._note(other)] = ""
            if self._noted(self._note(other)):
                state = HarvestState()
        if self._sample and _is_slims(self._sample):
            state.since = ""
        return state

    def _choice(self) -> Choice:
        def first_page(prefix: str) -> Page:
            return self._client.page(1, metadataPrefix=prefix, set=self._set)

        def failed(prefix: str, cause: str) -> None:
            passed = _("the format %(prefix)s is passed over", prefix=prefix)
            self._client.tell(f"{cause}; {passed}")

        try:
            self._offered = self._offered or self._client.formats()
        except Busy:
            raise
        except UnreadableFile as error:
            taken = _("it does not list its formats, so oai_dc is taken")
            self._client.tell(f"{error}; {taken}")
            return _choose([_DUBLIN_CORE], first_page, failed)._replace(settled=False)
        return _choose(_candidates(self._offered), first_page, failed)

    def _fallback(
        self, state: HarvestState, delivered: set[str], error: UnreadableFile
    ) -> Iterator[Batch]:
        """Dublin Core for what the chosen format did not give. Later harvests try that again."""
        taken = _(
            "the format %(prefix)s fails, so oai_dc is taken for the rest", prefix=self._prefix
        )
        told: list[Item] = [Notice("", f"{error}; {taken}")]
        kept = HarvestState(state.since, fallback_since=state.fallback_since)
        self._sample = None
        try:
            start = HarvestState(max(kept.since, kept.fallback_since))
            for items, after in self._list(_DUBLIN_CORE, start):
                rest = [item for item in items if delivered.isdisjoint(_keys(item))]
                kept.fallback_since = after.since
                yield self._batch([*told, *rest], _DUBLIN_CORE, kept)
                told = []
        except UnreadableFile as second:
            raise (error if told else second) from None

    def _list(self, prefix: str, state: HarvestState) -> Iterator[tuple[list[Item], HarvestState]]:
        """Each page's items, with the state that has been reached once they are stored."""
        url, state = self._client.url, msgspec.structs.replace(state)
        tokens: set[str] = set()
        while True:
            page = self._page(prefix, state, len(tokens) + 1)
            if page.response.cut_short:
                yield page.items, state
                cause = _("page %(number)s is cut short", number=len(tokens) + 1)
                raise BadAnswer(f"{url}: {cause}")
            _advance(state, page)
            if not state.token:
                yield [*page.items, *_miscount(url, state)], _next_harvest(state)
                return
            yield page.items, state
            if state.token in tokens:
                raise BadAnswer(f"{url}: " + _("it repeats a resumption token"))
            tokens.add(state.token)

    def _page(self, prefix: str, state: HarvestState, number: int) -> Page:
        if state.token:
            try:
                return self._client.page(number, resumptionToken=state.token)
            except BadAnswer as error:
                # Only the token of an earlier run may have expired.
                if error.code != "badResumptionToken" or number > 1:
                    raise
        page = self._sample
        if state.since or not page:
            since = {"from": state.since[: self._stamp_length]}
            page = self._client.page(number, metadataPrefix=prefix, set=self._set, **since)
        state.token, state.began = "", _moment(page.response.date)
        state.received = state.size = 0
        return page

    def _note(self, prefix: str) -> str:
        return f"harvest {self._client.url} {prefix} {self._set}"

    def _state(self, prefix: str) -> HarvestState:
        noted = self._noted(self._note(prefix))
        return msgspec.json.decode(noted, type=HarvestState) if noted else HarvestState()

    def _batch(self, items: list[Item], prefix: str, state: HarvestState) -> Batch:
        url, detected = self._client.url, f"OAI-PMH, {prefix}"
        if state.undated_edits:
            detected += "; " + _("SLiMS does not date its edits, so every record is fetched")
        notes = self._notes | {self._note(self._prefix): msgspec.json.encode(state).decode()}
        return Batch(url, url, lambda: iter(items), detected=detected, live=True, notes=notes)

    def _failure(self, error: UnreadableFile) -> Batch:
        def read() -> Iterator[Item]:
            raise UnreadableFile(f"{error}. " + _("Run the command again to go on from here."))

        return Batch(self._client.url, self._client.url, read)


def _keys(item: Item) -> tuple[str, ...]:
    return item.keys if isinstance(item, Entry) else ()


def _is_slims(page: Page) -> bool:
    return any(map(_SLIMS.fullmatch, page.identifiers))


def _moment(datestamp: str) -> str:
    return f"{datestamp}T00:00:00Z" if datestamp and "T" not in datestamp else datestamp


def _advance(state: HarvestState, page: Page) -> None:
    response = page.response
    state.token, state.size = response.token, response.size or state.size
    state.newest = max([state.newest, *(_moment(entry.datestamp) for entry in page.entries)])
    state.undated_edits |= _is_slims(page)
    if state.received is not None:
        state.received += response.count


def _next_harvest(state: HarvestState) -> HarvestState:
    if state.undated_edits:
        return HarvestState(undated_edits=True)
    # A datestamp may be earlier than the moment at which its record appeared.
    return HarvestState(min(state.began, state.newest) or state.since)


def _miscount(url: str, state: HarvestState) -> Iterator[Notice]:
    if state.size and state.received not in (None, state.size):
        message = _(
            "it announced %(size)s records and sent %(count)s; --full fetches everything again",
            size=f"{state.size:,}",
            count=f"{state.received:,}",
        )
        yield Notice(url, message)


_OWN_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken")


@contextmanager
def harvested_batches(
    library: Library,
    url: str,
    tell: Callable[[str], None],
    *,
    prefix: str = "",
    set_spec: str = "",
    encoding: str = "",
    full: bool = False,
    transport: httpx.BaseTransport | None = None,
) -> Iterator[Iterable[Batch]]:
    """What has changed in a repository, ready to be loaded while this is open."""
    address = repository_address(url)
    prefix = prefix or address.params.get("metadataPrefix", "")
    set_spec = set_spec or address.params.get("set", "")
    for name in _OWN_ARGUMENTS:  # people paste the address of a response
        address = address.copy_remove_param(name)
    timeout, agent = library.settings.harvest_timeout, {"User-Agent": f"opac/{version('opac')}"}
    with httpx.Client(
        timeout=timeout, headers=agent, follow_redirects=True, transport=transport
    ) as http:
        client = OaiClient(
            http, str(address), library.read_options(encoding=encoding or None), tell
        )
        yield Harvester(client, prefix or None, set_spec, library.catalog.note).batches(full=full)
