"""Loading into a store with no index, for tests that load many times."""

from indexer.catalog.loading import load
from indexer.store import Store
from indexer.store.rows import Row


def load_into(path, *batches):
    with Store.open(path) as store:
        store.execute("PRAGMA synchronous = OFF")
        return load(store, batches, path.with_name("rejected"), dry_run=False)


def public(path):
    """Titles by id."""
    with Store.open(path) as store:
        rows = map(Row._make, store.execute("SELECT * FROM records WHERE state = 'public'"))
        return {row.id: row.record().title for row in rows}
