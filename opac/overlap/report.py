"""A proposal check as the page and the API report it: a timeline, and the JSON form."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from indexer.index.searcher import Searcher
from indexer.model import Person, Project, Record
from indexer.model.codes import code_label
from indexer.model.status import project_status
from opac.likeness.matching import Match
from opac.likeness.priors import TELLING
from opac.likeness.reasons import is_subject_term
from opac.likeness.topics import Topic
from opac.overlap.checking import Report
from opac.search.related import project_publications
from opac.search.summary import Json, summary

# A proposal check as the JSON that the API and the command line share.

_CONCEPTS, _WORDS = 14, 8


def overlap_json(searcher: Searcher, report: Report, language: str = "en") -> Json:
    """`language` is that of the concepts' labels."""
    concepts, words = recognised(report)
    return {
        "level": report.level,
        "projects": [
            _match(one, language) | _project(searcher, one.record) for one in report.projects
        ],
        "publications": [_match(one, language) for one in report.publications],
        "concepts": _labels(concepts, language),
        "words": _labels(words, language),
        "categories": [
            {"value": code, "label": code_label("category", code, language)}
            for code in report.categories
        ],
        "descriptors": _labels(report.descriptors, language),
        "researchers": [
            {
                "name": one.person.any_name,
                "institution": one.institution,
                "records": [record.id for record in one.records],
            }
            for one in report.people
        ],
        "searched": report.searched._asdict(),
        "method": {"by_meaning": report.method.by_meaning} | report.method._asdict(),
    }


def recognised(report: Report) -> tuple[list[Topic], list[Topic]]:
    """The concepts, and the other telling words, on which the check chiefly rests."""
    topics = report.proposal.salience
    words = [topic for topic in topics if topic.prior >= TELLING and not is_subject_term(topic)]
    return list(filter(is_subject_term, topics))[:_CONCEPTS], words[:_WORDS]


def leader(project: Record) -> Person | None:
    """A spreadsheet gives no roles; there the first name leads."""
    named = [person for person in project.work.people if person.any_name]
    return next(
        (person for role in ("leader", "") for person in named if person.role == role), None
    )


def _match(match: Match, language: str) -> Json:
    return summary(match.record) | {
        "score": match.score,
        "level": match.level,
        "shared": _labels(match.reasons.shared, language),
        "phrases": [phrase._asdict() for phrase in match.reasons.phrases],
        "only_in_proposal": _labels(match.reasons.only_proposal, language),
        "only_in_record": _labels(match.reasons.only_record, language),
    }


def _project(searcher: Searcher, record: Record) -> Json:
    person, body = leader(record), next(iter(record.work.bodies), None)
    return {
        "last_year": record.last_year,
        "leader": person.any_name if person else "",
        "institution": body.any_name if body else "",
        "address": body.address if body else "",
        "funder": (record.project or Project()).funder,
        "publications": [summary(one) for one in project_publications(searcher, record)],
    }


def _labels(topics: Iterable[Topic], language: str) -> list[str]:
    return list(dict.fromkeys(topic.label(language) for topic in topics))


# The matches of a proposal on one scale of years.

_SHORTEST_SCALE = 6  # years


class Bar(NamedTuple):
    match: Match
    left: float  # percent of the scale
    width: float


class Timeline(NamedTuple):
    first: int
    last: int
    now: float  # percent of the scale: the middle of this year
    bars: list[Bar]  # the oldest first


def timeline(matches: Sequence[Match], this_year: int) -> Timeline | None:
    spans = [(span, match) for match in matches if (span := _span(match.record, this_year))]
    if not spans:
        return None
    last = max(this_year, *(end for (_, end), _ in spans))
    first = min(last - _SHORTEST_SCALE + 1, this_year, *(start for (start, _), _ in spans))
    step = 100 / (last - first + 1)
    bars = [
        Bar(match, round((start - first) * step, 1), round((end - start + 1) * step, 1))
        for (start, end), match in sorted(spans, key=lambda pair: pair[0])
    ]
    return Timeline(first, last, round((this_year - first + 0.5) * step, 1), bars)


def _span(record: Record, this_year: int) -> tuple[int, int] | None:
    if not record.year:
        return None
    open_ended = not record.last_year and project_status(record) == "ongoing"
    return record.year, max(record.year, this_year if open_ended else record.last_year or 0)
