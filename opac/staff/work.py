"""What each kind of job does. These run in a process of their own, as the commands would."""

import os
import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from indexer.catalog.catalog import SCHEMES_FOLDER
from indexer.catalog.merging import different_pairs
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.intake import batches
from indexer.intake.schemes.scheme_file import read_scheme_file
from indexer.intake.thesauri import Reading, read_concepts
from indexer.model.entries import Batch, Entry, Item
from opac.exchange.addresses import PublicOnly
from opac.exchange.harvester import harvested_batches
from opac.library import Library
from opac.overlap.duplicates import find_duplicates
from opac.staff.jobs import Pair, Running
from opac.staff.repositories import Repositories

_SAMPLES = 3  # of each file
_MOST_SAMPLES = 12
_MOST_MEMBERS = 6  # of a group of duplicates; the others come up once these are merged
# Files of one name are versions of one source, whichever job brought them.
_ORIGIN = "/desk/"


def load(library: Library, running: Running) -> None:
    """A preview is a dry run."""
    job, preview = running.job, running.job.kind == "preview"
    os.chdir(running.uploads)  # so that messages name a file as the librarian does
    schemes = [name for name in job.files if name.lower().endswith(".toml")]
    profile = _kept_scheme(library, Path(schemes[0]), preview) if schemes else job.profile
    options = library.read_options(
        profile or None, job.encoding or None, corrections=job.corrections
    )
    for name in schemes[:1]:
        job.messages = [_("%(name)s is used as the scheme file.", name=name)]
    found = batches([name for name in job.files if name not in schemes], options)
    job.samples = []
    job.report = library.catalog.load(
        (_watched(batch, running) for batch in found), dry_run=preview, author=job.author
    )
    if not preview:
        job.samples = []
        os.chdir(library.folder)
        shutil.rmtree(running.uploads, ignore_errors=True)


def undo(library: Library, running: Running) -> None:
    running.job.undone = library.catalog.undo(running.job.number, author=running.job.author)


def thesaurus(library: Library, running: Running) -> None:
    def progress(name: str, done: int, size: int) -> None:
        running.show(_("Reading %(name)s", name=name), done, size)

    job, reading = running.job, Reading(())
    os.chdir(running.uploads)
    try:
        concepts = list(
            read_concepts(list(map(Path, job.files)), library.read_options(), reading, progress)
        )
    finally:
        os.chdir(library.folder)
        shutil.rmtree(running.uploads, ignore_errors=True)
    count = library.catalog.add_concepts(concepts)
    job.messages = [_("Concepts loaded: %(count)s.", count=count), *reading.warnings]


def harvest(library: Library, running: Running) -> None:
    job, repositories = running.job, Repositories(library.folder)
    repository = repositories.numbered(job.number)
    if repository is None:
        raise BadRequest(_("That repository is no longer on the list."))
    running.show(_("Reading %(name)s", name=repository.url))
    transport = None if library.settings.harvest_private else PublicOnly()
    with harvested_batches(
        library,
        repository.url,
        job.messages.append,
        set_spec=repository.set_spec,
        transport=transport,
    ) as found:
        job.report = library.catalog.load(found, author=job.author)
    job.report.raise_if_nothing_read()


def duplicates(library: Library, running: Running) -> None:
    total = library.searcher().count()
    running.job.pairs = duplicate_pairs(
        library, lambda done: running.show(_("Comparing records"), done, total)
    )


def duplicate_pairs(
    library: Library, progress: Callable[[int], None] = lambda done: None
) -> list[Pair]:
    found = find_duplicates(library.searcher(), progress, different_pairs(library.catalog.editor))
    return [
        Pair((one.id, other.id), group.relation, group.reasons)
        for group in (*found.duplicates, *found.doubtful)
        for one, other in combinations(group.records[:_MOST_MEMBERS], 2)
    ]


def _kept_scheme(library: Library, file: Path, preview: bool) -> str:
    """In the catalogue's folder it gives an input sheet, and serves `opac remap`."""
    read_scheme_file(file)
    if preview:
        return str(file.resolve())
    (folder := library.folder / SCHEMES_FOLDER).mkdir(exist_ok=True)
    return str(shutil.copyfile(file, folder / file.name))


def _watched(batch: Batch, running: Running) -> Batch:
    job = running.job

    def read() -> Iterator[Item]:
        wanted = min(len(job.samples) + _SAMPLES, _MOST_SAMPLES) * (job.kind == "preview")
        step = _("Reading %(name)s", name=batch.name)
        for item in batch.read():
            running.show(step, min(batch.done, batch.size), batch.size)
            if isinstance(item, Entry) and item.record.title and len(job.samples) < wanted:
                job.samples.append(item.record)
            yield item
        watched.detected = batch.detected

    watched = replace(batch, read=read, origin=_ORIGIN + Path(batch.origin).name)
    for key in [key for key in batch.notes if key == f"scheme {batch.origin}"]:
        batch.notes[f"scheme {watched.origin}"] = batch.notes.pop(key)
    return watched
