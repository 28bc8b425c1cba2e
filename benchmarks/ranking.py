"""Ranking on judged collections with `match=any`, beside plain BM25 in the same run.

python -m benchmarks.ranking [FOLDER]
"""

import heapq
import math
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from analyzers.languages import english
from analyzers.languages.thai.segmentation import Segmenter, dictionary
from analyzers.wordlists import word_set
from benchmarks.inputs import REAL
from benchmarks.judged import DEPTH, Judged, cranfield, facqa, ndcg, reciprocal_rank, xquad_thai
from indexer.index.protocol import Request
from indexer.model import Level, Number, Record, Text, Title
from indexer.model.entries import Batch, Entry
from opac.library import Library
from opac.search.query import parse_query

JUDGED = REAL / "judged"

_K1, _B = 1.2, 0.75

Ranker = Callable[[str], list[int]]


class Trial(NamedTuple):
    read: Callable[[Path], Judged]
    measure: str
    score: Callable[[Sequence[int], frozenset[int]], float]
    target: float | None  # None: at least the baseline


TRIALS = (
    Trial(xquad_thai, "MRR@10", reciprocal_rank, 0.96),
    Trial(facqa, "MRR@10", reciprocal_rank, 0.81),
    Trial(cranfield, "nDCG@10", ndcg, None),
)


def catalogue_ranker(judged: Judged, folder: Path) -> Ranker:
    """Loads the passages as records, and searches them as the site does."""
    entries = [
        Entry(_record(place, *passage), f"passage {place}", keys=(f"passage:{place}",))
        for place, passage in enumerate(judged.passages)
    ]
    library = Library(folder)
    library.catalog.load([Batch(judged.name, judged.name, lambda: iter(entries))])
    searcher = library.searcher()

    def rank(text: str) -> list[int]:
        query = parse_query(searcher, text, library.settings, match="any").query
        hits = searcher.search(Request(query, limit=DEPTH)).hits
        return [int(hit.record.numbers[0].value) for hit in hits]

    return rank


def plain_ranker(judged: Judged) -> Ranker:
    """Textbook BM25 over title and text, with each language's stock tool."""
    terms = _stock_analyzer(judged.language)
    documents = [Counter(terms(" ".join(passage))) for passage in judged.passages]
    average = fmean(document.total() for document in documents)
    postings: dict[str, dict[int, float]] = {}
    for place, document in enumerate(documents):
        norm = _K1 * (1 - _B + _B * document.total() / average)
        for term, count in document.items():
            postings.setdefault(term, {})[place] = count * (_K1 + 1) / (count + norm)

    def rank(text: str) -> list[int]:
        scores: dict[int, float] = {}
        for term in dict.fromkeys(terms(text)):
            held = postings.get(term, {})
            idf = math.log(1 + (len(documents) - len(held) + 0.5) / (len(held) + 0.5))
            for place, weight in held.items():
                scores[place] = scores.get(place, 0.0) + idf * weight
        return heapq.nlargest(DEPTH, scores, key=scores.__getitem__)

    return rank


def mean_score(trial: Trial, judged: Judged, rank: Ranker) -> float:
    return fmean(trial.score(rank(text), relevant) for text, relevant in judged.questions)


def main(folder: Path = JUDGED) -> int:
    """Exit status 1 if a target is missed."""
    if not folder.is_dir():
        print(f"Ranking was not measured: {folder} is absent.", file=sys.stderr)
        return 2
    print("| Collection | Passages | Queries | Measure | Plain BM25 | Catalogue | Target | |")
    print("|---|--:|--:|---|--:|--:|--:|---|")
    missed = False
    for trial in TRIALS:
        judged = trial.read(folder)
        plain = mean_score(trial, judged, plain_ranker(judged))
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            ours = mean_score(trial, judged, catalogue_ranker(judged, Path(scratch)))
        target = trial.target or plain
        missed |= ours < target
        print(
            f"| {judged.name} | {len(judged.passages):,} | {len(judged.questions):,} "
            f"| {trial.measure} | {plain:.3f} | {ours:.3f} | {target:.3f} "
            f"| {'met' if ours >= target else 'MISSED'} |"
        )
    return int(missed)


def _record(place: int, title: str, text: str) -> Record:
    return Record(
        numbers=[Number("local", str(place))],
        work=Level(titles=[Title(title)] if title else []),
        abstracts=[Text(text)],
    )


def _stock_analyzer(language: str) -> Callable[[str], list[str]]:
    """newmm for Thai, Sastrawi for Indonesian, Snowball and a stop list for English."""
    if language == "th":
        cut = Segmenter(dictionary()).cut
        runs = re.compile(r"[ก-๎]+|[^\Wก-๎]+")
        return lambda text: [word for run in runs.findall(text.lower()) for word in cut(run)]
    stem: Callable[[str], str] = english.stem
    skipped = word_set("stopwords-en") if language == "en" else frozenset()
    if language == "id":
        from Sastrawi.Stemmer.StemmerFactory import StemmerFactory

        stem = cache(StemmerFactory().create_stemmer().stem)
    return lambda text: [stem(w) for w in re.findall(r"\w+", text.lower()) if w not in skipped]


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:2])))
