"""The query mix: six queries of each of seven kinds."""

import random
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from benchmarks.corpus import material
from benchmarks.inputs import COMMON_WORDS
from benchmarks.measure import Spread
from opac.search.state import SearchState

SIX_FACETS = ("category", "descriptor", "speciality", "language", "author", "institution")
_EACH = 6


class Timings(NamedTuple):
    """For each query of the mix."""

    seconds: list[float]
    totals: list[int]


@cache
def query_mix() -> list[tuple[str, SearchState]]:
    rng, titles = random.Random(1), material().titles
    latin = titles["en"] + titles["id"]
    plain = [title for title in latin if len(title) > 5 and all(map(str.isalpha, title[:5]))]
    counts = Counter(word.lower() for title in latin for word in title if word.isalpha())
    rare = sorted(word for word, count in counts.items() if 2 <= count <= 5 and word.isascii())

    def words(count: int) -> str:
        return " ".join(rng.choice(plain)[:count]).lower()

    texts = {
        "rare word": rng.sample(rare, _EACH),
        "common word": list(COMMON_WORDS),
        "three words": [words(3) for _ in range(_EACH)],
        "phrase": [f'"{words(2)}"' for _ in range(_EACH)],
        "Thai": ["ข้าว", "การผลิต", "ปุ๋ยอินทรีย์", "เกษตรกร", "คุณภาพน้ำ", "การเจริญเติบโตของพืช"],
        "truncated": ["fert*", "agri*", "peng*", "produk*", "micro*", "เกษต*"],
    }
    filters = [("language", "en"), ("language", "th"), ("category", "F")]
    empty = [SearchState(), SearchState(page=5), SearchState(year_from=2015)]
    empty += [SearchState(include=(each,)) for each in filters]
    mix = [(kind, SearchState(text)) for kind, each in texts.items() for text in each]
    return mix + [("no words", search) for search in empty]


def print_by_kind(timings: dict[str, Timings]) -> None:
    """The median time of each kind of query, with its median number of hits."""
    kinds = [kind for kind, _ in query_mix()]

    def median(values: Sequence[float], kind: str) -> float:
        return Spread.of([v for each, v in zip(kinds, values, strict=True) if each == kind]).p50

    print(f"{'ms (hits)':<12}", *(f"{name:>22}" for name in timings))
    for kind in dict.fromkeys(kinds):
        cells = (
            f"{median(each.seconds, kind) * 1000:,.2f} ({median(each.totals, kind):,.0f})"
            for each in timings.values()
        )
        print(f"{kind:<12}", *(f"{cell:>22}" for cell in cells))
    print(f"{'p50 / p95':<12}", *(f"{Spread.of(each.seconds)!s:>22}" for each in timings.values()))
