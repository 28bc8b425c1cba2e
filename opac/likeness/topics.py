"""What a text is about: its concepts, the lexicon's terms, and the words that neither knows.

Every topic answers to keys that do not depend on its language: its concept, and the English
stems of its senses. So ชลประทาน, irigasi and irrigate all meet.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from analyzers.language import guess_language
from analyzers.loans import sound_key, spelling_key
from analyzers.word import Token, Word
from analyzers.wordlists import stopwords
from indexer.vocabulary import Concept
from indexer.vocabulary.analysis import Vocabulary, concept_term
from indexer.vocabulary.lexicon import Entry
from opac.likeness import priors

_CACHED, _CACHED_TITLES = 30_000, 5_000
_SHORTEST_WORD = 2
_THAI_NOMINAL = re.compile("^(?:การ|ความ)(?=..)")
_SENSES = 4  # of one word
_LONGEST_LOAN = 5  # pieces, into which the Thai dictionary cuts a word that it lacks
# Marks of keys. Stems and concepts have those of the index.
_ABOVE = "^"  # a concept of which a text names a narrower one
_SPELLING, _THAI_SOUND, _LATIN_SOUND = "/", "<", ">"

Keys = frozenset[str]
Terms = tuple[str, ...]  # a term of the index for each word


@dataclass(slots=True, eq=False)
class Topic:
    key: str  # the same for the forms of one word, and for the names of one concept
    text: str
    prior: float  # what it counts for, before its rarity in the catalogue is known
    names: Keys  # any one of these names it as a whole
    gives: Keys  # every key that a text with this topic answers to
    terms: tuple[Terms, ...]  # under which the index may hold it, the text's own first
    concept: Concept | None = None
    known: bool = False  # to the thesaurus or the lexicon, so another language can name it
    wordings: tuple[tuple[Keys, ...], ...] = ()  # the words of each longer term for it
    kin: Keys = frozenset()  # what a text with a broader or a narrower concept gives
    kind: str = field(init=False)
    clues: Keys = field(init=False)  # a text with none of these does not name it at all

    def __post_init__(self) -> None:
        self.kind = self.concept.kind if self.concept else ""
        self.clues = self.names.union(self.kin, *(word for one in self.wordings for word in one))

    def label(self, language: str) -> str:
        return (self.concept and self.concept.labels.get(language)) or self.text


class Mention(NamedTuple):
    topic: Topic
    start: int  # positions
    end: int
    inner: bool = False  # it overlaps a longer term: it can be matched, but is not asked for


class _Span(NamedTuple):
    concepts: list[Concept]
    senses: list[Entry]


class TopicReader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._analyzer = vocabulary.analyzer
        self._listed = {
            term: prior
            for name, prior in (("common", priors.SLIGHT), ("boilerplate", priors.STOCK))
            for entry in priors.listed_words(name)
            for term in _stems(self._analyzer.words(entry))
        }
        self._concept = lru_cache(_CACHED)(self._concept_topic)
        self._term = lru_cache(_CACHED)(self._term_topic)
        self._keys = lru_cache(_CACHED)(self._keys_of_words)
        # For records only: nothing may keep a proposal.
        self.catalogued = lru_cache(_CACHED_TITLES)(self.read)
        self.descriptor = lru_cache(_CACHED)(self.term)

    def read(self, text: str, language: str = "", *, loans: bool = True) -> tuple[Mention, ...]:
        """In order, and as often as the text names them. Seeking Thai `loans` takes time."""
        words = self._analyzer.words(text)
        spans = self._spans(words, text, language or guess_language(text))
        found: list[Mention] = []
        covered, name_end, small = 0, 0, stopwords()
        for start in range(len(words)):
            for end in sorted(spans[start], reverse=True):
                concepts, senses = spans[start][end]
                inner = start < covered
                # A name is not the sum of its words: sweet potatoes are no potatoes.
                if inner and not concepts and (end <= name_end or not senses):
                    continue
                is_small = (
                    not (concepts or senses) and words[start].text in small and end == start + 1
                )
                if not is_small and (topics := self._topics(words[start:end], concepts, senses)):
                    found += (Mention(topic, start, end, inner) for topic in topics)
                if not inner:
                    covered = end
                    name_end = end if any(map(priors.is_name, concepts)) else 0
        return (*found, *(self._thai_loans(found, words) if loans and not text.isascii() else ()))

    def tokens(self, text: str) -> list[Token]:
        """Where in the text each position stands."""
        return self._analyzer.tokens(text)

    def term(self, label: str, uri: str = "") -> tuple[Topic, ...]:
        """A descriptor, which names one concept as a whole if the thesaurus knows it."""
        find = self._vocabulary.thesaurus.find
        if concept := (uri and find(uri)) or (label and find(label)):
            return self.of_concept(concept)
        return tuple(one.topic for one in self.read(label, loans=False) if not one.inner)

    def of_concept(self, concept: Concept) -> tuple[Topic, ...]:
        """The concept, and any crop or animal it implies: work on rice bran is work on rice."""
        implied = filter(None, map(self._vocabulary.thesaurus.get, concept.implies))
        subjects = [one.id for one in implied if one.kind in priors.SUBJECTS]
        alone = concept.kind in priors.SUBJECTS or concept.kind in priors.ENEMIES
        return tuple(map(self._concept, (concept.id, *subjects[: not alone])))

    def _spans(self, words: Sequence[Word], text: str, language: str) -> list[dict[int, _Span]]:
        """For each position, what begins there, by where it ends."""
        spans: list[dict[int, _Span]] = [defaultdict(lambda: _Span([], [])) for _ in words]
        for start, word in enumerate(words):
            spans[start][start + max(word.parts, 1)] = _Span([], [])
        for concept, start, end, _ in self._vocabulary.tagger.tags(words, text):
            if concept.kind not in priors.VAGUE or self._prior(words[start:end]) > priors.STOCK:
                spans[start][end].concepts.append(concept)
        for senses, start, end in self._vocabulary.lexicon.readings(words, language):
            spans[start][end].senses.extend(senses[:_SENSES])
        return spans

    def _topics(
        self, words: Sequence[Word], concepts: list[Concept], senses: list[Entry]
    ) -> Sequence[Topic]:
        last = words[-1]
        bare = (*words[:-1], last._replace(pause=False)) if last.pause else tuple(words)
        own = self._term(bare, tuple(senses), concepts[0].id if concepts else "")
        if not concepts:
            return [own] if own else []
        return [own or self._concept(concepts[0].id), *self.of_concept(concepts[0])[1:]]

    def _term_topic(
        self, words: tuple[Word, ...], senses: tuple[Entry, ...], concept_id: str
    ) -> Topic | None:
        """A word, a Thai compound or a term, as one text has it."""
        text = ("" if not words[0].text.isascii() else " ").join(word.text for word in words)
        telling = [word for word in words if _is_telling(word)]
        if not (telling or senses) or text in stopwords():
            return None
        stems = _stems(words)
        english = [term for sense in senses for term in _english(sense)]
        names, wordings = self._names(english)
        names |= {*stems}
        gives = set(names)
        if len(words) == 1 and text.isascii():
            if spelling := spelling_key(text):
                names.add(_SPELLING + spelling)
            gives |= names
        if sound := sound_key(text.replace(" ", "")):
            own, other = (_LATIN_SOUND, _THAI_SOUND)[:: 1 if text.isascii() else -1]
            if text.isascii() or not (senses or concept_id):
                gives.add(own + sound)
                names.add(other + sound)
        parts = tuple(self._word_keys(word, senses=not senses) for word in telling)
        if len(words) > 1 and parts:
            wordings.append(parts)
        terms = [self._index_terms(words), *self._translations(senses)]
        if concept_id:
            topic = self._concept(concept_id)
            if priors.is_name(topic.concept):
                wordings = []
            return Topic(
                topic.key,
                topic.text,
                topic.prior,
                topic.names | names,
                topic.gives.union(gives, *(word for one in wordings for word in one)),
                tuple(dict.fromkeys((*topic.terms, *terms))),
                topic.concept,
                True,
                tuple(dict.fromkeys((*topic.wordings, *wordings))),
                topic.kin,
            )
        everyday = senses and all(sense.general for sense in senses)
        return Topic(
            key=stems[0],
            text=text,
            prior=min(self._prior(words), priors.GENERAL if everyday else priors.WORD),
            names=frozenset(names),
            gives=frozenset(gives.union(*(word for one in wordings for word in one))),
            terms=tuple(dict.fromkeys(terms)),
            known=bool(senses),
            wordings=tuple(dict.fromkeys(wordings)),
        )

    def _concept_topic(self, id: str) -> Topic:
        thesaurus = self._vocabulary.thesaurus
        concept = thesaurus.get(id)
        assert concept
        term, label = concept_term(id), thesaurus.label(concept, "en")
        above = [one.id for one in thesaurus.broader(id) if one.kind != "general"]
        names, wordings = self._names([label])
        if priors.is_name(concept):
            wordings = []
        prior = priors.concept_prior(concept, thesaurus)
        english = self._analyzer.words(label)
        if len(english) == 1 and self._prior(english) <= priors.SLIGHT:
            prior = min(prior, priors.COMMON)
        names.add(term)
        gives = names.union(map(concept_term, concept.implies), (_ABOVE + one for one in above))
        return Topic(
            key=term,
            text=label,
            prior=prior,
            names=frozenset(names),
            gives=frozenset(gives.union(*(word for one in wordings for word in one))),
            terms=((term,),),
            concept=concept,
            known=True,
            wordings=tuple(wordings),
            kin=frozenset((_ABOVE + id, *map(concept_term, above))),
        )

    def _thai_loans(self, found: list[Mention], words: Sequence[Word]) -> Iterator[Mention]:
        """Runs of Thai pieces that may together spell a foreign word or a name."""
        pieces = [one for one in found if not one.inner and not one.topic.known]
        starts = {one.start for one in pieces if not one.topic.text.isascii()}
        for start in sorted(starts | {start - 1 for start in starts if start}):
            for end in range(start + 2, min(start + _LONGEST_LOAN, len(words)) + 1):
                text = "".join(word.key for word in words[start:end])
                if text[0].isascii() or text[-1].isascii():
                    break
                if sound := sound_key(text):
                    keys = frozenset((_THAI_SOUND + sound,))
                    yield Mention(Topic(text, text, 0, frozenset(), keys, ()), start, end, True)

    def _names(self, english: Iterable[str]) -> tuple[set[str], list[tuple[Keys, ...]]]:
        """The keys of English terms, and the words of the first one if it has several."""
        found = [keys for keys in map(self._keys, english) if keys[0]]
        wordings = [words for _, words in found[:2] if len(words) > 1]
        return {name for names, _ in found for name in names}, wordings

    def _keys_of_words(self, term: str) -> tuple[Terms, tuple[Keys, ...]]:
        words = self._analyzer.words(term)
        telling = [word for word in words if _is_telling(word)]
        # The last stem of a word is its English one.
        names = _stems(words)[-1:] if telling else ()
        return names, tuple(frozenset(_stems([word])[-1:]) for word in telling)

    def _word_keys(self, word: Word, *, senses: bool) -> Keys:
        found = self._vocabulary.lexicon.readings([word]) if senses else []
        english = [term for one in found for sense in one.entries[:1] for term in _english(sense)]
        return frozenset(self._names(english)[0].union(_stems([word])))

    def _translations(self, senses: Sequence[Entry]) -> Iterator[Terms]:
        """The usual term of each language first."""
        lists = [terms for sense in senses for terms in sense.terms.values()]
        for place in range(max(map(len, lists), default=0)):
            for terms in lists:
                if place < len(terms) and (words := self._analyzer.words(terms[place])):
                    yield self._index_terms(words)

    def _index_terms(self, words: Sequence[Word]) -> Terms:
        telling = [word for word in words if _is_telling(word)] or words
        return tuple(word.loose[0] if word.loose else word.text for word in telling)

    def _prior(self, words: Sequence[Word]) -> float:
        def listed(some: Sequence[Word], otherwise: float) -> float:
            return min(self._listed.get(stem, otherwise) for stem in _stems(some))

        each = [listed([word], priors.WORD) for word in words if _is_telling(word)]
        return listed(words, max(each, default=priors.SLIGHT))


@lru_cache(maxsize=2)
def topic_reader(vocabulary: Vocabulary) -> TopicReader:
    return TopicReader(vocabulary)


def _english(sense: Entry) -> tuple[str, ...]:
    return (*sense.terms.get("en", ()), *sense.terms.get("scientific", ()))


def _is_telling(word: Word) -> bool:
    return (
        len(word.text) >= _SHORTEST_WORD
        and not word.text.isdigit()
        and word.text not in stopwords()
    )


def _stems(words: Sequence[Word]) -> Terms:
    """A Latin word's stems. A Thai term is its own key, wherever the text was cut."""
    if not words[0].text.isascii():
        return (_THAI_NOMINAL.sub("", "".join(word.key for word in words)),)
    if len(words) == 1:
        return words[0].loose or (words[0].text,)
    return (" ".join((word.loose or (word.text,))[-1] for word in words if _is_telling(word)),)
