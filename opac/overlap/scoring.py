"""How far a record and a proposal are the same research, from 0 to 1.

Two shares are taken: of the proposal's core that the record covers, and of the record's title and
descriptors that the proposal covers. Both must be high.
"""

from collections.abc import Iterable, Sequence
from heapq import nlargest
from typing import Literal, NamedTuple

from indexer.vocabulary.glossary import glossary_languages
from opac.overlap.profiles import CORE, Bag, Profile, Proposal, distinct
from opac.overlap.topics import Topic
from opac.overlap.weights import COMMON, ENEMIES, SUBJECTS, TELLING

Level = Literal["likely", "possible", "weak"]
LEVELS: tuple[tuple[Level, float], ...] = (("likely", 0.6), ("possible", 0.38), ("weak", 0.1))

MET = 0.45  # the credit from which a topic counts as shared

_KIN = 0.5  # a broader or narrower concept
_REWORDED = 0.8  # all the words of a concept's label, though not as the term
# Of its weight, for a word that the other side could only have in translation. A Thai "word" is
# often a piece of one that the dictionary lacks.
_UNTRANSLATED, _UNTRANSLATED_THAI = 0.75, 0.4
_WITHOUT_TITLE = 0.75
_ANOTHER = 0.59  # keeps work on another crop, or another pest, below "likely"
_UNNAMED = 0.85  # only one of the two names a crop, or a pest
_SUBJECT_ONLY = 0.35  # keeps two texts that share just a crop below "possible"
_LEAST_PROBLEM, _FULL_PROBLEM = 0.7, 1.2  # shared weight, crops and places aside
_ONE_TOPIC = 0.35  # keeps a single shared topic below "likely"
_RETOLD = 0.75
_SECOND_SUBJECT = 0.7  # cassava for goats is a problem, though both are subjects


class Reasons(NamedTuple):
    shared: list[Topic]
    only_proposal: list[Topic]
    only_record: list[Topic]


def level_of(score: float) -> Level | None:
    return next((level for level, least in LEVELS if score >= least), None)


def similarity(proposal: Proposal, profile: Profile) -> float:
    credits = _credits(proposal, profile)
    ours = _core_share(proposal, credits, foreign=proposal.languages.isdisjoint(profile.languages))
    if not ours:
        return 0.0
    score: float = (ours * _record_share(proposal, profile)) ** 0.5
    score *= _SUBJECT_ONLY + (1 - _SUBJECT_ONLY) * _problem_shared(credits)
    for kinds in (SUBJECTS, ENEMIES):
        score *= _agreement(kinds, proposal, credits, profile)
    return round(max(score, _retold(proposal, profile)), 3)


def reasons(proposal: Proposal, profile: Profile) -> Reasons:
    credits = _credits(proposal, profile)
    telling = [topic for topic in credits if topic.weight >= TELLING]
    language, title = max(
        _comparable_titles(proposal, profile),
        key=lambda title: (title[0] == "en", len(title[1])),
        default=("", ()),
    )
    theirs = distinct([*title, *(topic for topic in profile.descriptors if topic.concept)])
    shared = [topic for topic in credits if credits[topic] >= MET][: 2 * CORE]
    # An untranslated word may well be in the other text: it is no known difference.
    foreign = proposal.languages.isdisjoint(profile.languages)
    return Reasons(
        [topic for topic in shared if topic.concept or topic.weight >= TELLING] or shared,
        [one for one in telling[:CORE] if credits[one] < MET and (one.concept or not foreign)],
        [
            topic
            for topic in theirs
            if topic.weight >= TELLING
            and (topic.concept or language in proposal.languages)
            and credit(topic, proposal.bag) < MET
        ][:CORE],
    )


def credit(topic: Topic, bag: Bag) -> float:
    """How surely a text names the topic."""
    best = 0.0
    if bag.keys().isdisjoint(topic.clues):
        return best
    for term in topic.terms:
        if term in bag:
            best = max(best, bag[term])
    if best == 1.0:
        return best
    for term in topic.kin:
        if term in bag:
            best = max(best, _KIN * bag[term])
    for wording in topic.wordings:
        if found := [bag[term] for term in wording if term in bag]:
            best = max(best, _REWORDED * sum(found) * len(found) / len(wording) ** 2)
    return best


def _credits(proposal: Proposal, profile: Profile) -> dict[Topic, float]:
    bag = profile.bag
    credits = {topic: credit(topic, bag) for topic in proposal.salience}
    for topic, links in proposal.links.items():
        # A word may translate as several, and a record with most of them has the word.
        found = sorted((sure * credit(target, bag) for target, sure in links), reverse=True)
        credits[topic] = max(credits[topic], (found[0] + sum(found) / len(found)) / 2)
    return credits


