"""Where to get a document: call numbers, copies, holding libraries and links."""

import re
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from indexer.headings.call_numbers import call_numbers
from indexer.model import Copy, Record, Text
from opac.i18n import N_, _, current_language
from opac.web.display import code_label
from opac.web.links import web_url

# Manual 000, tag 611: an asterisk and a country code stand for that country's AGRIS centre.
_CENTRE = re.compile(r"\*\s?([A-Za-z]{2})\.?")
_CENTRES = {
    "ID": N_("PUSTAKA, Indonesia's national AGRIS centre, Bogor"),
    "TH": N_("Thai National AGRIS Centre, Kasetsart University Library, Bangkok"),
}
_DOI = re.compile(r"10\.\d{4,9}/\S+")


class Link(NamedTuple):
    address: str  # as catalogued
    href: str  # empty unless it is http or https
    host: str
    label: str


class Availability(NamedTuple):
    call_numbers: list[str]
    copies: list[Copy]
    holders: list[Text]
    links: list[Link]


def availability(record: Record) -> Availability:
    statements = [text for level in record.all_levels for text in level.availability]
    holders = {holder.value: holder for holder in map(_holder, statements) if holder.value}
    dois = (_DOI.search(number.value) for number in record.numbers if number.type == "doi")
    addresses = [*record.urls, *(f"https://doi.org/{quote(doi[0])}" for doi in dois if doi)]
    return Availability(
        call_numbers=call_numbers(record),
        copies=record.copies,
        holders=list(holders.values()),
        links=[_link(one, record.url_labels.get(one, "")) for one in dict.fromkeys(addresses)],
    )


def _holder(statement: Text) -> Text:
    found = _CENTRE.fullmatch(statement.value.strip())
    if not found:
        return Text(statement.value.lstrip("* "), statement.language)
    code = found[1].upper()
    if code in _CENTRES:
        return Text(_(_CENTRES[code]), current_language())
    name = _("National AGRIS centre (%(country)s)", country=code_label("country", code))
    return Text(name, current_language())


def _link(address: str, label: str) -> Link:
    href = web_url(address)
    try:
        host = urlsplit(href).hostname or ""
    except ValueError:
        host = ""
    return Link(address, href if host else "", host.removeprefix("www."), label)
