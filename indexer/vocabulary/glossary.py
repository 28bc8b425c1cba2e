"""The shipped glossary: one table for each topic in data/glossary/."""

import re
from functools import cache
from importlib.resources import files

from indexer.model.concept import AGROVOC, SCIENTIFIC, Concept

KINDS = (
    "crop",
    "tree",
    "animal",
    "fish",  # and every other farmed or fished aquatic organism
    "pest",
    "disease",  # with its pathogen
    "weed",
    "organism",  # natural enemies, microbes, wildlife
    "product",
    "part",  # of a plant or an animal
    "substance",
    "input",
    "equipment",
    "soil",
    "environment",
    "practice",
    "processing",
    "trait",  # what is measured, and life processes
    "economics",  # and society
    "method",
    "discipline",
    "place",
    "general",  # too common in research titles to tell two apart
)
_AMBIGUOUS = "~"  # before a term that is not sought in running text
_NOT_IN_ID = re.compile(r"[^a-z0-9]+")


@cache
def glossary() -> tuple[Concept, ...]:
    tables = sorted(files("opac_data").joinpath("glossary").iterdir(), key=lambda table: table.name)
    concepts: list[Concept] = []
    for table in tables:
        if table.name.endswith(".tsv"):
            header, *lines = table.read_text("utf-8").splitlines()
            codes = header.partition("\tscientific")[0].split("\t")[1:]
            concepts += [_concept(line, codes) for line in lines if line]
    return tuple(concepts)


def glossary_languages() -> list[str]:
    """The languages in which every concept of the glossary has a term."""
    return list(glossary()[0].labels)


def _id_of(english_label: str) -> str:
    return _NOT_IN_ID.sub("-", english_label.lower()).strip("-")


def _concept(line: str, columns: list[str]) -> Concept:
    kind, *cells, broader, implies, codes = line.split("\t")
    concept = Concept(id="", kind=kind, broader=_ids(broader), implies=_ids(implies))
    for language, cell in zip((*columns, SCIENTIFIC), cells, strict=True):
        terms = _items(cell.replace(_AMBIGUOUS, ""))
        if _AMBIGUOUS in cell:
            concept.ambiguous += [term[1:] for term in _items(cell) if term[0] == _AMBIGUOUS]
        if language != SCIENTIFIC:
            concept.labels[language] = terms.pop(0)
        if terms:
            concept.synonyms[language] = terms
    concept.id = _id_of(concept.labels["en"])
    concept.uri, *concept.other_uris = [AGROVOC + code for code in _items(codes)] or [""]
    return concept


def _ids(cell: str) -> list[str]:
    return [_id_of(label) for label in _items(cell)]


def _items(cell: str) -> list[str]:
    return cell.split("; ") if cell else []
