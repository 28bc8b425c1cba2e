"""A proposal or a record, reduced to what is compared."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from analyzers.language import guess_language
from indexer.model import Record
from opac.overlap.topics import Topic, TopicReader
from opac.overlap.weights import TELLING

CORE = 6  # topics: about as many as a title has, so a long text is judged as its title would be

_FOLLOWED = 28  # topics of a long text
_LONGEST_TITLE = 300
_TITLE_COUNT = 2  # extra mentions that a first line is worth
_REPETITION = 0.7  # a topic named twice is not quite twice as central
# What a mention is worth there, against one in a title. An abstract names much in passing.
_IN_OBJECTIVES, _IN_ABSTRACT = 0.75, 0.5
_LONGEST_ABSTRACT = 2_000  # characters read; manual 004 allows no more
_MOST_DESCRIPTORS = 16

Bag = dict[str, float]  # term -> how surely the text is about it, up to 1
Link = tuple[Topic, float]  # a translation, and the confidence in it


@dataclass(slots=True)
class Proposal:
    languages: set[str]
    salience: dict[Topic, float]  # the most central first
    bag: Bag
    links: dict[Topic, list[Link]] = field(default_factory=dict)


@dataclass(slots=True)
class Profile:
    titles: list[tuple[str, Sequence[Topic]]]  # with their languages
    descriptors: Sequence[Topic]
    bag: Bag
    objectives: tuple[str, Sequence[Topic]] = ("", ())  # their language and their core

    @property
    def titled(self) -> bool:
        return any(topic.weight >= TELLING for _, title in self.titles for topic in title)

    @property
    def languages(self) -> set[str]:
        return {language for language, _ in self.titles}


def read_proposal(
    reader: TopicReader, text: str, added: Iterable[str] = (), dropped: Collection[str] = ()
) -> tuple[Proposal, list[Topic]]:
    """The proposal, and those of its topics that were dropped."""
    mentions = list(reader.read(text))
    first, _, rest = text.strip().partition("\n")
    if len(first) <= _LONGEST_TITLE and len(rest) > len(first):
        mentions += reader.read(first) * _TITLE_COUNT
    topics = {topic.key: topic for topic in reversed(mentions)}
    counts = Counter(topics[topic.key] for topic in mentions)
    most = max(counts.values(), default=1)
    for topic in (topic for term in added for topic in reader.term(term)):
        counts[topics.setdefault(topic.key, topic)] = most + 1
    left_out = [topic for topic in counts if topic.key in dropped]
    for topic in left_out:
        del counts[topic]
    return _proposal({guess_language(text)}, counts), left_out


def as_proposal(profile: Profile) -> Proposal:
    """A record in the place of a proposal, to find others like it."""
    titles = sorted(profile.titles, key=lambda title: title[0] != "en")
    title = titles[0][1] if profile.titled else profile.objectives[1]
    counts = Counter(distinct([*title, *profile.descriptors]))
    named = {topic.key for _, topics in titles for topic in topics}
    counts.update([topic for topic in counts if topic.key in named])
    return Proposal(profile.languages, _salience(counts), profile.bag)


def profile_of(reader: TopicReader, record: Record) -> Profile:
    titles: list[tuple[str, Sequence[Topic]]] = [
        (title.language or guess_language(title.value), distinct(reader.catalogued(title.value)))
        for title in record.work.titles[:4]
    ]
    # AGRIS derives its French and Spanish descriptors from the English ones.
    given = [one for one in record.descriptors if one.language not in ("fr", "es")]
    descriptors = distinct(
        topic
        for one in given[:_MOST_DESCRIPTORS]
        for topic in reader.descriptor(one.label, one.uri)
    )
    terms = [topic.gives for _, topics in (*titles, ("", descriptors)) for topic in topics]
    return Profile(titles, descriptors, dict.fromkeys(set().union(*terms), 1.0))


def add_abstract(
    profile: Profile, reader: TopicReader, record: Record, languages: Collection[str] = ("en",)
) -> None:
    """This is most of the cost of a record, so of parallel abstracts only one is read."""
    if not record.abstracts:
        return
    abstract = min(
        record.abstracts, key=lambda t: (t.language not in languages, t.language != "en")
    )
    topics = reader.read(abstract.value[:_LONGEST_ABSTRACT])
    terms = set().union(*(topic.gives for topic in topics))
    central = told_by_abstract(record, profile)
    profile.bag = dict.fromkeys(terms, _IN_OBJECTIVES if central else _IN_ABSTRACT) | profile.bag
    if not central:
        repeated = (topic.gives for topic, count in Counter(topics).items() if count > 2)
        fill(profile.bag, set().union(*repeated), _IN_OBJECTIVES)
    else:
        core = list(_salience(Counter(topics)))[:CORE]
        profile.objectives = abstract.language or guess_language(abstract.value), core


def told_by_abstract(record: Record, profile: Profile) -> bool:
    """A project's objectives say as much as its title; so does an abstract under a vague one."""
    return record.kind == "project" or not profile.titled


def distinct(topics: Iterable[Topic]) -> list[Topic]:
    return list({topic.key: topic for topic in topics}.values())


def fill(bag: Bag, terms: Iterable[str], strength: float) -> None:
    for term in terms:
        if strength > bag.get(term, 0.0):
            bag[term] = strength


def _proposal(languages: set[str], counts: Counter[Topic]) -> Proposal:
    """Counts are taken against the text's own core, so that its length cancels out."""
    salience = _salience(counts)
    ranked = list(salience)
    usual = min((counts[topic] for topic in ranked[:CORE]), default=1)
    bag: Bag = {}
    for topic in ranked:
        fill(bag, topic.gives, min(1.0, counts[topic] / usual) ** _REPETITION)
    return Proposal(languages, {topic: salience[topic] for topic in ranked[:_FOLLOWED]}, bag)


def _salience(counts: Counter[Topic]) -> dict[Topic, float]:
    weighed = ((topic, topic.weight * count**_REPETITION) for topic, count in counts.items())
    return dict(sorted(weighed, key=lambda pair: -pair[1]))
