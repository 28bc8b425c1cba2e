"""How much of the glossary other people's word lists and text bear out.

    python -m benchmarks.glossary REAL_FOLDER [--list]

Attestation shows that a term is spelt as others spell it, not that it means what we say.
"""

import csv
import os
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from analyzers.languages.thai.spelling import normalize
from benchmarks.inputs import read_records
from indexer.model.concept import AGROVOC
from indexer.vocabulary import Thesaurus
from indexer.vocabulary.glossary import glossary

WHOLE, PARTS, UNATTESTED = "whole", "every word", "unattested"
_WORD = re.compile(r"[a-z0-9]+")
_THAI_RUN = re.compile("[ก-๛]+")


def real_text(real: Path, pattern: str) -> str:
    """Titles and abstracts as their authors wrote them: not the stemmed `clean_text` column."""
    csv.field_size_limit(2**24)
    cells: list[str] = []
    for path in sorted((real / "text").glob(pattern)):
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            for row in csv.DictReader(file):
                cells += [str(cell) for column, cell in row.items() if column != "clean_text"]
    return "\n".join(cells).lower()


def indonesian_judge(real: Path) -> Callable[[str], str]:
    from Sastrawi.Stemmer.StemmerFactory import StemmerFactory

    words = _WORD.findall(real_text(real, "indonesian-*.csv"))
    text = f" {' '.join(words)} "
    known = set(words) | set(StemmerFactory().get_words())

    def judge(term: str) -> str:
        parts = _WORD.findall(term.lower())
        if not known.issuperset(parts):
            return UNATTESTED
        return WHOLE if len(parts) == 1 or f" {' '.join(parts)} " in text else PARTS

    return judge


def thai_judge(real: Path) -> Callable[[str], str]:
    os.environ.setdefault("PYTHAINLP_DATA", tempfile.gettempdir())
    from pythainlp import corpus

    known = {*corpus.thai_words(), *corpus.countries(), *corpus.provinces()}
    listed = known | corpus.thai_wikipedia_titles() | corpus.thai_volubilis_words()
    landvoc = (real / "agrovoc" / "landvoc.rdf").read_text("utf-8")
    text = normalize(real_text(real, "thai-*.csv") + " ".join(_THAI_RUN.findall(landvoc)))

    def judge(term: str) -> str:
        if term in listed or term in text:
            return WHOLE
        return PARTS if all(_made_of(run, known) for run in _THAI_RUN.findall(term)) else UNATTESTED

    return judge


def _made_of(run: str, words: set[str]) -> bool:
    ends = [0]
    for end in range(2, len(run) + 1):
        if any(end - start > 1 and run[start:end] in words for start in ends):
            ends.append(end)
    return ends[-1] == len(run)


def terms_in(language: str) -> Iterator[str]:
    return (term for concept in glossary() for own, term in concept.terms() if own == language)


def descriptor_coverage(real: Path) -> tuple[int, int]:
    """Of the AGROVOC URIs given in the real AGRIS records, how many the glossary alone names."""
    thesaurus = Thesaurus()
    uris = {
        (record.title, uri)
        for record in read_records([real / "agris" / "agris-ap.zip"])
        for descriptor in record.descriptors
        if (uri := descriptor.uri).startswith(AGROVOC)
    }
    return sum(thesaurus.find(uri) is not None for _, uri in uris), len(uris)


def main(real: Path, listing: bool) -> None:
    linked = sum(bool(concept.uri) for concept in glossary())
    print(f"{len(glossary()):,} concepts, {linked:,} with an AGROVOC id")
    print(", ".join(f"{sum(1 for _ in terms_in(own)):,} {own}" for own in ("en", "id", "th", "la")))
    for language, judge in (("id", indonesian_judge(real)), ("th", thai_judge(real))):
        verdicts = {term: judge(term) for term in terms_in(language)}
        counts = Counter(verdicts.values())
        print(
            language, ", ".join(f"{name} {counts[name]:,}" for name in (WHOLE, PARTS, UNATTESTED))
        )
        if listing:
            print("; ".join(term for term, verdict in verdicts.items() if verdict == UNATTESTED))
    named, given = descriptor_coverage(real)
    print(f"descriptors of real AGRIS records known: {named:,} of {given:,}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), "--list" in sys.argv)
