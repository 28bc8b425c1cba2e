"""What a text is about: its concepts, and the telling words that the thesaurus lacks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from analyzers.word import Word
from analyzers.wordlists import stopwords
from indexer.vocabulary import Concept
from indexer.vocabulary.analysis import Vocabulary, concept_term
from indexer.vocabulary.glossary import glossary_languages
from opac.overlap import weights

_CACHED = 20_000
_SHORTEST_WORD = 3
_THAI_NOMINAL = re.compile("^(?:การ|ความ)(?=..)")
_ABOVE = "^"  # marks a concept of which a text names a narrower one

Terms = tuple[str, ...]


@dataclass(slots=True, eq=False)
class Topic:
    terms: Terms  # as the index has them; any one names the topic
    text: str
    weight: float
    concept: Concept | None = None
    wordings: tuple[Terms, ...] = ()  # a term for each word of each label, or of a Thai compound
    kin: Terms = ()  # what a text with a broader or a narrower concept gives
    gives: frozenset[str] = frozenset()  # every term that a text with this topic answers to
    key: str = field(init=False)
    kind: str = field(init=False)
    clues: Terms = field(init=False)  # a text with none of these does not name it at all

    def __post_init__(self) -> None:
        self.key = self.terms[0]
        self.kind = self.concept.kind if self.concept else ""
        self.clues = sum(self.wordings, self.terms + self.kin)

    def label(self, language: str) -> str:
        return (self.concept and self.concept.labels.get(language)) or self.text


class TopicReader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._analyzer = vocabulary.analyzer
        self._concepts: dict[str, tuple[Topic, ...]] = {}
        self._listed = {
            term: weight
            for name, weight in (("common", weights.SLIGHT), ("boilerplate", 0.0))
            for entry in weights.listed_words(name)
            for term in _terms(self._analyzer.words(entry)[0], entry)
        }
        self._word = lru_cache(_CACHED)(self._word_topic)
        # For records only: nothing may keep a proposal.
        self.catalogued = lru_cache(_CACHED)(self.read)
        self.descriptor = lru_cache(_CACHED)(self.term)

    def read(self, text: str) -> tuple[Topic, ...]:
        """In order, and as often as the text names them."""
        words = self._analyzer.words(text)
        found: list[Topic] = []
        done = 0
        for concept, start, end, inner in self._vocabulary.tagger.tags(words, text):
            if inner or self._is_boilerplate(concept, words[start:end]):
                continue
            found += self._words(words[done:start])
            found += self.of_concept(concept)
            done = max(done, end)
        return (*found, *self._words(words[done:]))

    def of_concept(self, concept: Concept) -> tuple[Topic, ...]:
        """The concept, and any crop or animal it implies: work on rice bran is work on rice."""
        if concept.id not in self._concepts:
            implied = filter(None, map(self._vocabulary.thesaurus.get, concept.implies))
            subjects = [one for one in implied if one.kind in weights.SUBJECTS]
            alone = concept.kind in weights.SUBJECTS or concept.kind in weights.ENEMIES
            concepts = (concept,) if alone else (concept, *subjects[:1])
            self._concepts[concept.id] = tuple(map(self._concept_topic, concepts))
        return self._concepts[concept.id]

    def term(self, label: str, uri: str = "") -> tuple[Topic, ...]:
        """A descriptor, which names one concept as a whole if the thesaurus knows it."""
        find = self._vocabulary.thesaurus.find
        concept = (uri and find(uri)) or (label and find(label))
        return self.of_concept(concept) if concept else self.read(label)

    def _concept_topic(self, concept: Concept) -> Topic:
        thesaurus = self._vocabulary.thesaurus
        term = concept_term(concept.id)
        above = [one.id for one in thesaurus.broader(concept.id) if one.kind != "general"]
        # A name is not the sum of its words: sweet potatoes are no potatoes.
        named = concept.kind in weights.SUBJECTS or concept.kind == "place"
        labels = [] if named else [concept.labels.get(code, "") for code in glossary_languages()]
        wordings = tuple(filter(None, map(self._wording, labels)))
        gives = {term, *map(concept_term, concept.implies), *(_ABOVE + one for one in above)}
        weight = weights.concept_weight(concept, thesaurus)
        english = self._analyzer.words(concept.labels.get("en", ""))
        if len(english) == 1 and self._weight(english[0]) == weights.SLIGHT:
            weight = min(weight, weights.COMMON)
        return Topic(
            terms=(term,),
            text=thesaurus.label(concept, "en"),
            weight=weight,
            concept=concept,
            wordings=wordings,
            kin=(_ABOVE + concept.id, *map(concept_term, above)),
            gives=frozenset(gives.union(*wordings)),
        )

    def _wording(self, label: str) -> Terms:
        words = self._analyzer.words(label)
        return tuple(_terms(word)[0] for word in words if word.text not in stopwords())

    def _words(self, words: Sequence[Word]) -> Iterator[Topic]:
        at = 0
        while at < len(words):
            size = words[at].parts or 1
            if topic := self._word(tuple(words[at : at + size])):
                yield topic
            at += size

    def _word_topic(self, parts: tuple[Word, ...]) -> Topic | None:
        """A word, or the parts of one Thai compound."""
        text = "".join(part.text for part in parts)
        terms = _terms(parts[0], text)
        telling = [part for part in parts if self._weight(part)]
        bare = _THAI_NOMINAL.sub("", terms[0])
        weight = self._listed.get(bare, max(map(self._weight, parts)))
        if not weight or not telling or text in stopwords():
            return None
        wordings = (tuple(_terms(part)[0] for part in telling),) if len(parts) > 1 else ()
        gives = frozenset(terms).union(*wordings)
        return Topic(terms, text, weight, wordings=wordings, gives=gives)

    def _weight(self, word: Word) -> float:
        text = word.text
        too_short = len(text) < (_SHORTEST_WORD if text.isascii() else _SHORTEST_WORD - 1)
        if too_short or text[0].isdigit() or text in stopwords():
            return 0.0
        return min(self._listed.get(term, weights.WORD) for term in _terms(word))

    def _is_boilerplate(self, concept: Concept, words: Sequence[Word]) -> bool:
        """A full AGROVOC has concepts such as "research" and "data analysis"."""
        if concept.kind not in weights.VAGUE:
            return False
        return not any(self._words(words))


@lru_cache(maxsize=2)
def topic_reader(vocabulary: Vocabulary) -> TopicReader:
    return TopicReader(vocabulary)


def _terms(word: Word, whole: str = "") -> Terms:
    """A Latin word's stems. A Thai word is its own term, wherever the text was cut."""
    if word.text.isascii():
        return word.loose or (word.text,)
    return (whole or word.text,)
