"""Is somebody already doing this research?"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.protocol import Request, Sort
from indexer.index.query import Not, Term, any_of
from indexer.index.searcher import Searcher
from indexer.model import Record
from opac.overlap import advice
from opac.overlap.bridge import add_links
from opac.overlap.candidates import Match, find_matches
from opac.overlap.profiles import Proposal, add_abstract, as_proposal, profile_of, read_proposal
from opac.overlap.scoring import Level, level_of
from opac.overlap.topics import Topic, topic_reader
from opac.search.researchers import Researcher
from opac.settings import Settings

SHOWN = 10  # projects, and as many publications


_FETCHED = {"project": 20, "publication": 14}  # analysing these is most of a check's time
_SIMILAR, _SIMILAR_ENOUGH = 5, 0.18
_MOST_TERMS, _LONGEST_TERM = 60, 200
_DEFAULT_LENGTH = Settings().max_proposal_length


class Coverage(NamedTuple):
    """What an empty answer is worth depends on this."""

    projects: int
    publications: int
    newest_project: int | None  # the year in which it started
    newest_publication: int | None
    updated: str  # the date of the last change, as 2026-01-31; empty for an empty catalogue


@dataclass(frozen=True, slots=True)
class Report:
    proposal: Proposal
    dropped: list[Topic]
    projects: list[Match]
    publications: list[Match]
    categories: list[str]
    descriptors: list[Topic]
    people: list[Researcher]
    searched: Coverage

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
    keys = {*drop, *(topic.key for term in drop for topic in reader.term(term)[:1])}
    proposal, dropped = read_proposal(reader, text, add, keys)
    add_links(searcher, proposal)
    projects, publications = (
        find_matches(searcher, proposal, {"kind": Term("kind", kind)}, fetched, SHOWN)
        for kind, fetched in _FETCHED.items()
    )
    matches = sorted(projects + publications, key=lambda match: -match.score)
    return Report(
        proposal=proposal,
        dropped=dropped,
        projects=projects,
        publications=publications,
        categories=advice.suggested_categories(matches),
        descriptors=advice.suggested_descriptors(reader, proposal, matches, dropped),
        people=advice.nearest_people(matches),
        searched=_searched(searcher),
    )


def similar_records(searcher: Searcher, record: Record, limit: int = _SIMILAR) -> list[Match]:
    reader = topic_reader(searcher.vocabulary)
    profile = profile_of(reader, record)
    add_abstract(profile, reader, record)
    others = {"others": Not(any_of("id", [record.id]))}
    matches = find_matches(searcher, as_proposal(profile), others, 2 * limit, limit)
    return [match for match in matches if match.score >= _SIMILAR_ENOUGH]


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
        for kind in ("project", "publication")
    )
    changed = searcher.search(Request(sort=Sort("modified", descending=True), limit=1))
    return Coverage(
        projects.total,
        publications.total,
        projects.hits[0].record.year if projects.hits else None,
        publications.hits[0].record.year if publications.hits else None,
        changed.hits[0].record.modified[:10] if changed.hits else "",
    )
