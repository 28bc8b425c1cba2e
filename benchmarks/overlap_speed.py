"""What a proposal check costs, beside the first release's, through the public API of each.

python -m benchmarks.overlap_speed CATALOG RELEASE_PYTHON RELEASE_CATALOG
"""

import json
import os
import random
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.corpus import material
from benchmarks.measure import resident_megabytes, timed
from indexer.meaning.model import SentenceModel
from indexer.meaning.vector_file import VectorFile
from indexer.meaning.vectors import RECORD_TOKENS, embedded_text, pack, text_key
from opac.library import Library

WORDS = 250

_THAI_WORD = 4  # letters, on average
_TEXTS = 8  # in each language
_COMPUTED = 1_000
# Checks each line of its input, and prints the seconds.
_CHECKER = """
import json, sys, time, opac
client = opac.create_app(sys.argv[1]).test_client()
for line in sys.stdin:
    start = time.perf_counter()
    assert client.post("/api/v1/overlap", json={"text": json.loads(line)}).status_code == 200
    print(time.perf_counter() - start, flush=True)
"""


class Cost(NamedTuple):
    seconds: float  # the median, for texts never seen before
    megabytes: float


def long_texts(seed: int) -> list[str]:
    """Runs of consecutive passages from abstracts, in the three languages."""
    rng, texts = random.Random(seed), []
    for language in ("en", "id", "th"):
        passages = material().passages[language]
        for _ in range(_TEXTS):
            start = rng.randrange(len(passages))
            text = " ".join((passages[start:] + passages)[:100])
            words = " ".join(text.split()[:WORDS])
            texts.append(text[: WORDS * _THAI_WORD] if language == "th" else words)
    return texts


def fill_vectors(folder: Path) -> float:
    """Returns the records embedded a second. Only some are; the others get those vectors with
    their dimensions shifted, which take as long to search and save half an hour."""
    catalog = Library(folder).catalog
    encoder = catalog.meaning.model.encoder()
    assert encoder
    texts = list({embedded_text(record) for record in catalog.searcher().scan()})
    seconds = timed(encoder.encode, texts[:_COMPUTED], RECORD_TOKENS)
    seeds = encoder.encode(texts[:100], RECORD_TOKENS)
    with VectorFile.open(catalog.embedder.path, create=True) as file:
        assert file
        shifted = (np.roll(seeds[at % len(seeds)], at // len(seeds)) for at in range(len(texts)))
        file.keep(dict(zip(map(text_key, texts), map(pack, shifted), strict=True)))
    catalog.embedder.run()
    return len(texts[:_COMPUTED]) / seconds


def costs(checkers: Sequence[tuple[str, Path, str]]) -> list[Cost]:
    """Each is a Python, a catalogue and a value of OPAC_MODEL. They take turns on each text."""
    processes = [
        subprocess.Popen(
            [python, "-P", "-c", _CHECKER, folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"OPAC_MODEL": model},
        )
        for python, folder, model in checkers
    ]

    def seconds(process: subprocess.Popen[str], text: str) -> float:
        assert process.stdin and process.stdout
        print(json.dumps(text), file=process.stdin, flush=True)
        return float(process.stdout.readline())

    try:
        # The first texts stand for a server that has been in use.
        rounds = [[[seconds(p, text) for p in processes] for text in long_texts(n)] for n in (1, 2)]
        medians = map(statistics.median, zip(*rounds[1], strict=True))
        return list(map(Cost, medians, (resident_megabytes(one.pid) for one in processes)))
    finally:
        for process in processes:
            process.communicate()


def report(catalog: Path, release_python: str, release_catalog: Path) -> Iterator[str]:
    """With the model in its usual folder, whatever OPAC_MODEL says."""
    with patch.dict(os.environ, OPAC_MODEL=""):
        if SentenceModel.configured().state() != "ready":
            yield "the proposal check is not timed: run `opac model install`"
            return
        rate = fill_vectors(catalog)
    yield f"records embedded a second, on one core: {rate:.0f}"
    release, without, ours = costs(
        [
            (release_python, release_catalog, "off"),
            (sys.executable, catalog, "off"),
            (sys.executable, catalog, ""),
        ]
    )
    for name, cost in (("release", release), ("without the model", without), ("with it", ours)):
        yield f"{WORDS}-word check, {name}: {cost.seconds * 1000:.0f} ms, {cost.megabytes:.0f} MB"
    yield f"with the model / release: {ours.seconds / release.seconds:.1f} (at most 5)"
    yield f"MB that the model adds: {ours.megabytes - without.megabytes:.0f} (at most 600)"


if __name__ == "__main__":
    print(*report(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])), sep="\n")
