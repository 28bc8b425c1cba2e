"""Whether a remap is worth running, judged by trying it on a sample of each source."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from math import ceil

from indexer.i18n import _
from indexer.model import Record
from indexer.readers.marc import MARK
from indexer.remapping.remapper import Remapper
from indexer.remapping.stored import NotRemapped
from indexer.store.database import Store
from indexer.store.rows import Row, Rows

SAMPLE = 5_000
_LEAST_OF_A_SOURCE = 20


@dataclass
class Survey:
    outdated: int = 0  # public records and drafts that a remap would change
    exact: bool = True  # every record was tried
    advice: list[str] = field(default_factory=list)


def survey(store: Store, remapper: Remapper) -> Survey:
    found = Survey()
    thin: Counter[int] = Counter()
    for row, weight in _sample(store):
        found.exact = found.exact and weight == 1
        if row.state not in ("public", "draft"):
            continue
        held = row.record()
        if is_thin(held):
            thin[row.source] += weight
        with suppress(NotRemapped):
            found.outdated += weight * (remapper.remapped(row, held).digest != row.digest)
    if found.outdated:
        found.advice.append(_remap_advice(found))
    found.advice += harvest_advice(store, thin)
    return found


def _sample(store: Store) -> Iterator[tuple[Row, int]]:
    """Rows at even steps through each source, with the number of rows that each stands for."""
    sizes = dict(store.execute("SELECT source, count(*) FROM records GROUP BY 1").fetchall())
    total, rows = sum(sizes.values()), Rows(store)
    for source, size in sizes.items():
        step = ceil(size / max(SAMPLE * size / total, _LEAST_OF_A_SOURCE))
        numbers = store.execute("SELECT number FROM records WHERE source = ?", (source,))
        for taken, (number,) in enumerate(islice(numbers, 0, None, step)):
            yield rows.numbered(number), min(step, size - taken * step)


def _remap_advice(found: Survey) -> str:
    count = found.outdated
    if found.exact:
        opening = _("Records that today's mapping would change: %(count)s.", count=f"{count:,}")
    else:
        rounded = f"{round(count, 2 - len(str(count))):,}"
        opening = _("Records that today's mapping would change: about %(count)s.", count=rounded)
    return f"{opening} {_('Run `opac remap`; `opac remap --dry-run` lists the first of them.')}"


def is_thin(held: Record) -> bool:
    """MARC made from a few Dublin Core elements, which no mapping can make whole."""
    if held.state != "public" or held.scheme != "marc":
        return False
    fields = {one.tag: one.value for one in held.source}
    return "001" not in fields and fields.get("042", "").endswith(f"{MARK}adc")


def harvest_advice(store: Store, thin: Mapping[int, int]) -> Iterator[str]:
    """For each repository among the sources that sent thin records."""
    for source in thin:
        origin = Rows(store).origin(source)
        if origin.startswith(("http://", "https://")):
            yield _(
                "%(url)s sent thin MARC records, which a remap cannot make whole. "
                "Run `opac harvest %(url)s`.",
                url=origin,
            )
