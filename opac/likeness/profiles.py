"""A proposal or a record, reduced to what is compared."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from analyzers.folding import plain
from analyzers.language import guess_language
from analyzers.word import Token
from indexer.model import Record
from opac.likeness.priors import TELLING
from opac.likeness.rarity import Rarity
from opac.likeness.topics import Mention, Topic, TopicReader

CORE = 6  # topics: about as many as a title has, so a long text is judged as its title would be

_FOLLOWED = 80  # topics of a long text
_LONGEST_TITLE = 300
_TITLE_COUNT = 2  # extra mentions that a first line is worth
_ADDED_COUNT = 3  # mentions, more than any other has, that a term added by the researcher is worth
_REPETITION = 0.7  # a topic named twice is not quite twice as central
_OPENING = 20  # words; a text names its subject early, so its first topics count up to double
_IN_OBJECTIVES, _IN_ABSTRACT = 0.75, 0.5  # what a mention is worth there; in a title it is 1
_LONGEST_ABSTRACT = 2_000  # characters read; manual 004 allows no more
_MOST_DESCRIPTORS = 16
_MOST_TITLES = 4
_GRAM = 5  # characters
_NOT_LETTERS = re.compile(r"[\s\x00-/:-@\[-`{-~]+")

Bag = dict[str, float]  # key -> how surely the text is about it, up to 1
Link = tuple[Topic, float]  # a translation, and the confidence in it


class Passage(NamedTuple):
    """A text, as it was read."""

    text: str
    language: str
    mentions: Sequence[Mention]

    def topics(self) -> list[Topic]:
        return distinct(mention.topic for mention in self.mentions if not mention.inner)


@dataclass(slots=True)
class Proposal:
    passage: Passage
    languages: set[str]
    salience: dict[Topic, float]  # the most central first
    bag: Bag  # by how much the text dwells on each topic
    named: Bag  # by whether it names the topic at all
    grams: set[str]
    wording: str  # for the sentence model: the text, as the researcher has refined it
    dropped: Sequence[Topic] = ()  # by the researcher
    links: dict[Topic, list[Link]] = field(default_factory=dict)
    tokens: Sequence[Token] | None = None  # found when a reason needs them
    _places: dict[str, list[Mention]] = field(default_factory=dict)

    def gain(self, keys: Collection[str], strength: float, sure: float) -> None:
        fill(self.bag, keys, strength)
        fill(self.named, keys, sure)

    def places(self) -> dict[str, list[Mention]]:
        """Where each key is named, also through a translation learnt from the catalogue."""
        if not self._places:
            learnt = {topic.key: links[0][0].names for topic, links in self.links.items()}
            for one in self.passage.mentions:
                for key in (*(one.topic.names or one.topic.gives), *learnt.get(one.topic.key, ())):
                    self._places.setdefault(key, []).append(one)
        return self._places


@dataclass(slots=True)
class Profile:
    titles: list[Passage]
    descriptors: Sequence[Topic]
    labels: dict[Topic, str]  # of the descriptors, as catalogued
    bag: Bag
    abstract: Passage | None = None
    aims: Sequence[Topic] = ()  # the core of the abstract, where that says as much as the title

    @property
    def titled(self) -> bool:
        return any(one.topic.prior >= TELLING for title in self.titles for one in title.mentions)

    @property
    def languages(self) -> set[str]:
        return {title.language for title in self.titles}

    def topics(self) -> list[Topic]:
        """Those that are weighed."""
        titles = (one.topic for title in self.titles for one in title.mentions if not one.inner)
        return [*titles, *self.descriptors, *self.aims]


def read_proposal(
    reader: TopicReader,
    rarity: Rarity,
    text: str,
    added: Sequence[str] = (),
    dropped: Collection[str] = (),
) -> Proposal:
    """`added` are terms, and `dropped` the keys of topics."""
    language = guess_language(text)
    mentions = reader.read(text, language)
    counted = list(mentions)
    first, _, rest = text.strip().partition("\n")
    if len(first) <= _LONGEST_TITLE and len(rest) > len(first):
        counted += reader.read(first, language) * _TITLE_COUNT
    left_out = [one for one in mentions if one.topic.key in dropped]
    gone = {at for one in left_out for at in range(one.start, one.end)}

    def stays(one: Mention) -> bool:
        return one.topic.key not in dropped and not (one.inner and one.start in gone)

    counted = list(filter(stays, counted))
    most = max(Counter(one.topic.key for one in counted).values(), default=1)
    extra = (topic for term in added for topic in reader.term(term) if topic.key not in dropped)
    counted += [Mention(topic, 0, 0) for topic in extra] * (most + _ADDED_COUNT)
    passage = Passage(text, language, tuple(filter(stays, mentions)))
    wording = " ".join([*added, _without(text, reader.tokens(text), gone) if gone else text])
    proposal = _proposal(rarity, passage, {language}, counted, wording)
    proposal.dropped = distinct(one.topic for one in left_out)
    return proposal


def _without(text: str, tokens: Sequence[Token], positions: Collection[int]) -> str:
    pieces, start = [], 0
    for token in (tokens[at] for at in sorted(positions)):
        pieces.append(text[start : token.start])
        start = token.end
    return " ".join([*pieces, text[start:]])


def as_proposal(rarity: Rarity, profile: Profile) -> Proposal:
    """A record in the place of a proposal, to find others like it."""
    title = min(profile.titles, key=lambda one: one.language != "en", default=None)
    title = title or Passage("", "", ())
    others = [*profile.descriptors, *(() if profile.titled else profile.aims)]
    counted = [*title.mentions, *title.mentions, *(Mention(topic, 0, 0) for topic in others)]
    proposal = _proposal(rarity, title, profile.languages, counted, title.text)
    for key, strength in profile.bag.items():
        proposal.gain([key], strength, strength)
    proposal.grams = set().union(*(grams_of(one.text) for one in profile.titles))
    return proposal


def profile_of(reader: TopicReader, record: Record) -> Profile:
    titles = []
    for title in record.work.titles[:_MOST_TITLES]:
        language = title.language or guess_language(title.value)
        mentions = reader.catalogued(text := title.value[: 2 * _LONGEST_TITLE], language)
        titles.append(Passage(text, language, mentions))
    # AGRIS derives its French and Spanish descriptors from the English ones.
    given = [one for one in record.descriptors if one.language not in ("fr", "es")]
    labels = {
        topic: one.label or topic.text
        for one in given[:_MOST_DESCRIPTORS]
        for topic in reader.descriptor(one.label, one.uri)
    }
    descriptors = distinct(labels)
    topics = (*(one.topic for title in titles for one in title.mentions), *descriptors)
    keys = set[str]().union(*(topic.gives for topic in topics))
    return Profile(titles, descriptors, labels, dict.fromkeys(keys, 1.0))


def add_abstract(
    profile: Profile, reader: TopicReader, record: Record, languages: Collection[str] = ("en",)
) -> None:
    """This is most of the cost of a record, so of parallel abstracts only one is read."""
    if not record.abstracts:
        return
    abstract = min(
        record.abstracts, key=lambda t: (t.language not in languages, t.language != "en")
    )
    text = abstract.value[:_LONGEST_ABSTRACT]
    language = abstract.language or guess_language(text)
    profile.abstract = Passage(text, language, reader.read(text, language, loans=False))
    counts = _counts(profile.abstract.mentions)
    central = told_by_abstract(record, profile)
    for topic, count in counts.items():
        fill(profile.bag, topic.gives, _IN_OBJECTIVES if central or count > 2 else _IN_ABSTRACT)
    if central:
        topics = profile.abstract.topics()
        topics.sort(key=lambda topic: -topic.prior * counts[topic] ** _REPETITION)
        profile.aims = topics[:CORE]


def told_by_abstract(record: Record, profile: Profile) -> bool:
    """A project's objectives say as much as its title; so does an abstract under a vague one."""
    return record.kind == "project" or not profile.titled


