"""Is somebody already doing this research?"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.protocol import Request, Sort
from indexer.index.query import Term
from indexer.index.searcher import Searcher
from indexer.meaning.neighbours import MeaningState
from indexer.model import Record
from opac.likeness.matching import KINDS, Match, Matcher
from opac.likeness.profiles import Proposal
from opac.likeness.scoring import Level, level_of
from opac.likeness.topics import Topic, topic_reader
from opac.overlap import advice
from opac.search.researchers import Researcher
from opac.settings import Settings

SHOWN = 10  # projects, and as many publications
FETCHED = {"project": 30, "publication": 16}  # by their words; reading them is most of the time

_SIMILAR, _SIMILAR_ENOUGH = 5, 0.3
_MOST_TERMS, _LONGEST_TERM = 60, 200
_DEFAULT_LENGTH = Settings().max_proposal_length


class Coverage(NamedTuple):
    """What an empty answer is worth depends on this."""

    projects: int
    publications: int
    newest_project: int | None  # the year in which it started
    newest_publication: int | None
    updated: str  # the date of the last change, as 2026-01-31; empty for an empty catalogue


class Method(NamedTuple):
    """Which kind of check was made."""

    model: MeaningState
    embedded_projects: int  # those that could also be compared by meaning
    embedded_publications: int

    @property
    def by_meaning(self) -> bool:
        return bool(self.embedded_projects or self.embedded_publications)


@dataclass(frozen=True, slots=True)
class Report:
    proposal: Proposal
    dropped: Sequence[Topic]
    projects: list[Match]
    publications: list[Match]
    categories: list[str]
    descriptors: list[Topic]
    people: list[Researcher]
    searched: Coverage
    method: Method

    @property
    def level(self) -> Level | None:
        """Of the closest match."""
        return level_of(max((one.score for one in self.projects + self.publications), default=0))


def check(
    searcher: Searcher,
    text: str,
    *,
    add: Sequence[str] = (),
    drop: Collection[str] = (),
    max_length: int = _DEFAULT_LENGTH,
) -> Report:
    """`add` and `drop` name concepts or words, in any language."""
    text = "\n".join(text.splitlines()).strip()
    _refuse_bad(text, [*add, *drop], max_length)
    reader = topic_reader(searcher.vocabulary)
    matcher = Matcher.of_text(searcher, text, add, list(drop))
    proposal, searched = matcher.proposal, _searched(searcher)
    projects, publications = (matcher.best([kind], FETCHED[kind], SHOWN) for kind in KINDS)
    embedded = (matcher.neighbours.counts.get(kind, 0) for kind in KINDS)
    matches = sorted(projects + publications, key=lambda match: -match.score)
    return Report(
        proposal=proposal,
        dropped=proposal.dropped,
        projects=projects,
        publications=publications,
        categories=advice.suggested_categories(matcher, matches),
        descriptors=advice.suggested_descriptors(reader, proposal, matches),
        people=advice.nearest_people(matches),
        searched=searched,
        method=Method(matcher.neighbours.state, *map(min, embedded, searched[:2])),
    )


def similar_records(searcher: Searcher, record: Record, limit: int = _SIMILAR) -> list[Match]:
    matches = Matcher.of_record(searcher, record).best(KINDS, 3 * limit, limit + 1)
    others = (match for match in matches if match.record.id != record.id)
    return [match for match in others if match.score >= _SIMILAR_ENOUGH][:limit]


def _refuse_bad(text: str, terms: list[str], max_length: int) -> None:
    if not text:
        raise BadRequest(_("The proposal is empty. Give its title or its abstract."))
    if len(text) > max_length:
        message = _("The proposal has %(length)s characters; the limit is %(limit)s.")
        raise BadRequest(message % {"length": len(text), "limit": max_length})
    if len(terms) > _MOST_TERMS or any(len(term) > _LONGEST_TERM for term in terms):
        message = _("Add or drop at most %(limit)s terms, of %(length)s characters each.")
        raise BadRequest(message % {"limit": _MOST_TERMS, "length": _LONGEST_TERM})


def _searched(searcher: Searcher) -> Coverage:
    projects, publications = (
        searcher.search(Request(Term("kind", kind), sort=Sort("year", descending=True), limit=1))
        for kind in KINDS
    )
    changed = searcher.search(Request(sort=Sort("modified", descending=True), limit=1))
    return Coverage(
        projects.total,
        publications.total,
        projects.hits[0].record.year if projects.hits else None,
        publications.hits[0].record.year if publications.hits else None,
        changed.hits[0].record.modified[:10] if changed.hits else "",
    )
