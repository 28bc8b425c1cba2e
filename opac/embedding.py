"""A server computes vectors in a process of low priority, so that no request waits for them."""

import logging
import os
import sys
import threading
import time
from pathlib import Path

from indexer.common.errors import OpacError
from indexer.index.workers import in_worker
from opac.library import Library
from opac.settings import Settings

LOOK_SECONDS = 3.0
_RETRY_SECONDS = 300.0

_log = logging.getLogger("opac")


class BackgroundEmbedding:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._busy = threading.Lock()
        self._next_look = 0.0

    def nudge(self) -> None:
        """Returns at once. Cheap enough for every request."""
        due = time.monotonic() >= self._next_look and self._library.catalog.meaning.model.home
        if due and self._busy.acquire(blocking=False):
            threading.Thread(target=self._look, daemon=True).start()

    def keep_looking(self) -> None:
        """Also while no requests come."""

        def watch() -> None:
            while True:
                self.nudge()
                time.sleep(LOOK_SECONDS)

        threading.Thread(target=watch, daemon=True).start()

    def _look(self) -> None:
        library, pause = self._library, _RETRY_SECONDS
        meaning = library.catalog.meaning
        try:
            if library.catalog.embedder.is_behind():
                settings = None if library.follows_file else library.settings
                in_worker(_embed, (library.folder, settings, meaning.found_damage))
                meaning.found_damage = False
            pause = LOOK_SECONDS
        except (OpacError, OSError) as error:
            _log.warning("The vectors could not be brought up to date: %s", error)
        finally:
            self._next_look = time.monotonic() + pause
            self._busy.release()


def _embed(job: tuple[Path, Settings | None, bool]) -> None:
    folder, settings, check = job
    if sys.platform != "win32":
        os.nice(15)
    Library(folder, settings=settings).catalog.embedder.run(tell=_log.warning, check=check)