def grams_of(text: str) -> set[str]:
    """Runs of letters, across spaces: they show shared phrases, and survive a wrong spelling."""
    letters = _NOT_LETTERS.sub("", plain(text))
    return {letters[at : at + _GRAM] for at in range(len(letters) - _GRAM + 1)}


def distinct(topics: Iterable[Topic]) -> list[Topic]:
    found: dict[str, Topic] = {}
    for topic in topics:
        found.setdefault(topic.key, topic)
    return list(found.values())


def fill(bag: Bag, keys: Iterable[str], strength: float) -> None:
    for key in keys:
        if strength > bag.get(key, 0.0):
            bag[key] = strength


def _counts(mentions: Sequence[Mention]) -> dict[Topic, int]:
    """Every form of a word has the count of them all."""
    by_key = Counter(one.topic.key for one in mentions)
    return {one.topic: by_key[one.topic.key] for one in mentions}


def _proposal(
    rarity: Rarity, passage: Passage, languages: set[str], counted: Sequence[Mention], wording: str
) -> Proposal:
    """Counts are taken against the text's own core, so that its length cancels out."""
    counts = _counts(counted)
    weights = rarity.weights(distinct(one.topic for one in counted if not one.inner))
    firsts = {one.topic.key: one.start for one in reversed(counted)}
    weighed = {
        topic: weight * counts[topic] ** _REPETITION * (1 + 1 / (1 + firsts[topic.key] / _OPENING))
        for topic, weight in weights.items()
    }
    ranked = sorted(weighed, key=lambda topic: -weighed[topic])
    usual = min((counts[topic] for topic in ranked[:CORE]), default=1)
    bag: Bag = {}
    for topic, count in counts.items():
        fill(bag, topic.gives, min(1.0, count / usual) ** _REPETITION)
    salience = {topic: weighed[topic] / usual**_REPETITION / 2 for topic in ranked[:_FOLLOWED]}
    named = dict.fromkeys(bag, 1.0)
    return Proposal(passage, languages, salience, bag, named, grams_of(wording), wording)
