"""Why a record matched: its phrases beside the proposal's, and what only one of the two names.

Only what both texts really say is shown. A part of a term is never passed off as the term.
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from analyzers.word import Token
from analyzers.wordlists import stopwords
from opac.likeness.evidence import MET, comparable_titles, credit, credits_of
from opac.likeness.priors import COMMON, STOCK, TELLING
from opac.likeness.profiles import CORE, Passage, Profile, Proposal, distinct
from opac.likeness.topics import Mention, Topic, TopicReader

_PHRASES = 6
_GAP = 2  # words between two topics of one phrase
_LONGEST_PHRASE = 12  # words
_TELLING_PHRASE = 0.6  # the sum of its priors


class Phrase(NamedTuple):
    """As each of the two texts writes it."""

    proposal: str
    record: str
    place: Literal["title", "descriptor", "abstract"]


class Reasons(NamedTuple):
    phrases: list[Phrase]
    shared: list[Topic]  # concepts, and terms of several words
    only_proposal: list[Topic]
    only_record: list[Topic]


class _Run(NamedTuple):
    """Topics that stand together in both texts."""

    ours: range  # positions
    theirs: range
    topics: tuple[Topic, ...]


def reasons_for(reader: TopicReader, proposal: Proposal, profile: Profile) -> Reasons:
    credits = credits_of(proposal, profile)
    titles = comparable_titles(proposal, profile)
    title = max(titles, key=lambda one: _weight_met(one, proposal), default=None)
    shared = _shared(proposal, profile)
    across = title is None or title.language not in proposal.languages
    theirs = distinct([*(title.topics() if title else ()), *profile.descriptors])

    def is_difference(topic: Topic) -> bool:
        # An untranslated word may well be in the other text: it is no known difference.
        return topic.prior >= TELLING and (topic.known or not across)

    def lacking(topic: Topic, met: float, bag: dict[str, float]) -> bool:
        return is_difference(topic) and (
            met < MET or (bool(topic.concept) and met < 0.6 and topic.names.isdisjoint(bag))
        )

    return Reasons(
        _phrases(reader, proposal, profile, title),
        shared[: 2 * CORE],
        [one for one in list(credits)[:CORE] if lacking(one, credits[one], profile.bag)],
        [
            one
            for one in theirs
            if lacking(one, credit(one, proposal.named), proposal.named)
            and (one.concept or one not in profile.descriptors)
        ][:CORE],
    )


def is_subject_term(topic: Topic) -> bool:
    """What a librarian would accept as a subject: no lone verb or adjective."""
    if topic.concept:
        return topic.prior >= COMMON
    return topic.known and bool(topic.wordings) and topic.prior >= TELLING


def _shared(proposal: Proposal, profile: Profile) -> list[Topic]:
    """A part of a term stands in only where the term is not shared: rice, for upland rice."""

    def is_shared(topic: Topic) -> bool:
        return is_subject_term(topic) and _is_named(topic, profile)

    mentions = [one for one in proposal.passage.mentions if is_shared(one.topic)]
    covered = {at for one in mentions if not one.inner for at in range(one.start, one.end)}
    parts = (one.topic for one in mentions if one.start not in covered)
    return distinct([*filter(is_shared, proposal.salience), *parts])


def _is_named(topic: Topic, profile: Profile) -> bool:
    if topic.concept:
        return topic.key in profile.bag
    return not topic.names.isdisjoint(profile.bag)


def _weight_met(title: Passage, proposal: Proposal) -> float:
    return sum(topic.prior * credit(topic, proposal.named) for topic in title.topics())


def _phrases(
    reader: TopicReader, proposal: Proposal, profile: Profile, title: Passage | None
) -> list[Phrase]:
    if proposal.tokens is None:
        proposal.tokens = reader.tokens(proposal.passage.text)
    found: list[Phrase] = []
    said: set[str] = set()

    def is_news(topics: Sequence[Topic]) -> bool:
        fresh = [topic for topic in distinct(topics) if topic.key not in said]
        concept = any(map(is_subject_term, fresh))
        if news := concept or sum(topic.prior for topic in fresh) >= _TELLING_PHRASE:
            said.update(topic.key for topic in fresh)
        return news

    def add_runs(passage: Passage | None, place: Literal["title", "abstract"]) -> None:
        if passage is None or len(found) >= _PHRASES:
            return
        tokens = reader.tokens(passage.text)
        for run in sorted(_runs(proposal, passage, tokens), key=_weight, reverse=True):
            central = place == "title" or any(
                map(_core(proposal).__contains__, (one.key for one in run.topics))
            )
            if central and is_news(run.topics):
                own = _words(proposal.passage.text, proposal.tokens or (), run.ours)
                found.append(Phrase(own, _words(passage.text, tokens, run.theirs), place))

    add_runs(title, "title")
    for descriptor in profile.descriptors:
        for mention in _partners(proposal, descriptor)[:1]:
            if is_news([mention.topic]):
                own = _words(proposal.passage.text, proposal.tokens, range(*mention[1:3]))
                found.append(Phrase(own, profile.labels[descriptor], "descriptor"))
    add_runs(profile.abstract, "abstract")
    return found[:_PHRASES]


def _core(proposal: Proposal) -> set[str]:
    return {topic.key for topic in list(proposal.salience)[: 2 * CORE]}


def _weight(run: _Run) -> float:
    return sum(topic.prior for topic in distinct(run.topics))


def _partners(proposal: Proposal, topic: Topic) -> list[Mention]:
    """Where the proposal names this very topic."""
    found = {one for name in topic.names for one in proposal.places().get(name, ())}
    return sorted(
        found, key=lambda one: (one.topic.key != topic.key, one.inner, one.start, one.end)
    )


def _runs(proposal: Proposal, passage: Passage, tokens: Sequence[Token]) -> Iterator[_Run]:
    """From left to right, each as long as it can be. Languages order their words differently."""
    met = [(one, found) for one in passage.mentions if (found := _partners(proposal, one.topic))]
    done = 0
    for at, (first, partners) in enumerate(met):
        if first.start >= done and first.topic.prior > STOCK:
            starts = (
                _Run(range(*one[1:3]), range(*first[1:3]), (one.topic,)) for one in partners[:CORE]
            )
            grown = (_grown(run, met[at + 1 :], proposal.tokens or (), tokens) for run in starts)
            yield (best := max(grown, key=_weight))
            done = best.theirs.stop


def _grown(
    run: _Run,
    later: Sequence[tuple[Mention, list[Mention]]],
    ours: Sequence[Token],
    theirs: Sequence[Token],
) -> _Run:
    best = run
    for mention, partners in later:
        if mention.end <= run.theirs.stop:
            continue
        there = _joined(run.theirs, mention, theirs)
        joins = ((one, _joined(run.ours, one, ours)) for one in partners)
        partner, here = next(((one, span) for one, span in joins if span), (None, None))
        if not (there and here and partner):
            break
        run = _Run(here, there, (*run.topics, partner.topic))
        best = run if partner.topic.prior > STOCK else best  # a phrase does not end in "using"
    return best


def _joined(span: range, mention: Mention, tokens: Sequence[Token]) -> range | None:
    """Both as one phrase, if only small words stand between them."""
    whole = range(min(span.start, mention.start), max(span.stop, mention.end))
    between = range(min(span.stop, mention.end), max(span.start, mention.start))
    if whole == span or len(between) > _GAP or len(whole) > _LONGEST_PHRASE:
        return None
    words = [token.word for token in tokens[between.start - 1 : between.stop]]
    plain = all(word.key in stopwords() or word.text in stopwords() for word in words[1:])
    return whole if plain and not any(word.pause for word in words) else None


def _words(text: str, tokens: Sequence[Token], span: range) -> str:
    return " ".join(text[tokens[span.start].start : tokens[span.stop - 1].end].split())
