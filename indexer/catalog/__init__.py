"""A catalogue: joins intake, store and index. Loading, remapping and indexing start here."""
