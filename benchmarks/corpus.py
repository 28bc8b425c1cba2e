"""A seeded, made-up corpus in three languages, written as an AGRIS AP file and a project sheet.

Its text is cut from the real titles and abstracts in ../shared/real where that folder is present,
and from the sample where it is not. Coined words, names and descriptors are drawn from long-tailed
distributions, so that vocabulary and facets keep growing with the corpus as real ones do.
"""

import csv
import random
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path
from xml.sax.saxutils import escape

from analyzers.language import guess_language
from benchmarks.inputs import REAL, read_records
from indexer.model.codes import categories
from indexer.vocabulary import Thesaurus
from opac.cli.serve import sample_files

LANGUAGES = ("en", "id", "th")
PROJECT_SHARE = 0.1

_SYLLABLES = [c + v for c in "bcdghjklmnprstw" for v in ("a", "i", "u", "e", "o", "an", "ar")]
_CONTROL = re.compile("[\x00-\x1f\ufffe\uffff]")
HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<ags:resources xmlns:ags="http://purl.org/agmes/1.1/"'
    ' xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">\n'
)
_COLUMNS = "id kind title title_en objectives authors specialities institution date language"


@dataclass(frozen=True)
class Material:
    titles: dict[str, list[list[str]]]  # by language; each as its words
    passages: dict[str, list[str]]
    descriptors: list[str]
    real: bool


@cache
def material() -> Material:
    real = REAL.is_dir()
    titles: dict[str, list[list[str]]] = defaultdict(list)
    passages: dict[str, list[str]] = defaultdict(list)
    for record in read_records([REAL / "agris", REAL / "text"] if real else sample_files()):
        for title in record.work.titles:
            titles[guess_language(title.value)].append(title.value.split())
        for text in record.abstracts:
            language = guess_language(text.value)
            passages[language] += re.findall(r"\S.{60,160}(?=\s|$)", " ".join(text.value.split()))
    names = [concept.labels["en"] for concept in Thesaurus() if "en" in concept.labels]
    if real:
        with (REAL / "agrovoc" / "agrovoc.csv").open(encoding="utf-8") as file:
            names += [row["prefLabel"] for row in csv.DictReader(file)]
    return Material(dict(titles), dict(passages), list(dict.fromkeys(names)), real)


def write_corpus(folder: Path, size: int, seed: int = 0, first: int = 0) -> list[Path]:
    """Records numbered from `first` on."""
    maker, projects = _Maker(seed), int(size * PROJECT_SHARE)
    folder.mkdir(parents=True, exist_ok=True)
    xml, sheet = corpus_files(folder)
    with xml.open("w", encoding="utf-8") as file:
        file.write(HEAD)
        file.writelines(maker.publication(n) for n in range(first, first + size - projects))
        file.write("</ags:resources>\n")
    with sheet.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*_COLUMNS.split(), "categories", "descriptors"])
        writer.writerows(maker.project(n) for n in range(first, first + projects))
    return [xml, sheet]


def corpus_files(folder: Path) -> list[Path]:
    return [folder / "publications.xml", folder / "projects.csv"]


def coined(rank: int) -> str:
    """The made-up word of this rank."""
    rank, word = rank + len(_SYLLABLES) ** 2, ""
    while rank:
        rank, syllable = divmod(rank, len(_SYLLABLES))
        word += _SYLLABLES[syllable]
    return word


