"""Translations that the thesaurus and the lexicon lack, learnt from the catalogue's own records.

Take a record whose title has the word. Strike out of its parallel title, or its descriptors,
whatever those already explain. What is left on one side translates what is left on the
other: surely if little is left, or if several records leave the same.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import prod

from indexer.index.fields.keys import PARALLEL, YES
from indexer.index.protocol import Request
from indexer.index.query import Term
from indexer.index.searcher import Searcher
from indexer.vocabulary.glossary import glossary_languages
from opac.likeness.candidates import topics_query
from opac.likeness.evidence import MET, credit
from opac.likeness.priors import TELLING
from opac.likeness.profiles import Bag, Link, Profile, Proposal, profile_of
from opac.likeness.topics import Topic, topic_reader

_WORDS = 12
_ROUNDS, _RECORDS = 2, 7
_SURE_ENOUGH = 0.3
_TRANSLATIONS = 4
_AT_BEST = 0.9
_WORDS_PER_WORD = 2  # how much longer a translation may be before it holds other things too

Evidence = list[dict[str, Link]]  # what each record offers as a translation, by its key


def add_links(searcher: Searcher, proposal: Proposal) -> None:
    wanted = [topic for topic in proposal.salience if _needs_translation(topic)][:_WORDS]
    for topic, evidence in _gather(searcher, proposal, wanted).items():
        if links := _translations(evidence):
            proposal.links[topic] = links
    for topic, links in proposal.links.items():
        strength = proposal.bag[topic.key]
        for target, sure in links:
            proposal.gain(target.gives, strength * sure, sure)


def _needs_translation(topic: Topic) -> bool:
    if topic.concept:
        known = all(language in topic.concept.labels for language in glossary_languages())
        return topic.prior >= TELLING and not known
    return topic.prior >= TELLING and not topic.known


def _gather(searcher: Searcher, proposal: Proposal, wanted: list[Topic]) -> dict[Topic, Evidence]:
    """A second round serves the words that commoner ones crowded out of the first."""
    reader = topic_reader(searcher.vocabulary)
    evidence: dict[Topic, Evidence] = defaultdict(list)
    for _ in range(_ROUNDS):
        wanted = [topic for topic in wanted if topic not in evidence]
        if not wanted:
            break
        query = topics_query("title", [(topic, proposal.salience[topic]) for topic in wanted], 1)
        result = searcher.search(Request(query, {PARALLEL: Term(PARALLEL, YES)}, limit=_RECORDS))
        for hit in result.hits:
            for topic, offer in _offers(profile_of(reader, hit.record), proposal, wanted):
                evidence[topic].append(offer)
        if result.total <= _RECORDS:
            break
    return evidence


def _offers(
    profile: Profile, proposal: Proposal, wanted: list[Topic]
) -> Iterator[tuple[Topic, dict[str, Link]]]:
    titles = [(title.language, title.topics()) for title in profile.titles]
    for language, title in titles:
        own = _bag(title)
        held = [topic for topic in wanted if credit(topic, own) >= MET]
        others = [
            topics for code, topics in titles if code != language and code in glossary_languages()
        ]
        if language != "en":
            others.append(list(profile.descriptors))
        if held:
            offer: dict[str, Link] = {}
            for other in others:
                for target, sure in _leftovers(title, other, proposal.named):
                    if sure > offer.get(target.key, (target, 0.0))[1]:
                        offer[target.key] = target, sure
            yield from ((topic, offer) for topic in held)


def _leftovers(title: Sequence[Topic], other: Sequence[Topic], proposal: Bag) -> list[Link]:
    ours, theirs = _unexplained(title, _bag(other)), _unexplained(other, _bag(title))
    if not ours or not theirs:
        return []
    asked = sum(credit(topic, proposal) >= MET for topic in ours) / len(ours)
    sure = _AT_BEST * asked * min(1.0, _WORDS_PER_WORD * len(ours) / len(theirs))
    return [(topic, sure) for topic in theirs]


def _unexplained(topics: Sequence[Topic], bag: Bag) -> list[Topic]:
    return [topic for topic in topics if topic.prior >= TELLING and credit(topic, bag) < MET]


def _bag(topics: Sequence[Topic]) -> Bag:
    return {term: 1.0 for topic in topics for term in topic.gives}


def _translations(evidence: Evidence) -> list[Link]:
    offers: dict[str, list[Link]] = defaultdict(list)
    for offer in evidence:
        for key, link in offer.items():
            offers[key].append(link)
    links = [
        (same[0][0], len(same) / len(evidence) * (1 - prod(1 - sure for _, sure in same)))
        for same in offers.values()
    ]
    links.sort(key=lambda link: (-link[1], link[0].key))
    least = max(_SURE_ENOUGH, links[0][1] * 2 / 3) if links else 0.0
    return [link for link in links[:_TRANSLATIONS] if link[1] >= least]
