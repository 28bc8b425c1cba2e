"""What the matches suggest: how to index the proposal, and whom to ask."""

from collections import defaultdict
from collections.abc import Sequence

from indexer.model.codes import IBIC, category_group
from opac.likeness.matching import Match, Matcher
from opac.likeness.priors import SUBJECTS, TELLING
from opac.likeness.profiles import Proposal
from opac.likeness.topics import Topic, TopicReader
from opac.overlap.categories import category_scores
from opac.search.researchers import Researcher, researchers_in

_CATEGORIES = 3  # as many as AGRIS and CARIS allow
_OWN_DESCRIPTORS, _DESCRIPTORS = 7, 10
_PEOPLE = 5
_RUNNER_UP = 0.5  # of the leading category's score
_AGREED = 0.6  # votes: one likely match, or two possible ones


def suggested_categories(matcher: Matcher, matches: Sequence[Match]) -> list[str]:
    """As at the desk, but by the matches that the check has already found."""
    records, ranks = [one.record for one in matches], [one.score**2 for one in matches]
    text = matcher.proposal.wording
    scores = category_scores(matcher.searcher, text, matcher.neighbours, records, ranks)
    ranked = [code for code in scores if category_group(code) != IBIC][:_CATEGORIES]
    return [code for code in ranked if scores[code] >= _RUNNER_UP * scores[ranked[0]]]


def suggested_descriptors(
    reader: TopicReader, proposal: Proposal, matches: Sequence[Match]
) -> list[Topic]:
    """The proposal's own concepts, then what indexers gave to its closest matches."""
    own = [topic for topic in proposal.salience if topic.concept and topic.prior >= TELLING]
    votes: dict[str, float] = defaultdict(float)
    topics: dict[str, Topic] = {}
    for match in _close(matches):
        given = (reader.descriptor(one.label, one.uri) for one in match.record.descriptors)
        named = {found[0].key: found[0] for found in given if found and found[0].concept}
        topics |= named
        for key in named:
            votes[key] += match.score
    taken = {topic.key for topic in (*own[:_OWN_DESCRIPTORS], *proposal.dropped)}
    # The neighbours' crops and places are not the proposal's.
    borrowed = [
        topics[key]
        for key in sorted(votes, key=lambda key: -votes[key])
        if votes[key] >= _AGREED and key not in taken
        if topics[key].prior >= TELLING and topics[key].kind not in SUBJECTS
    ]
    return [*own[:_OWN_DESCRIPTORS], *borrowed][:_DESCRIPTORS]


def nearest_people(matches: Sequence[Match]) -> list[Researcher]:
    close = _close(matches)
    scores = {match.record.id: match.score for match in close}
    people = researchers_in(match.record for match in close)
    people.sort(key=lambda one: -sum(scores[record.id] ** 2 for record in one.records))
    return people[:_PEOPLE]


def _close(matches: Sequence[Match]) -> list[Match]:
    return [match for match in matches if match.level != "weak"]
