"""Progress on standard error: a bar on a terminal, an occasional line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from indexer.model.entries import Batch, Item

if TYPE_CHECKING:
    from rich.progress import Progress

_LINE_SECONDS = 10
_ITEMS_A_STEP = 200


class ProgressMeter(AbstractContextManager["ProgressMeter"]):
    def __init__(self) -> None:
        self._bar: Progress | None = None
        self._task = ""
        self._next_line = 0.0

    def __exit__(self, *_: object) -> None:
        self.stop()

    def show(self, task: str, done: int, total: int) -> None:
        if done >= total:
            self.stop()
        elif sys.stderr.isatty():
            self._draw(task, done, total)
        elif task != self._task or time.monotonic() >= self._next_line:
            click.echo(f"{task}: {100 * done // total}%" if done else f"{task}...", err=True)
            self._task, self._next_line = task, time.monotonic() + _LINE_SECONDS

    def stop(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None

    def watching(self, batch: Batch) -> Batch:
        def read() -> Iterator[Item]:
            for number, item in enumerate(batch.read()):
                if not number % _ITEMS_A_STEP:
                    done = batch.done if number else 0
                    self.show(f"Reading {batch.name}", done, max(batch.size, done + 1))
                yield item
            watched.detected = batch.detected
            self.stop()

        watched = replace(batch, read=read)
        return watched

    def _draw(self, task: str, done: int, total: int) -> None:
        from rich import progress
        from rich.console import Console

        if self._bar is None:
            self._bar = progress.Progress(
                progress.SpinnerColumn(),
                progress.TextColumn("{task.description}", markup=False),
                progress.BarColumn(),
                progress.TaskProgressColumn(),
                progress.TimeElapsedColumn(),
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
            )
            self._bar.add_task(task)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], description=task, completed=done, total=total)
