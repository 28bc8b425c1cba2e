"""The glossary and whatever the library has loaded, as one vocabulary."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache

from analyzers.folding import fold
from analyzers.languages import languages
from analyzers.languages.thai.spelling import has_thai
from indexer.model import Record
from indexer.model.concept import (
    SCIENTIFIC,
    TERM,
    Concept,
    combined,
    concept_id,
    is_agrovoc,
    is_uri,
)
from indexer.vocabulary.descriptors import Heading, record_headings
from indexer.vocabulary.glossary import glossary

# AGROVOC has had over 28,000 concepts since the manuals were written; extracts are far smaller.
_FULL_AGROVOC = 25_000
_CACHED_DESCRIPTORS = 100_000
_AUTHORITY = re.compile(r"(?<=[a-z]) (?:l|linn|spp?|\(l\.?\) \S+)$")  # Oryza sativa L.


def _join(
    glossary: Sequence[Concept], loaded: Iterable[Concept]
) -> tuple[dict[str, Concept], dict[str, str]]:
    """The concepts by id, the glossary's first; and the id each URI or loaded id now has.

    A loaded concept joins the one that has its URI, or else the one its preferred term names.
    """
    concepts = {concept.id: concept for concept in glossary}
    aliases = {uri.rpartition("/")[2]: concept.id for concept in glossary for uri in concept.uris}
    in_order = sorted(loaded, key=lambda concept: concept.id)
    if not in_order:
        return concepts, aliases
    names = _names(glossary)
    for concept in in_order:
        home = aliases.get(concept.id) or names.get(_name(concept)) or concept.id
        held = concepts.get(home)
        # The held preferred terms stay, so a facet value outlives the loading of a vocabulary.
        concepts[home] = combined(held, concept, concept.labels | held.labels) if held else concept
        aliases[concept.id] = home
        if concept.labels:
            names.setdefault(_name(concept), home)
        if not is_agrovoc(concept.id):
            aliases.update((concept_id(uri), home) for uri in concept.uris)
    return concepts, aliases


def _names(glossary: Sequence[Concept]) -> dict[tuple[str, str], str]:
    return {
        ("en" if language == SCIENTIFIC else language, term.casefold()): concept.id
        for concept in glossary
        for language, term in concept.terms()
    }


def _name(concept: Concept) -> tuple[str, str]:
    language = "en" if "en" in concept.labels else min(concept.labels, default="")
    return language, concept.labels.get(language, "").casefold()


def main_label(concept: Concept) -> str:
    labels = concept.labels
    return labels.get("en") or (labels[min(labels)] if labels else concept.id)


def term_key(term: str) -> str:
    """Hyphens do not tell terms apart, nor do spaces in Thai."""
    folded = fold(term).replace("-", " ")
    return folded.replace(" ", "") if has_thai(folded[:1]) else folded


class Terms:
    """Which concept a term names: the glossary's first, and a preferred term before a synonym."""

    def __init__(self, concepts: Sequence[Concept], glossary: Sequence[Concept]) -> None:
        self._first: dict[str, tuple[str, str, Concept]] = {}
        self._homographs: dict[tuple[str, str], Concept] = {}
        joined = {concept.id: concept for concept in concepts}
        self._add_all(glossary, joined)
        if any(joined[own.id] is not own for own in glossary) or len(joined) > len(glossary):
            self._add_all(concepts, joined)
        for concept in list(self._homographs.values()):
            self._add("", self.key(concept), concept)

    def find(self, term: str, language: str = "") -> Concept | None:
        key = term_key(term)
        if language and (homograph := self._homographs.get((language, key))):
            return homograph
        found = self._first.get(key) or self._first.get(_AUTHORITY.sub("", key))
        return found[2] if found else None

    def key(self, concept: Concept) -> str:
        """The folded main label, with the id added if another concept has first claim to it."""
        label = main_label(concept)
        return fold(label if self.find(label) is concept else f"{label} ({concept.id})")

    def unambiguous(self, codes: Container[str]) -> Iterator[tuple[str, str, Concept]]:
        for language, term, concept in self._first.values():
            if language in codes and term not in concept.ambiguous:
                yield language, term, concept

    def _add_all(self, sources: Sequence[Concept], joined: dict[str, Concept]) -> None:
        for source in sources:
            language = "en" if "en" in source.labels else min(source.labels)
            self._add(language, source.labels[language], joined[source.id])
        for source in sources:
            for language, label in source.labels.items():
                if language != "en":
                    self._add(language, label, joined[source.id])
        for source in sources:
            for language, terms in source.synonyms.items():
                for term in terms:
                    self._add(language, term, joined[source.id])

    def _add(self, language: str, term: str, concept: Concept) -> None:
        key = term_key(term)
        first_language, _, first = self._first.setdefault(key, (language, term, concept))
        if first is not concept and (first_language != language or term == main_label(concept)):
            self._homographs.setdefault((first_language, key), first)
            self._homographs.setdefault((language, key), concept)


