"""The measures of how far a record and a proposal agree. `scoring` weighs them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from heapq import nlargest
from typing import NamedTuple

from indexer.vocabulary.glossary import glossary_languages
from opac.likeness.priors import COMMON, ENEMIES, SUBJECTS, TELLING
from opac.likeness.profiles import CORE, Bag, Passage, Profile, Proposal, grams_of
from opac.likeness.topics import Topic

MET = 0.45  # the credit from which a topic counts as shared

_KIN = 0.4  # a broader or narrower concept
_PARTLY = 0.3  # half the words of a term
_REWORDED = 0.85  # all the words of a term, though not as the term
# Of its weight, for a word that the other side could only have in translation. A Thai "word" is
# often a piece of one that the dictionary lacks.
_UNTRANSLATED, _UNTRANSLATED_THAI = 0.6, 0.3
_WITHOUT_TITLE = 0.75
_SHORTEST_TITLE = 10  # runs of letters; two words in common are not yet a phrase
_CHIEF = 3  # topics
_PROBLEM = 0.7  # the prior from which a concept can be what a piece of research is for
_RETOLD = 0.75

Weights = Mapping[Topic, float]


class Measures(NamedTuple):
    """Each has a fitted weight in data/overlap/weights.json."""

    proposal_covered: float  # the share of the proposal's core that the record names
    record_covered: float  # the share of the record's title that the proposal dwells on
    rare_shared: float  # the title's topics that the proposal names, by their rarity
    rare_missing: float  # and those that it does not
    letters: float  # the share of the title's runs of letters that the proposal has
    letters_across: float  # the same, between two languages
    other_subject: float  # 1 if they name different crops or animals; a half if only one does
    across: float  # 1 between two languages
    length: float  # of the proposal: a long one meets more by chance
    cosine: float  # of the vectors
    cosine_across: float  # it is all that speaks for the words that no list can translate

    def as_translation(self) -> "Measures":
        """As if the two were in different languages, and so could share no letters."""
        return self._replace(letters=0, across=1, cosine=0, cosine_across=self.cosine)


class Evidence(NamedTuple):
    measures: Measures
    has_vectors: bool
    differs: bool  # in its crop, pest or problem, so it is not the same research
    subject_only: bool  # they share a crop or a place, and nothing else
    same_enemy: bool  # the same pest or disease of the same crop: related, whatever the words
    retold: bool  # a long text stands almost whole in the record


def credit(topic: Topic, bag: Bag) -> float:
    """How surely a text names the topic."""
    if bag.keys().isdisjoint(topic.clues):
        return 0.0
    best = max([bag.get(name, 0.0) for name in topic.names], default=0.0)
    if best == 1.0:
        return best
    for key in topic.kin:
        best = max(best, _KIN * bag.get(key, 0.0))
    for wording in topic.wordings:
        found = [max([bag.get(key, 0.0) for key in word]) for word in wording]
        share = sum(map(bool, found)) / len(wording)
        best = max(best, _REWORDED * sum(found) / len(wording) * math.sqrt(share))
    return best


def credits_of(proposal: Proposal, profile: Profile) -> dict[Topic, float]:
    bag = profile.bag
    credits = {topic: credit(topic, bag) for topic in proposal.salience}
    for topic, links in proposal.links.items():
        # A word may translate as several, and a record with most of them has the word.
        found = sorted((sure * credit(target, bag) for target, sure in links), reverse=True)
        credits[topic] = max(credits[topic], (found[0] + sum(found) / len(found)) / 2)
    return credits


def comparable_titles(proposal: Proposal, profile: Profile) -> list[Passage]:
    for languages in (proposal.languages, glossary_languages()):
        if titles := [title for title in profile.titles if title.language in languages]:
            return titles
    return profile.titles


class _Cover(NamedTuple):
    """How the proposal covers one description of the record."""

    share: float
    shared: float
    missing: float
    topics: Sequence[Topic]


def evidence_for(
    proposal: Proposal, profile: Profile, weights: Weights, cosine: float | None
) -> Evidence:
    credits = credits_of(proposal, profile)
    titles = comparable_titles(proposal, profile)
    across = all(_is_foreign(title.language, proposal) for title in titles)
    cover = _record_cover(proposal, profile, titles, weights, across)
    # A title that names what the researcher has struck out is about something else.
    named = {topic.key for title in titles for topic in title.topics()}
    refused = any(topic.concept and topic.key in named for topic in proposal.dropped)
    letters = max((_letters(title.text, proposal) for title in titles), default=0.0)
    other_subject = 1.0 if refused else _other(SUBJECTS, credits, proposal, profile)
    measures = Measures(
        proposal_covered=_core_share(proposal, credits, across),
        record_covered=cover.share,
        rare_shared=cover.shared,
        rare_missing=cover.missing,
        letters=letters * (not across),
        letters_across=letters * across,
        other_subject=other_subject,
        across=float(across),
        length=math.log1p(len(proposal.salience)),
        cosine=(cosine or 0.0) * (not across),
        cosine_across=(cosine or 0.0) * across,
    )
    shared = [topic for topic in credits if credits[topic] >= MET and topic.prior >= COMMON]
    return Evidence(
        measures,
        has_vectors=cosine is not None,
        differs=len(shared) < 2
        or 1 in (other_subject, _other(ENEMIES, credits, proposal, profile))
        or _other_problem(credits, proposal, cover.topics, weights),
        subject_only=_subject_only(credits),
        same_enemy=not other_subject
        and any(
            not topic.names.isdisjoint(profile.bag) and credits[topic] == 1
            for topic in _specific(list(credits)[:_CHIEF], ENEMIES)
        ),
        retold=_retold(proposal, profile),
    )


def _is_foreign(language: str, proposal: Proposal) -> bool:
    """A text too short to show its language is taken to be in another."""
    return not language or language not in proposal.languages


def _core_share(proposal: Proposal, credits: Weights, across: bool) -> float:
    stakes = [
        (_stake(topic, salience, credits[topic], across), credits[topic])
        for topic, salience in proposal.salience.items()
    ]
    whole = sum(nlargest(CORE, [stake for stake, _ in stakes]))
    return sum(nlargest(CORE, [stake * met for stake, met in stakes])) / whole if whole else 0.0


def _record_cover(
    proposal: Proposal, profile: Profile, titles: list[Passage], weights: Weights, across: bool
) -> _Cover:
    """By its best title. Descriptors and objectives can help a title, or stand in for it."""
    covers = (_cover(title.topics(), proposal, weights, across) for title in titles)
    title = max(covers, key=lambda one: one.share, default=_Cover(0, 0, 0, ()))
    if not (profile.descriptors or profile.aims):
        return title
    spoken = profile.abstract.language if profile.abstract else ""
    others = (
        _cover(profile.descriptors, proposal, weights, _is_foreign("en", proposal)),
        _cover(profile.aims, proposal, weights, _is_foreign(spoken, proposal)),
    )
    # One descriptor, met in full, says less than a title does.
    shares = (one._replace(share=one.share * min(1, len(one.topics) / _CHIEF)) for one in others)
    other = max(shares, key=lambda one: one.share)
    if _WITHOUT_TITLE * other.share > (title.share + other.share) / 2:
        return other._replace(share=_WITHOUT_TITLE * other.share)
    return title._replace(share=max(title.share, (title.share + other.share) / 2))


def _cover(topics: Sequence[Topic], proposal: Proposal, weights: Weights, across: bool) -> _Cover:
    met = whole = shared = missing = 0.0
    for topic in topics:
        named = credit(topic, proposal.named)
        stake = _stake(topic, weights[topic], named, across)
        met += stake * (named and credit(topic, proposal.bag))
        whole += stake
        # Cubed, so that one rare word outweighs several common ones.
        shared += stake**3 * named
        missing += stake**3 * (1 - named)
    return _Cover(met / whole if whole else 0.0, math.sqrt(shared), math.sqrt(missing), topics)


def _stake(topic: Topic, weight: float, found: float, across: bool) -> float:
    if across and not topic.known:
        return weight * max(_UNTRANSLATED if topic.text.isascii() else _UNTRANSLATED_THAI, found)
    return weight


def _letters(title: str, proposal: Proposal) -> float:
    grams = grams_of(title)
    return len(grams & proposal.grams) / (len(grams) + _SHORTEST_TITLE)


def _other(kinds: frozenset[str], credits: Weights, proposal: Proposal, profile: Profile) -> float:
    ours = _specific(list(credits)[:CORE], kinds)
    theirs = _specific((topic for title in profile.titles for topic in title.topics()), kinds)
    theirs = theirs or _specific(profile.descriptors, kinds)
    if any(not topic.names.isdisjoint(profile.bag) for topic in ours):
        return 0.0
    if any(not topic.names.isdisjoint(proposal.bag) for topic in theirs):
        return 0.0
    return (bool(ours) + bool(theirs)) / 2


def _other_problem(
    credits: Weights, proposal: Proposal, theirs: Sequence[Topic], weights: Weights
) -> bool:
    """Each is chiefly about something that the other never names: drought, against salinity."""

    def problems(topics: Iterable[Topic]) -> list[Topic]:
        chief = [topic for topic in topics if not _is_setting(topic)][:_CHIEF]
        return [topic for topic in chief if topic.concept and topic.prior >= _PROBLEM]

    heaviest = sorted(theirs, key=lambda topic: -weights[topic])
    return any(credits[topic] < MET for topic in problems(credits)) and any(
        credit(topic, proposal.named) < MET for topic in problems(heaviest)
    )


def _subject_only(credits: Weights) -> bool:
    """Cassava for goats is more than a subject, though both are subjects."""
    shared = [topic for topic in credits if credits[topic] >= _PARTLY and topic.prior >= TELLING]
    subjects = _specific(shared, SUBJECTS)
    if not subjects or not all(map(_is_setting, shared)):
        return False
    first = subjects[0]
    if any(
        first.names.isdisjoint(one.gives) and one.names.isdisjoint(first.gives) for one in subjects
    ):
        return False
    # Common words can say what the work is, if there is nothing else that it could be.
    stated = [one for one in credits if one.prior >= TELLING and not _is_setting(one)]
    common = [one for one in credits if credits[one] >= MET and COMMON <= one.prior < TELLING]
    return len(common) < (3 if stated else 1)


def _retold(proposal: Proposal, profile: Profile) -> bool:
    telling = [topic for topic in proposal.salience if topic.prior >= TELLING]
    if len(telling) < 2 * CORE or not profile.abstract:
        return False
    missing = [topic for topic in telling if topic.key not in profile.bag]
    # One institute's proposals may share every word but the crop or the pest.
    template = any(topic.prior >= 1 for topic in missing)
    return 1 - len(missing) / len(telling) >= _RETOLD and not template


def _is_setting(topic: Topic) -> bool:
    return topic.kind in SUBJECTS or topic.kind == "place"


def _specific(topics: Iterable[Topic], kinds: frozenset[str]) -> list[Topic]:
    return [topic for topic in topics if topic.kind in kinds and topic.prior >= 1]