class _Maker:
    def __init__(self, seed: int) -> None:
        self._rng, self._material = random.Random(seed), material()
        self._codes = [
            code for group, codes in categories().items() if len(group) == 1 for code in codes
        ]
        random.Random(0).shuffle(self._codes)
        self._zipf = list(accumulate(1 / (n + 10) for n in range(len(self._material.descriptors))))

    def publication(self, number: int) -> str:
        language, rng = self._rng.choice(LANGUAGES), self._rng
        titles = [
            element("dc:title", self._title(each), f' xml:lang="{each}"')
            for each in self._parallel(language)
        ]
        subjects = [
            *(
                element("ags:subjectClassification", c, ' scheme="ags:ASC"')
                for c in self._categories()
            ),
            *(
                element("ags:subjectThesaurus", d, ' scheme="ags:AGROVOC" xml:lang="en"')
                for d in self._descriptors()
            ),
        ]
        creators = [element("ags:creatorPersonal", name) for name in self._people()]
        creators.append(element("ags:creatorCorporate", self._institution()))
        abstract = self._abstract(language, rng.randint(3, 9)) if rng.random() < 0.8 else ""
        return (
            f'<ags:resource ags:ARN="{record_number(number)}">{"".join(titles)}'
            f"<dc:creator>{''.join(creators)}</dc:creator>"
            f"<dc:date>{element('dcterms:dateIssued', self._year())}</dc:date>"
            f"<dc:subject>{''.join(subjects)}</dc:subject>"
            f"<dc:description>{element('dcterms:abstract', abstract)}</dc:description>"
            f"<dc:type>{rng.choice(['Journal Article', 'Journal Article', 'Book'])}</dc:type>"
            f"{element('dc:language', language)}<ags:citation>"
            f"{element('ags:citationTitle', f'Jurnal {coined(self._rank(2_000)).title()}')}"
            f"{element('ags:citationNumber', f'v.{rng.randint(1, 40)}({rng.randint(1, 4)})')}"
            "</ags:citation></ags:resource>\n"
        )

    def project(self, number: int) -> list[str]:
        language, people = self._rng.choice(LANGUAGES[1:]), self._people()
        fields = [self._material.descriptors[self._rank(300)] for _ in people]
        return [
            record_number(number),
            "project",
            self._title(language),
            self._title("en"),
            self._abstract(language, 2),
            "; ".join(people),
            "; ".join(fields),
            self._institution(),
            self._year(),
            language,
            "; ".join(self._categories()),
            "; ".join(self._descriptors()),
        ]

    def _rank(self, most: int) -> int:
        """Rank r comes about 1/r as often as the first."""
        return int(10 * (most / 10 + 1) ** self._rng.random()) - 10

    def _parallel(self, language: str) -> list[str]:
        return [language, "en"] if language != "en" and self._rng.random() < 0.5 else [language]

    def _title(self, language: str) -> str:
        start, end = self._rng.choices(self._material.titles[language], k=2)
        words = [
            *start[: len(start) // 2 + 1],
            *end[len(end) // 2 :],
            coined(self._rank(2_000_000)),
        ]
        return " ".join(words)

    def _abstract(self, language: str, passages: int) -> str:
        chosen = self._rng.choices(self._material.passages[language], k=passages)
        return " ".join([*chosen, coined(self._rank(2_000_000))])

    def _people(self) -> list[str]:
        ranks = [int(500_000 * self._rng.random() ** 3) for _ in range(self._rng.randint(1, 4))]
        return [f"{coined(rank // 5).title()}, {'ABSTW'[rank % 5]}." for rank in ranks]

    def _institution(self) -> str:
        return f"Balai Penelitian {coined(self._rank(20_000)).title()}"

    def _year(self) -> str:
        return str(2025 - int(50 * self._rng.random() ** 1.5))

    def _categories(self) -> list[str]:
        return [self._codes[self._rank(len(self._codes))] for _ in range(self._rng.randint(1, 3))]

    def _descriptors(self) -> list[str]:
        count = self._rng.randint(3, 8)
        return self._rng.choices(self._material.descriptors, cum_weights=self._zipf, k=count)


def record_number(number: int) -> str:
    return f"{('ID', 'TH')[number % 2]}{1980 + number // 40_000}{number % 40_000 + 1:06}"


def element(name: str, text: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{escape(_CONTROL.sub(' ', text))}</{name}>" if text else ""
