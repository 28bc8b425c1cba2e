"""A thesaurus concept, and the merging of what two files say about it."""

import re
from collections.abc import Iterable, Iterator

from msgspec import Struct

AGROVOC = "http://aims.fao.org/aos/agrovoc/"
SCIENTIFIC = "la"  # the language under which scientific names are kept
TERM = "term:"

# FAO has published the same concepts under several addresses.
_AGROVOC_URI = re.compile(
    r"(?:https?://(?:[a-z]+\.)?fao\.org/\S*?agrovoc\S*?[/#]|agrovoc:)?(c_[0-9a-z-]+)(?:\.html|/)?",
    re.IGNORECASE,
)


class Concept(Struct, omit_defaults=True, gc=False):
    """Its JSON form is the stored format, so names here are only ever added."""

    id: str  # holds no white space
    uri: str = ""
    labels: dict[str, str] = {}  # the preferred term, by language
    synonyms: dict[str, list[str]] = {}
    broader: list[str] = []  # ids
    related: list[str] = []
    kind: str = ""  # one of glossary.KINDS; empty outside the glossary
    other_uris: list[str] = []  # AGROVOC keeps rice and Oryza sativa apart; the glossary does not
    ambiguous: list[str] = []  # terms with another everyday sense: never sought in running text
    implies: list[str] = []  # ids: a text about rice bran is also about rice, and about bran
    narrower: list[str] = []  # as a file states them; `Thesaurus.narrower` has them all
    former: list[str] = []  # synonyms that another release has as preferred terms

    @property
    def uris(self) -> list[str]:
        return [self.uri, *self.other_uris] if self.uri else self.other_uris

    def terms(self) -> Iterator[tuple[str, str]]:
        """Every (language, term), the preferred ones first."""
        yield from self.labels.items()
        for language, terms in self.synonyms.items():
            for term in terms:
                yield language, term


def is_uri(text: str) -> bool:
    return text[:8].lower().startswith(("http://", "https://", "urn:", "agrovoc:"))


def concept_id(reference: str) -> str:
    """The id for a URI or a code: AGROVOC's own code, else the reference without white space."""
    reference = reference.strip()
    found = _AGROVOC_URI.fullmatch(reference)
    return found[1].lower() if found else "_".join(reference.split())


def is_agrovoc(identifier: str) -> bool:
    return identifier.startswith("c_")


def term_id(term: str) -> str:
    """The id of a concept that has no URI, and of a link that names its target by a term."""
    return TERM + "_".join(term.casefold().split())


def merge(held: Concept, new: Concept) -> Concept:
    """Both versions in one. A preferred term that is displaced becomes a synonym."""
    labels = held.labels | {language: _preferred(held, new, language) for language in new.labels}
    merged = combined(held, new, labels)
    kept = {label.casefold() for label in labels.values()}
    once = _union([*held.former, *held.labels.values()], [*new.former, *new.labels.values()])
    merged.former = [label for label in once if label.casefold() not in kept]
    return merged


def combined(held: Concept, new: Concept, labels: dict[str, str]) -> Concept:
    """All that both say, under these preferred terms."""
    uri = held.uri or new.uri
    return Concept(
        id=held.id,
        uri=uri,
        labels=labels,
        synonyms=other_terms(labels, (*held.terms(), *new.terms())),
        broader=_union(held.broader, new.broader, but=held.id),
        narrower=_union(held.narrower, new.narrower, but=held.id),
        related=_union(held.related, new.related, but=held.id),
        kind=held.kind or new.kind,
        other_uris=_union(held.uris, new.uris, but=uri),
        ambiguous=_union(held.ambiguous, new.ambiguous),
        implies=_union(held.implies, new.implies, but=held.id),
    )


def other_terms(labels: dict[str, str], terms: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """The distinct terms that are not among `labels`, by language."""
    seen = {(language, label.casefold()) for language, label in labels.items()}
    synonyms: dict[str, list[str]] = {}
    for language, term in terms:
        if (language, term.casefold()) not in seen:
            seen.add((language, term.casefold()))
            synonyms.setdefault(language, []).append(term)
    return synonyms


def _preferred(held: Concept, new: Concept, language: str) -> str:
    """The new term, unless only the held version knows both: then that is the later release."""
    old, label = held.labels.get(language, ""), new.labels[language]
    if old.casefold() == label.casefold():
        # Old AGROVOC releases capitalise every term; later ones only names.
        return min(label, old, key=lambda term: sum(map(str.isupper, term)))
    superseded = old and _lists(held, language, label) and not _lists(new, language, old)
    return old if superseded else label


def _lists(concept: Concept, language: str, term: str) -> bool:
    return term.casefold() in map(str.casefold, concept.synonyms.get(language, ()))


def _union(first: list[str], second: list[str], but: str = "") -> list[str]:
    return [item for item in dict.fromkeys(first + second) if item != but]
