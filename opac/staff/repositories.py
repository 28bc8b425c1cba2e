"""The repositories that the server harvests, and when each is next due."""

import time
from pathlib import Path
from typing import NamedTuple

from opac.staff.database import StaffFile

_HOUR = 60 * 60


class Repository(NamedTuple):
    number: int
    url: str
    set_spec: str
    hours: int  # between harvests; 0 for only when asked
    author: str
    language: str
    harvested: float  # when the last harvest began
    job: str


class Repositories:
    def __init__(self, folder: Path) -> None:
        self._file = StaffFile(folder)

    def all(self) -> list[Repository]:
        return [
            Repository(*row) for row in self._file.rows("SELECT * FROM repositories ORDER BY url")
        ]

    def numbered(self, number: int) -> Repository | None:
        return next((one for one in self.all() if one.number == number), None)

    def put(self, url: str, set_spec: str, hours: int, author: str, language: str) -> None:
        self._file.change(
            "INSERT INTO repositories VALUES (NULL, ?, ?, ?, ?, ?, 0, '')"
            " ON CONFLICT (url, set_spec) DO UPDATE SET hours = excluded.hours",
            *(url, set_spec, hours, author, language),
        )

    def remove(self, number: int) -> None:
        self._file.change("DELETE FROM repositories WHERE number = ?", number)

    def due(self) -> list[Repository]:
        return [
            one
            for one in self.all()
            if one.hours and one.harvested + one.hours * _HOUR <= time.time()
        ]

    def claim(self, repository: Repository, job: str) -> bool:
        """Of several processes that find it due, only one is told yes."""
        query = "UPDATE repositories SET harvested = ?, job = ? WHERE number = ? AND job = ?"
        return bool(self._file.change(query, time.time(), job, repository.number, repository.job))
