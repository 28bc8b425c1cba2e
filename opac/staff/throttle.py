"""Slows down guessed passwords and offered projects. The staff file counts, for all processes."""

import math
import time
from pathlib import Path

from opac.staff.accounts import account_key
from opac.staff.database import StaffFile

_WINDOW_SECONDS = 15 * 60
_HOUR = 60 * 60
_LONGEST_KEY = 200
# Wrong passwords allowed in the window. The limit for an account from all addresses is the
# highest, so that one stranger cannot lock a librarian out.
_LIMITS = (
    ("account = :account AND client = :client", 5),
    ("client = :client", 20),
    ("account = :account", 50),
)


class Throttle:
    def __init__(self, folder: Path, name: str, client: str) -> None:
        self._file = StaffFile(folder)
        self._who = {"account": account_key(name)[:_LONGEST_KEY], "client": client}

    def wait(self) -> int:
        """Counts an attempt and gives 0, or gives the seconds until one will be allowed.

        It is counted before the password is checked, so that guesses sent together count too.
        """
        moment = time.time()
        with self._file.transaction() as db:
            db.execute("DELETE FROM attempts WHERE at <= ?", (moment - _WINDOW_SECONDS,))
            for condition, limit in _LIMITS:
                query = f"SELECT at FROM attempts WHERE {condition} ORDER BY at DESC"
                if len(attempts := db.execute(query, self._who).fetchall()) >= limit:
                    return math.ceil(float(attempts[limit - 1][0]) + _WINDOW_SECONDS - moment)
            query = "INSERT INTO attempts VALUES (:account, :client, :at)"
            db.execute(query, {**self._who, "at": moment})
        return 0

    def forgive(self) -> None:
        query = "DELETE FROM attempts WHERE account = ? AND client = ?"
        self._file.change(query, self._who["account"], self._who["client"])


def offer_wait(folder: Path, client: str, most: int) -> int:
    """Counts an offer and gives 0, or gives the seconds until one will be allowed."""
    moment = time.time()
    with StaffFile(folder).transaction() as db:
        db.execute("DELETE FROM offers WHERE at <= ?", (moment - _HOUR,))
        query = "SELECT count(*), min(at) FROM offers WHERE client = ?"
        count, first = db.execute(query, (client,)).fetchone()
        if count >= most:
            return math.ceil(float(first) + _HOUR - moment)
        db.execute("INSERT INTO offers VALUES (?, ?)", (client, moment))
    return 0
