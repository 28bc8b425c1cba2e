"""Copying the store while it is in use, checking it, and putting a copy back."""

import shutil
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from indexer.common.errors import CatalogError, UnreadableFile
from indexer.common.files import replacing
from indexer.store.database import Store, now
from indexer.store.rows import Row, digest_of

_SQLITE_MAGIC = b"SQLite format 3\0"


def write_backup(store: Store, target: Path, companions: Iterable[Path]) -> None:
    """One consistent SQLite file, which also holds the library's settings and lists."""
    with replacing(target) as scratch, closing(sqlite3.connect(scratch)) as copy:
        store.connection.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")
        with copy:
            copy.execute("CREATE TABLE companions (name TEXT PRIMARY KEY, body BLOB NOT NULL)")
            files = [(path.name, path.read_bytes()) for path in companions if path.is_file()]
            copy.executemany("INSERT INTO companions VALUES (?, ?)", files)


def is_store(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MAGIC)) == _SQLITE_MAGIC


def restore_backup(backup: Path, path: Path, companions: Iterable[Path]) -> Path | None:
    """Check a backup, then make it the store. Returns where the former store was put."""
    if not backup.is_file() or not is_store(backup):
        raise UnreadableFile(f"{backup}: not a file made by `opac backup`")
    with replacing(path) as scratch:
        shutil.copyfile(backup, scratch)
        try:
            files = _prepared(scratch)
        except CatalogError as error:
            cause = str(error).removeprefix(f"{scratch}: ").removesuffix("; restore a backup")
            raise UnreadableFile(f"{backup}: {cause}") from error
        aside = _set_aside(path)
    for companion in companions:
        if companion.name in files and not companion.exists():
            companion.write_bytes(files[companion.name])
    return aside


def store_damage(store: Store) -> Iterator[str]:
    for (finding,) in store.execute("PRAGMA integrity_check(20)").fetchall():
        if finding != "ok":
            yield f"the store is damaged: {finding}"
    for row in map(Row._make, store.execute("SELECT * FROM records")):
        try:
            whole = digest_of(zlib.decompress(row.body)) == row.digest
        except zlib.error:
            whole = False
        if not whole:
            yield f"the stored record {row.id} is damaged"


def _prepared(copy: Path) -> dict[str, bytes]:
    with Store.open(copy) as store:
        if damage := next(store_damage(store), None):
            raise CatalogError(damage)
        store.execute("CREATE TABLE IF NOT EXISTS companions (name, body)")
        files = dict(store.execute("SELECT name, body FROM companions").fetchall())
        store.execute("DROP TABLE companions")
        # Its revisions will be used again for other changes, so no old index may pass for its own.
        store.execute("UPDATE notes SET value = lower(hex(randomblob(8))) WHERE key = 'name'")
        store.execute("PRAGMA journal_mode = WAL")
    return files


def _set_aside(path: Path) -> Path | None:
    aside = path.with_name(f"before-restore-{now().replace(':', '')}.sqlite")
    for suffix in ("", "-wal"):
        if Path(f"{path}{suffix}").exists():
            with replacing(Path(f"{aside}{suffix}")) as scratch:
                shutil.copyfile(f"{path}{suffix}", scratch)
    try:
        # The log goes last, because it may hold the newest changes of a store that stays.
        for suffix in ("-shm", "-wal"):
            Path(f"{path}{suffix}").unlink(missing_ok=True)
    except PermissionError as error:  # on Windows, while another program has the store open
        for suffix in ("", "-wal"):
            Path(f"{aside}{suffix}").unlink(missing_ok=True)
        raise CatalogError(
            f"{path}: another program is using it. Stop `opac serve` and any other program that "
            "has it open, then restore again. Nothing was changed."
        ) from error
    return aside if aside.exists() else None
