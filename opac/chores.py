"""What a server does unasked: computing vectors, and harvesting on a schedule."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

from indexer.common.errors import OpacError
from indexer.index.workers import in_worker
from opac.library import Library
from opac.settings import Settings
from opac.staff.database import STAFF_FILE
from opac.staff.harvesting import harvest_what_is_due

LOOK_SECONDS = 3.0
_RETRY_SECONDS = 300.0

_log = logging.getLogger("opac")


class _Chore:
    def __init__(self, applies: Callable[[], bool], do: Callable[[], None], seconds: float) -> None:
        self._applies, self._do, self._seconds = applies, do, seconds
        self._busy = threading.Lock()
        self._next = 0.0

    def nudge(self) -> None:
        if time.monotonic() >= self._next and self._busy.acquire(blocking=False):
            if self._applies():
                threading.Thread(target=self._run, daemon=True).start()
            else:
                self._rest(self._seconds)

    def _run(self) -> None:
        pause = _RETRY_SECONDS
        try:
            self._do()
            pause = self._seconds
        except (OpacError, OSError) as error:
            _log.warning("Work in the background failed, and will be tried again: %s", error)
        finally:
            self._rest(pause)

    def _rest(self, seconds: float) -> None:
        self._next = time.monotonic() + seconds
        self._busy.release()


class Chores:
    def __init__(self, library: Library) -> None:
        model = library.catalog.meaning.model
        self._chores = (
            _Chore(lambda: bool(model.home), lambda: _catch_up_vectors(library), LOOK_SECONDS),
            _Chore((library.folder / STAFF_FILE).exists, lambda: harvest_what_is_due(library), 30),
        )

    def nudge(self) -> None:
        """Returns at once. Cheap enough for every request."""
        for chore in self._chores:
            chore.nudge()

    def keep_looking(self) -> None:
        """Also while no requests come."""

        def watch() -> None:
            while True:
                self.nudge()
                time.sleep(LOOK_SECONDS)

        threading.Thread(target=watch, daemon=True).start()


def _catch_up_vectors(library: Library) -> None:
    """In a process of low priority, so that no request waits for them."""
    meaning = library.catalog.meaning
    if library.catalog.embedder.is_behind():
        in_worker(_embed, (library.folder, library.given_settings, meaning.found_damage))
        meaning.found_damage = False


def _embed(job: tuple[Path, Settings | None, bool]) -> None:
    folder, settings, check = job
    if sys.platform != "win32":
        os.nice(15)
    Library(folder, settings=settings).catalog.embedder.run(tell=_log.warning, check=check)
