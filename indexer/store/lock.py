"""One writer at a time. The system releases the lock when its process dies."""

import os
import platform
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from indexer.common.errors import CatalogError
from indexer.store.database import explained, now


class Busy(CatalogError):
    """Another process is changing the catalogue."""


@contextmanager
def writing(folder: Path, task: str, wait: float, tell: Callable[[str], None]) -> Iterator[None]:
    lock, holder = FileLock(folder / "write.lock"), folder / "write.holder"
    with explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(0)
        except Timeout:
            if wait:
                tell(f"Waiting for {_holder(holder)}.")
            try:
                lock.acquire(wait)
            except Timeout:
                cause = f"{folder}: locked by {_holder(holder)}; try again when it has ended"
                raise Busy(cause) from None
        try:
            with suppress(OSError):  # a full disk must not stop a check or a repair
                note = f"{task} (process {os.getpid()} on {platform.node()}, since {now()})"
                holder.write_text(note, "utf-8")
            yield
        finally:
            lock.release()


def _holder(path: Path) -> str:
    with suppress(OSError):
        return path.read_text("utf-8") or "another process"
    return "another process"
