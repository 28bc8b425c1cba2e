"""Records and results as the JSON that the API, the command line and Python callers share."""

from typing import Any

import msgspec

from indexer.index.searcher import Searcher
from indexer.model import Record
from indexer.model.status import project_status
from opac.search.numbers import lookup, number_query
from opac.search.related import related
from opac.search.run import Results

Json = dict[str, Any]


def summary(record: Record) -> Json:
    brief: Json = {
        "id": record.id,
        "kind": record.kind,
        "numbers": list(dict.fromkeys(number.value for number in record.numbers)),
        "title": record.title,
        "year": record.year,
    }
    if status := project_status(record):
        brief["status"] = status
    return brief


def record_json(record: Record) -> Json:
    """The model's fields under the summary's keys; the typed numbers are in `identifiers`."""
    whole, brief = msgspec.to_builtins(record), summary(record)
    return {**brief, **whole, **brief, "identifiers": whole.get("numbers", [])}


def whole_record(searcher: Searcher, record: Record) -> Json:
    links = [
        {"relation": link.relation, "number": link.number, "id": link.record and link.record.id}
        for link in related(searcher, record)
    ]
    return record_json(record) | {"related": links}


def search_json(results: Results) -> Json:
    return {
        "total": results.total,
        "page": results.search.page,
        "per_page": results.search.per_page,
        "hits": [summary(hit.record) for hit in results.hits],
        "facets": {
            name: [{"value": value, "label": label, "count": count} for value, label, count in rows]
            for name, rows in results.facets.items()
        },
        "suggestions": results.suggestions,
    }


def lookup_json(searcher: Searcher, number: str) -> Json:
    """`total` exceeds the records given when very many share a number, as they do an ISSN."""
    records = [whole_record(searcher, record) for record in lookup(searcher, number)]
    return {"total": max(len(records), searcher.count(number_query(number))), "records": records}
