"""Long work for the desk: loading, undoing, harvesting, reading a thesaurus, seeking duplicates.

A job is a folder. It runs in a process of its own, so that searches stay quick, and any process
of the server can show how far it is.
"""

import re
import secrets
import shutil
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Literal

import msgspec
from filelock import FileLock, Timeout
from msgspec import Struct

from indexer.catalog.journal import LoadReport
from indexer.catalog.undoing import UndoReport
from indexer.common.errors import OpacError
from indexer.common.files import replacing
from indexer.common.i18n import _, using
from indexer.index.workers import in_worker
from indexer.intake import Corrections
from indexer.model import Record
from indexer.store.database import explained, now
from opac.library import Library
from opac.settings import Settings

Kind = Literal["preview", "load", "undo", "thesaurus", "harvest", "duplicates"]

_FOLDER = "jobs"
_ID = re.compile("[0-9a-f]{16}")
_KEPT_SECONDS = 7 * 24 * 60 * 60
_SHOW_SECONDS = 0.5


class Pair(Struct):
    ids: tuple[str, str]
    relation: str
    reasons: list[str]


class Job(Struct):
    kind: Kind
    author: str
    language: str
    id: str = ""
    started: str = ""
    # What it is to do.
    files: list[str] = []
    profile: str = ""
    encoding: str = ""
    corrections: Corrections = Corrections()
    number: int = 0  # of the load to undo, or the repository to harvest
    # How far it is.
    state: Literal["running", "done", "failed"] = "running"
    step: str = ""
    percent: int = 0
    # What came of it.
    error: str = ""
    report: LoadReport | None = None
    undone: UndoReport | None = None
    samples: list[Record] = []
    messages: list[str] = []
    pairs: list[Pair] = []


Work = Callable[[Library, "Running"], None]


class Jobs:
    def __init__(self, library: Library) -> None:
        self._library, self._folder = library, library.folder / _FOLDER

    def create(self, job: Job) -> Job:
        """Gives it a folder, in which `uploads` can then be filled."""
        self._forget_old()
        job.id = secrets.token_hex(8)
        with explained(self._folder):
            self._folder.mkdir(0o700, exist_ok=True)
            self.uploads(job).mkdir(parents=True)
        return job

    def uploads(self, job: Job) -> Path:
        return self._folder / job.id / "files"

    def start(self, job: Job, work: Work) -> bool:
        """Returns at once; false if the job is running already."""
        lock = self._lock(job.id)
        try:
            lock.acquire(0.2)  # somebody may be looking whether it is held
        except Timeout:
            return False
        job.state, job.started, job.step, job.percent, job.error = "running", now(), "", 0, ""
        self.save(job)
        threading.Thread(target=self._watch, args=(job, work, lock), daemon=True).start()
        return True

    def find(self, job_id: str) -> Job | None:
        job = self._read(job_id) if _ID.fullmatch(job_id) else None
        if job and job.state == "running":
            with suppress(Timeout), self._lock(job_id).acquire(0):
                job = self._read(job_id)  # it may have ended a moment ago
                if job and job.state == "running":
                    job.state, job.error = (
                        "failed",
                        _("The server stopped before this was finished."),
                    )
        return job

    def all(self) -> list[Job]:
        """The newest first."""
        found = (self.find(path.name) for path in self._folder.glob("*"))
        return sorted(filter(None, found), key=lambda job: job.started, reverse=True)

    def save(self, job: Job) -> None:
        with explained(self._folder), replacing(self._folder / job.id / "job.json") as scratch:
            scratch.write_bytes(msgspec.json.encode(job))

    def remove(self, job: Job) -> None:
        shutil.rmtree(self._folder / job.id, ignore_errors=True)

    def _read(self, job_id: str) -> Job | None:
        try:
            return msgspec.json.decode((self._folder / job_id / "job.json").read_bytes(), type=Job)
        except (OSError, msgspec.DecodeError):
            return None

    def _lock(self, job_id: str) -> FileLock:
        return FileLock(self._folder / job_id / "lock", thread_local=False)

    def _watch(self, job: Job, work: Work, lock: FileLock) -> None:
        library = self._library
        try:
            in_worker(_run, (library.folder, library.given_settings, job, work))
        except Exception as error:  # whatever it was, the librarian must hear that it has ended
            job.state, job.error = "failed", str(error) or type(error).__name__
            self.save(job)
        finally:
            lock.release()

    def _forget_old(self) -> None:
        for path in self._folder.glob("*"):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _KEPT_SECONDS:
                    shutil.rmtree(path)


class Running:
    """A job, as its own process sees it."""

    def __init__(self, jobs: Jobs, job: Job) -> None:
        self.job, self.uploads, self._jobs = job, jobs.uploads(job), jobs
        self._next = 0.0

    def show(self, step: str, done: int = 0, total: int = 1) -> None:
        if step != self.job.step or time.monotonic() >= self._next:
            self.job.step, self.job.percent = step, 100 * done // max(total, 1)
            self._jobs.save(self.job)
            self._next = time.monotonic() + _SHOW_SECONDS


def _run(order: tuple[Path, Settings | None, Job, Work]) -> None:
    folder, settings, job, work = order
    library = Library(folder, settings=settings)
    running = Running(jobs := Jobs(library), job)
    with using(job.language):
        library.catalog.tell = lambda _message: running.show(_("Waiting for another load to end"))
        library.catalog.progress = lambda done, total: running.show(_("Indexing"), done, total)
        try:
            work(library, running)
            job.state = "done"
        except OpacError as error:
            job.state, job.error = "failed", str(error)
    jobs.save(job)