class Thesaurus:
    """Never changes once made. Its tables are built when first needed."""

    def __init__(self, loaded: Iterable[Concept] = ()) -> None:
        self._loaded = list(loaded)
        self._concepts, self._aliases = _join(glossary(), self._loaded)
        self._heading = lru_cache(_CACHED_DESCRIPTORS)(self._find_heading)

    def __iter__(self) -> Iterator[Concept]:
        """Every concept that has a term, the glossary's first."""
        return (concept for concept in self._concepts.values() if concept.labels)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    @cached_property
    def complete(self) -> bool:
        """Whether a full AGROVOC is loaded, so that a term it lacks is not an AGROVOC term."""
        named = sum(is_agrovoc(concept.id) and bool(concept.labels) for concept in self._loaded)
        return named >= _FULL_AGROVOC

    def get(self, id: str) -> Concept | None:
        concept = self._concepts.get(self._aliases.get(id, id))
        return concept if concept and concept.labels else None

    def find(self, label_or_uri: str, language: str = "") -> Concept | None:
        """`language` decides only between homographs, such as English and Indonesian "air"."""
        text = label_or_uri.strip()
        if is_uri(text) or is_agrovoc(text):
            return self.get(concept_id(text))
        return self._terms.find(text, language)

    def label(self, concept: Concept, language: str) -> str:
        return concept.labels.get(language) or main_label(concept)

    def broader(self, id: str, deep: bool = False) -> list[Concept]:
        """The concepts just above; with `deep`, all above, the nearest first."""
        return self._walk(id, lambda step: self._parents.get(step, ()), deep)

    def narrower(self, id: str, deep: bool = False) -> list[Concept]:
        """The concepts just below; with `deep`, all below, the nearest first."""
        return self._walk(id, lambda step: self._children.get(step, ()), deep)

    def related(self, id: str) -> list[Concept]:
        concept = self.get(id)
        links = concept.related if concept else []
        return self._walk(id, lambda _: map(self._target, links), deep=False)

    def key(self, label_or_uri: str) -> str:
        """The descriptor facet's value: one for each concept, else the folded text."""
        return self._heading(label_or_uri, "").key

    def key_label(self, key: str, language: str) -> str | None:
        concept = self.find(key)
        return self.label(concept, language) if concept else None

    def descriptor_keys(self, record: Record) -> list[tuple[str, str]]:
        """The (key, label) of each distinct subject among the record's descriptors."""
        return record_headings(record.descriptors, self._heading)

    def text_terms(self) -> Iterator[tuple[str, str, Concept]]:
        """The (language, term, concept) to seek in running text; a term names one concept."""
        return self._terms.unambiguous({*languages(), SCIENTIFIC})

    def is_preferred(self, term: str) -> bool:
        """Whether a loaded vocabulary has this as a preferred term, in any language."""
        return fold(term) in self._preferred

    def preferred_terms(self, language: str = "en") -> list[str]:
        """The loaded vocabularies' own preferred terms, which the glossary's may differ from."""
        return [concept.labels[language] for concept in self._loaded if language in concept.labels]

    def preferred_for(self, term: str, language: str = "en") -> str | None:
        """The loaded preferred term to use in place of a non-preferred or glossary term."""
        concept = self.find(term)
        if concept is None:
            return None
        members = [member for member in self._members.get(concept.id, ()) if member.labels]
        listing = [m for m in members if any(fold(term) == fold(own) for _, own in m.terms())]
        naming = [member for member in members if member.uri == concept.uri]
        return next((self.label(member, language) for member in listing + naming + members), None)

    def _find_heading(self, text: str, language: str) -> Heading:
        concept = self.find(text, language)
        if concept:
            return Heading(self._terms.key(concept), main_label(concept), known=True)
        text = text.strip()
        return Heading(text if is_uri(text) else fold(text), text, known=False)

    def _target(self, link: str) -> str:
        if link.startswith(TERM) and link not in self._aliases:
            concept = self.find(link.removeprefix(TERM).replace("_", " "))
            return concept.id if concept else link
        return self._aliases.get(link, link)

    def _walk(self, id: str, links: Callable[[str], Iterable[str]], deep: bool) -> list[Concept]:
        """Breadth first. Joined concepts and faulty files make cycles, so none is met twice."""
        reached = [self._aliases.get(id, id)]
        seen = set(reached)
        for step in reached:
            fresh = [link for link in dict.fromkeys(links(step)) if link not in seen]
            seen.update(fresh)
            reached += fresh
            if not deep:
                break
        return [concept for step in reached[1:] if (concept := self.get(step))]

    @cached_property
    def _terms(self) -> Terms:
        return Terms(list(self), glossary())

    @cached_property
    def _parents(self) -> dict[str, list[str]]:
        concepts = self._concepts.values()
        parents = {concept.id: list(map(self._target, concept.broader)) for concept in concepts}
        for concept in concepts:
            for child in concept.narrower:
                parents.setdefault(self._target(child), []).append(concept.id)
        return parents

    @cached_property
    def _children(self) -> dict[str, list[str]]:
        children: dict[str, list[str]] = {}
        for child, parents in self._parents.items():
            for parent in parents:
                children.setdefault(parent, []).append(child)
        return children

    @cached_property
    def _preferred(self) -> frozenset[str]:
        terms = (term for each in self._loaded for term in (*each.labels.values(), *each.former))
        return frozenset(map(fold, terms))

    @cached_property
    def _members(self) -> dict[str, list[Concept]]:
        members: dict[str, list[Concept]] = {}
        for concept in self._loaded:
            members.setdefault(self._aliases[concept.id], []).append(concept)
        return members
