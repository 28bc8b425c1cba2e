"""Finds the records of a catalogue that describe one work. It only reads.

`facts` reduces each record, `blocking` picks the pairs, `verdict` compares each pair, and
`clustering` joins them. `projects` finds different projects that do the same research.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from indexer.index.query import any_of
from indexer.index.searcher import Searcher
from indexer.model import Record
from opac.overlap.duplicates.clustering import Cluster, clusters
from opac.overlap.duplicates.facts import Facts, facts_of
from opac.overlap.duplicates.projects import Projects
from opac.overlap.duplicates.verdict import Relation
from opac.search.summary import Json, summary

_FETCHED = 500
_PROGRESS_EVERY = 1_000


class Group(NamedTuple):
    relation: Relation
    records: list[Record]
    reasons: list[str]


class Findings(NamedTuple):
    duplicates: list[Group]
    overlaps: list[Group]  # different projects that do the same research
    doubtful: list[Group]  # one may be a correction of the other; a person must look
    related: list[Group]  # parts, editions, translations and versions: alike, but not to be merged


def find_duplicates(
    searcher: Searcher,
    progress: Callable[[int], None] = lambda _: None,
    different: Container[frozenset[str]] = (),
) -> Findings:
    """`progress` is told how many records have been read. `different` holds pairs of ids
    that a librarian has found to be different works."""
    catalogue: list[Facts] = []
    projects = Projects(searcher)
    for record in searcher.scan():
        catalogue.append(facts_of(record))
        if record.kind == "project":
            projects.add(record)
        if len(catalogue) % _PROGRESS_EVERY == 0:
            progress(len(catalogue))
    found = clusters(catalogue, searcher.vocabulary, different)
    repeats = {id for one in found if one.relation == "duplicate" for id in one.ids[1:]}
    groups = list(_with_records(searcher, [*found, *projects.overlapping(repeats)]))
    return Findings(
        [group for group in groups if group.relation == "duplicate"],
        [group for group in groups if group.relation == "overlap"],
        [group for group in groups if group.relation == "doubtful"],
        [group for group in groups if group.relation not in ("duplicate", "overlap", "doubtful")],
    )


def duplicates_json(findings: Findings) -> Json:
    def listed(groups: list[Group]) -> list[Json]:
        return [
            {"relation": relation, "records": list(map(summary, records)), "reasons": reasons}
            for relation, records, reasons in groups
        ]

    return {
        "groups": listed(findings.duplicates + findings.doubtful + findings.overlaps),
        "related": listed(findings.related),
    }


def _with_records(searcher: Searcher, found: Sequence[Cluster]) -> Iterator[Group]:
    ids = sorted({id for cluster in found for id in cluster.ids})
    records: dict[str, Record] = {}
    for start in range(0, len(ids), _FETCHED):
        for record in searcher.records(any_of("id", ids[start : start + _FETCHED]), _FETCHED):
            records[record.id] = replace(record, source=[])  # half of its size
    for cluster in found:
        # A shared engine may have lost a record since the scan.
        if len(held := [records[id] for id in cluster.ids if id in records]) > 1:
            yield Group(cluster.relation, held, cluster.reasons)
