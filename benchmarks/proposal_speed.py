"""The time of a proposal check, beside that of a search for a common word."""

import random
from statistics import median

from benchmarks.corpus import LANGUAGES, material
from benchmarks.inputs import COMMON_WORDS
from benchmarks.measure import median_time, timed
from indexer.index.searcher import Searcher
from opac.overlap import check
from opac.search.run import run_search
from opac.search.state import SearchState
from opac.settings import Settings

_WORDS, _TEXTS = 250, 4
_THAI_WORD = 5  # letters


def time_proposal_check(searcher: Searcher) -> tuple[float, float]:
    for text in _proposals(seed=1):  # other texts, to stand for a server that has been in use
        check(searcher, text)
    searches = map(SearchState, COMMON_WORDS)
    return (
        median(timed(check, searcher, text) for text in _proposals(seed=2)),
        median(median_time(run_search, searcher, search, Settings()) for search in searches),
    )


def _proposals(seed: int) -> list[str]:
    """Runs of consecutive passages from abstracts, in the three languages."""
    rng, texts = random.Random(seed), []
    for language in LANGUAGES * _TEXTS:
        passages = material().passages[language]
        start = rng.randrange(len(passages))
        text = " ".join((passages[start:] + passages)[:100])
        words = " ".join(text.split()[:_WORDS])
        texts.append(text[: _WORDS * _THAI_WORD] if language == "th" else words)
    return texts