def _core_share(proposal: Proposal, credits: dict[Topic, float], foreign: bool) -> float:
    stakes = [
        (_stake(topic, salience, credits[topic], foreign), credits[topic])
        for topic, salience in proposal.salience.items()
    ]
    whole = sum(nlargest(CORE, [stake for stake, _ in stakes]))
    return sum(nlargest(CORE, [stake * met for stake, met in stakes])) / whole if whole else 0.0


def _record_share(proposal: Proposal, profile: Profile) -> float:
    shares = (
        _share(topics, proposal.bag, language not in proposal.languages)
        for language, topics in _comparable_titles(proposal, profile)
    )
    title = max(shares, default=0.0)
    descriptors = _share(profile.descriptors, proposal.bag, "en" not in proposal.languages)
    language, aims = profile.objectives
    other = max(descriptors, _share(aims, proposal.bag, language not in proposal.languages))
    return max(title, (title + other) / 2, _WITHOUT_TITLE * other)


def _comparable_titles(proposal: Proposal, profile: Profile) -> list[tuple[str, Sequence[Topic]]]:
    for languages in (proposal.languages, glossary_languages()):
        if titles := [title for title in profile.titles if title[0] in languages]:
            return titles
    return profile.titles


def _share(topics: Iterable[Topic], bag: Bag, foreign: bool) -> float:
    met = whole = 0.0
    for topic in topics:
        found = credit(topic, bag)
        stake = _stake(topic, topic.weight, found, foreign)
        met += stake * found
        whole += stake
    return met / whole if whole else 0.0


def _stake(topic: Topic, weight: float, found: float, foreign: bool) -> float:
    if foreign and topic.concept is None:
        return weight * max(_UNTRANSLATED if topic.text.isascii() else _UNTRANSLATED_THAI, found)
    return weight


def _retold(proposal: Proposal, profile: Profile) -> float:
    """A long text with nearly all its topics in a record is that record, whatever its title."""
    if len(proposal.salience) < 2 * CORE:
        return 0.0
    missing = [topic for topic in proposal.salience if topic.key not in profile.bag]
    share = 1 - len(missing) / len(proposal.salience)
    # One institute's proposals may share every word but the crop or the pest.
    template = any(topic.weight >= 1 for topic in missing)
    return share if share >= _RETOLD and not template else 0.0


def _problem_shared(credits: dict[Topic, float]) -> float:
    """How much the two share besides what they study and where; a short title needs less."""
    problems = [one for one in credits if one.kind not in SUBJECTS and one.kind != "place"][:CORE]
    shared = sum(topic.weight * credits[topic] for topic in problems if credits[topic] >= MET)
    subjects = [topic for topic in _specific(credits, SUBJECTS) if credits[topic] > _KIN]
    if any(one.key not in other.kin for one in subjects[:1] for other in subjects[1:2]):
        shared += _SECOND_SUBJECT
    stated = sum(topic.weight for topic in problems if topic.weight >= TELLING)
    met = sum(topic.weight >= COMMON and found >= MET for topic, found in credits.items())
    return min(
        1.0 if met > 1 else _ONE_TOPIC, shared / max(_LEAST_PROBLEM, min(_FULL_PROBLEM, stated))
    )


def _agreement(
    kinds: frozenset[str], proposal: Proposal, credits: dict[Topic, float], profile: Profile
) -> float:
    """Below 1 if one lacks the other's crop or pest; least if it has another."""
    core = list(credits)[:CORE]
    ours = _specific(core, kinds)
    theirs = _specific((topic for _, title in profile.titles for topic in title), kinds)
    theirs = theirs or _specific(profile.descriptors, kinds)
    if any(credits[topic] > _KIN for topic in ours):
        return 1.0
    if any(credit(topic, proposal.bag) >= MET for topic in theirs):
        return 1.0
    if ours:
        return _ANOTHER if theirs else _UNNAMED
    # A word that the thesaurus lacks may be the very crop or pest.
    unknown = any(not one.concept and one.weight >= TELLING and credits[one] < MET for one in core)
    return _UNNAMED if theirs and not unknown else 1.0


def _specific(topics: Iterable[Topic], kinds: frozenset[str]) -> list[Topic]:
    return [topic for topic in topics if topic.kind in kinds and topic.weight >= 1]
