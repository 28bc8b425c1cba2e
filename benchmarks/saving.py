"""The time from saving a record until a search finds it, in catalogues of several sizes.

python -m benchmarks.saving CATALOG_FOLDER...
"""

import statistics
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.corpus import coined
from benchmarks.measure import timed
from opac.library import Library
from opac.staff.accounts import Accounts
from opac.web import create_app

_SAVES = 25


def save_times(folders: Sequence[Path]) -> list[float]:
    """Median seconds in each, through the API. The catalogues take turns, and keep the records."""
    savers = list(map(_saver, folders))
    rounds = [[timed(save, number) for save in savers] for number in range(_SAVES)]
    return list(map(statistics.median, zip(*rounds, strict=True)))


def _saver(folder: Path) -> Callable[[int], None]:
    accounts, client = Accounts(folder), create_app(Library(folder)).test_client()
    name = f"benchmark {len(accounts.all())}"
    accounts.add(name, "cataloguer", "a made-up password")
    headers = {"Authorization": f"Bearer {accounts.new_token(name)}"}

    def save(number: int) -> None:
        title = f"Rice {coined(number)} seedlings zebrawood"
        body = {"record": {"work": {"titles": [{"value": title}]}}, "sequence": "MY"}
        made = client.post("/api/v1/records", json=body, headers=headers).get_json()
        hits = client.get("/api/v1/search", query_string={"q": title}).get_json()["hits"]
        assert made["id"] in [hit["id"] for hit in hits]

    return save


if __name__ == "__main__":
    for folder, seconds in zip(
        sys.argv[1:], save_times(list(map(Path, sys.argv[1:]))), strict=True
    ):
        print(f"{folder}: {seconds * 1000:.0f} ms from save to found")
