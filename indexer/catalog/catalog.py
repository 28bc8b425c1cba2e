"""A catalogue: a store, and an index kept in step with it."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.catalog.editing import Editor
from indexer.catalog.embedding import Embedder
from indexer.catalog.feed import StoreFeed, stored_record
from indexer.catalog.freshness import FreshnessCheck
from indexer.catalog.journal import BATCH_NOTE, LoadReport, logged_loads
from indexer.catalog.loading import load
from indexer.catalog.undoing import UndoReport, undo_load, undoable_loads
from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.index.protocol import Engine, FacetRequest, Progress, Request
from indexer.index.searcher import Searcher
from indexer.index.whoosh import WhooshEngine
from indexer.meaning.model import SentenceModel
from indexer.meaning.neighbours import Meaning
from indexer.model import Record
from indexer.model.entries import Batch
from indexer.store import STORE_FILE, Store
from indexer.store.backup import is_store, restore_backup, store_damage, write_backup
from indexer.store.database import explained
from indexer.store.lock import writing
from indexer.vocabulary import Concept
from indexer.vocabulary.analysis import LIBRARY_FILES, read_library_files

if TYPE_CHECKING:
    from indexer.catalog.remapping import Survey
    from indexer.intake.schemes.scheme_file import Table

SCHEMES_FOLDER = "schemes"


class Catalog:
    """Without an `engine`, the index is Whoosh's, in the folder, and looks after itself."""

    def __init__(
        self,
        folder: Path,
        engine: Engine | None = None,
        lock_wait: float = 60,
        public_columns: Callable[[], tuple[str, ...]] = tuple,
        model: SentenceModel | None = None,
    ) -> None:
        self.folder, self.path = folder, folder / STORE_FILE
        self.progress: Progress = lambda done, total: None
        self.tell: Callable[[str], None] = lambda message: None
        self._shared_engine = engine is not None
        self._engine: Engine = engine or WhooshEngine(folder / "index")
        self._lock_wait = lock_wait
        self._public_columns = public_columns
        model = model or SentenceModel(None)
        vector_file = folder / f"vectors-{model.release.revision[:8]}.sqlite"
        self.meaning = Meaning(model, self._engine.vector_index(vector_file, model.release))
        self.embedder = Embedder(vector_file, self.meaning, self._current_feed)
        self._freshness = FreshnessCheck(
            self._engine,
            self._current_feed,
            self._repair,
            public_columns,
            self.meaning,
            repairs=engine is None,
        )
        self.editor = Editor(
            self.path,
            lambda wait: self._writing("a save", wait=min(wait, lock_wait)),
            self._catch_up,
            lambda store, record: self._feed(store).trial(record),
        )

    def searcher(self, patience: float | None = None) -> Searcher:
        """An index that is lost or behind is repaired first, waiting at most `patience` seconds."""
        return self._freshness.searcher(patience)

    def stored(self, ids: Iterable[str]) -> Iterator[Record]:
        """Whole records from the store, for staff. Readers get theirs from a searcher."""
        self._require_store()
        with Store.open(self.path) as store:
            return self._feed(store).records(ids)

    def load(self, batches: Iterable[Batch], dry_run: bool = False, author: str = "") -> LoadReport:
        if dry_run and not self.path.exists():
            with tempfile.TemporaryDirectory() as scratch:
                return Catalog(Path(scratch))._load(batches, dry_run=True)
        return self._load(batches, dry_run=dry_run, author=author)

    def remap(
        self,
        dry_run: bool = False,
        scheme_files: Iterable[Path] = (),
        progress: Progress = lambda done, total: None,
    ) -> LoadReport:
        """Map every record's source fields again, as one load."""
        # Imported late, because a search should not wait for the schemes.
        from indexer.catalog.remapping import Remapper, remap

        with self._writing("a remap", existing=True) as store:
            self._feed(store)
            remapper = Remapper(store, self.folder / SCHEMES_FOLDER, scheme_files)
            report = remap(store, remapper, progress, dry_run=dry_run)
            if not dry_run:
                self._after_load(store)
            return report

    def own_schemes(self) -> list["Table"]:
        """The library's scheme files: those in its folder, and those that loads have named."""
        from indexer.catalog.remapping import usable_table

        paths = [
            *map(Path, self.notes("scheme ").values()),
            *sorted((self.folder / SCHEMES_FOLDER).glob("*.toml")),
        ]
        tables = filter(None, map(usable_table, dict.fromkeys(paths)))
        return list({table.name: table for table in reversed(list(tables))}.values())

    def survey(self) -> "Survey":
        """How many records a remap would change, and what only a new harvest can mend."""
        from indexer.catalog.remapping import Remapper, survey

        self._require_store()
        with Store.open(self.path) as store:
            return survey(store, Remapper(store, self.folder / SCHEMES_FOLDER))

    def undo(
        self, number: int | None = None, *, author: str = "", dry_run: bool = False
    ) -> UndoReport:
        """Without a number, the last load that changed anything. A dry run waits for nobody."""
        if dry_run:
            self._require_store()
            with Store.open(self.path) as store:
                return undo_load(store, number, author, dry_run=True)
        with self._writing("an undo", existing=True) as store:
            report = undo_load(store, number, author, dry_run=False)
            self._catch_up(store)
            return report

    def undoable(self) -> list[int]:
        """The numbers of the loads that can be undone, the newest first."""
        with self.editor.reading() as store:
            return undoable_loads(store)

    def log(self, limit: int, number: int | None = None) -> list[tuple[str, str, LoadReport]]:
        if not self.path.exists():
            return []
        with Store.open(self.path) as store:
            return logged_loads(store, limit, number)

    def add_concepts(self, concepts: Iterable[Concept]) -> int:
        with self._writing("a thesaurus load") as store:
            count = store.add_concepts(concepts)
            self._catch_up(store)
            return count

    def note(self, key: str) -> str:
        """What a loaded batch left in its `notes`."""
        if not self.path.exists():
            return ""
        with Store.open(self.path) as store:
            return store.note(f"{BATCH_NOTE}{key}")

    def notes(self, prefix: str) -> dict[str, str]:
        """The notes whose keys begin with `prefix`."""
        query = "SELECT key, value FROM notes WHERE substr(key, 1, length(?1)) = ?1"
        with self.editor.reading() as store:
            found = store.execute(query, (BATCH_NOTE + prefix,))
            return {key.removeprefix(BATCH_NOTE): value for key, value in found}

    def reindex(self) -> None:
        with self._writing("a reindex", existing=self._shared_engine) as store:
            self._engine.rebuild(self._feed(store), self.progress)

    def verify(self) -> tuple[list[str], list[str]]:
        """The faults of the store, and those of the index, which is then rebuilt."""
        with self._writing("a check", existing=True) as store:
            if damage := list(store_damage(store)):
                return damage, []
            faults = self._engine.check()
            if not faults:
                self._catch_up(store)
                faults = self._disagreements(store)
            if faults:
                self._refuse_foreign_index(store.note("name"))
                self._engine.rebuild(self._feed(store), self.progress)
            return [], faults

    def backup(self, target: Path, companions: Iterable[str] = ()) -> None:
        self._require_store()
        if target.is_dir() or target.resolve().parent == self.folder.resolve():
            raise CatalogError(f"{target}: name a file outside the catalogue's own folder")
        if target.exists() and target.stat().st_size and not is_store(target):
            raise CatalogError(f"{target}: exists and is not a backup, so it is not overwritten")
        with Store.open(self.path) as store, explained(target):
            write_backup(store, target, self._companions(companions))

    def restore(self, backup: Path, companions: Iterable[str] = ()) -> Path | None:
        """Returns where the store that was replaced now is."""
        with writing(self.folder, "a restore", self._lock_wait, self.tell):
            aside = restore_backup(backup, self.path, self._companions(companions))
            with Store.open(self.path) as store:
                self._engine.rebuild(self._feed(store), self.progress)
            return aside

    def _companions(self, names: Iterable[str]) -> list[Path]:
        return [self.folder / name for name in (*LIBRARY_FILES, *names)]

    def _load(self, batches: Iterable[Batch], *, dry_run: bool, author: str = "") -> LoadReport:
        with self._writing("a load") as store:
            feed = self._feed(store)  # a faulty word list is refused before anything changes
            run = partial(load, store, batches, self.folder / "rejected", author=author)
            if dry_run:
                return run(dry_run=True)
            with self._engine.loading(feed) as written:
                report = run(dry_run=False, on_write=lambda row: written(stored_record(row)))
                self._after_load(store)
            return report

    def _after_load(self, store: Store) -> None:
        store.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        store.execute("PRAGMA shrink_memory")
        self._catch_up(store)

    @contextmanager
    def _writing(
        self, task: str, *, existing: bool = False, wait: float | None = None
    ) -> Iterator[Store]:
        if existing:
            self._require_store()
        elif not self.path.exists():  # as on a web machine, where no second store should appear
            with suppress(EngineUnavailable):
                self._refuse_foreign_index("")
        wait = self._lock_wait if wait is None else wait
        with writing(self.folder, task, wait, self.tell), Store.open(self.path) as store:
            yield store

    def _require_store(self) -> None:
        if not self.path.exists():
            raise CatalogError(f"{self.folder}: no catalogue is stored here; load a file first")

    def _feed(self, store: Store) -> StoreFeed:
        return StoreFeed.of(
            store, self.path, read_library_files(self.folder), self._public_columns()
        )

    def _current_feed(self) -> StoreFeed | None:
        if not self.path.exists():
            return None
        with Store.open(self.path) as store:
            return self._feed(store)

    def _repair(self, wait: bool) -> None:
        with self._writing("an index repair", wait=None if wait else 0) as store:
            self._catch_up(store)

    def _catch_up(self, store: Store) -> None:
        feed = self._feed(store)
        try:
            self._refuse_foreign_index(feed.version.store)
            reader = self._engine.reader()
            held, wanted = reader.version if reader else None, feed.version
            if held == wanted:
                return
            if held and held.precedes(wanted):
                self._engine.update(feed, held.revision, self.progress)
            else:
                self._engine.rebuild(feed, self.progress)
        except EngineUnavailable as error:
            raise EngineUnavailable(
                f"{error}. The records are stored; the next load or `opac reindex` will index them."
            ) from error

    def _refuse_foreign_index(self, store_name: str) -> None:
        reader = self._engine.reader() if self._shared_engine else None
        if reader and reader.version.store != store_name:
            raise CatalogError(
                f"{self.folder}: the search server holds another catalogue's records. "
                "Load on the machine that keeps that store, or replace them with `opac reindex`."
            )

    def _disagreements(self, store: Store) -> list[str]:
        reader = self._engine.reader()
        assert reader is not None
        result = reader.search(Request(limit=0, facets=[FacetRequest("state", None)], hidden=True))
        indexed = {count.key: count.records for count in result.facets["state"]}
        stored = dict(store.execute("SELECT state, count(*) FROM records GROUP BY 1").fetchall())
        return [] if indexed == stored else [f"the index has {indexed}, but the store {stored}"]
