"""The last used and next free serial. Drafts and withdrawn numbers count as used."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from analyzers.dates import ERA_OFFSET, gregorian
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields.keys import NUMBER, OF_PROJECT
from indexer.index.protocol import FacetRequest, Request
from indexer.index.query import And, Not, Or, Prefix, Query, Term
from indexer.index.searcher import Searcher
from indexer.model.codes import is_country
from indexer.model.numbers import Shape, following, number_key, shape_of

_PREFIX = re.compile(r"[A-Z][A-Z0-9]|[A-Z]{3}(?:[0-9]{4})?")
_YEAR = re.compile(r"[0-9]{2}|(?:19|20|2[4-6])[0-9]{2}")
_TAB_CENTRES = ("0000", "0001")  # the Thai centre's books and journals
_MOST_CENTRES = 12


@dataclass(frozen=True, slots=True)
class Series:
    """One sequence of numbers. CARIS counts its projects apart from AGRIS's publications."""

    kind: str
    shape: Shape  # of the last number used, or of the first when none is
    used: int
    last: str
    next: str  # empty when the serial has no digits left


def serials(searcher: Searcher, prefix: str, year: str) -> list[Series]:
    """`year` is of either era, or the two digits of a Thai database's own number."""
    prefix, year = number_key(prefix), re.sub(r"^(?:BE|CE|AD|พศ|คศ)", "", number_key(year))
    if not _PREFIX.fullmatch(prefix):
        raise BadRequest(
            _("The prefix is a country code or a database's letters: ID, TH, TAB, BUF.")
        )
    if not _YEAR.fullmatch(year):
        raise BadRequest(_("Give the year in four digits, in either era: 2003 or 2546."))
    firsts = list(_first_numbers(searcher, prefix, year))
    found = []
    for kind in ("publication", "project"):
        used = _used(searcher, kind, [first for _kind, first in firsts])
        starts = {first.series: first for own, first in firsts if own == kind}
        for name in sorted({*used, *starts}):
            found.append(_series(kind, used[name]) if name in used else _unused(kind, starts[name]))
    return found


def _first_numbers(searcher: Searcher, prefix: str, year: str) -> Iterator[tuple[str, Shape]]:
    """The first number of each series that the prefix and year may mean."""
    national = len(prefix) == 2 and _is_national(searcher, prefix)
    if len(year) == 2 and (national or prefix.startswith("TAB") or len(prefix) > 3):
        raise BadRequest(_("Give the year in four digits, in either era: 2003 or 2546."))
    common = gregorian(int(year)) if len(year) == 4 else 0
    buddhist = str(common + ERA_OFFSET) if common else year
    if national:
        yield "publication", Shape("trn", prefix, "00001", str(common), "0")
        yield "project", Shape("trn", prefix, "00001", str(common))
    elif prefix == "TAB" or len(prefix) > 3:
        for centre in [prefix[3:]] if len(prefix) > 3 else _tab_centres(searcher):
            yield "publication", Shape("tab", prefix[:3], "0001", buddhist, centre)
    else:
        yield "publication", Shape("other", prefix, "0001", buddhist[-2:])


def _is_national(searcher: Searcher, prefix: str) -> bool:
    """Some AGRIS centres have codes that name no country: XF, R1."""
    if is_country(prefix) or not prefix.isalpha():
        return True
    shapes = (shape_of(count.key) for count in searcher.reader.keys(NUMBER, f"{prefix}19", 50))
    return any(shape and shape.type == "trn" and shape.prefix == prefix for shape in shapes)


def _tab_centres(searcher: Searcher) -> list[str]:
    """Each step skips the rest of one centre's numbers."""
    centres, start = set(_TAB_CENTRES), "TAB0002"
    for _step in range(_MOST_CENTRES):
        keys = searcher.reader.keys(NUMBER, start, 1)
        if not keys or not re.match(r"TAB[0-9]{4}", keys[0].key):
            break
        centres.add(keys[0].key[3:7])
        start = f"{keys[0].key[:7]}~"
    return sorted(centres)


def _used(searcher: Searcher, kind: str, firsts: list[Shape]) -> dict[str, list[Shape]]:
    stems = tuple({first.series for first in firsts})
    of_kind: Query = Term(NUMBER, OF_PROJECT)
    in_series = Or(tuple(Prefix(NUMBER, stem) for stem in stems))
    query = And((in_series, of_kind if kind == "project" else Not(of_kind)))
    request = Request(query, limit=0, facets=[FacetRequest(NUMBER, None)], hidden=True)
    used: dict[str, list[Shape]] = {}
    for count in searcher.search(request).facets[NUMBER]:
        shape = shape_of(count.key) if count.key.startswith(stems) else None
        if shape and shape.type == firsts[0].type:
            used.setdefault(shape.series, []).append(shape)
    return used


def _series(kind: str, used: list[Shape]) -> Series:
    last, free = following(used)
    count = len({int(shape.serial) for shape in used})
    return Series(kind, last, count, last.stem + last.serial, free)


def _unused(kind: str, first: Shape) -> Series:
    return Series(kind, first, 0, "", first.stem + first.serial)
