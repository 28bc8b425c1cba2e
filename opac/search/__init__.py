"""Finding records. Every function here reads the index through a `Searcher`, never the store.

A search goes `state` (URL parameters) -> `query` (the tree) -> `run` (hits and facet counts), and
is shown with `highlight` or `summary`. The other modules each serve one other way in.
"""
