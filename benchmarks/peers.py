"""Stock Whoosh and Tantivy, each with its own analyzer and query parser.

They get the same records, and answer the same queries with the top 20, the exact total and six
facets. Neither can cut Thai, so it is cut for them beforehand, outside their time.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import msgspec
import tantivy
from whoosh import analysis, fields, index, qparser, query, sorting

from benchmarks.measure import disk_megabytes, median_time, timed
from benchmarks.queries import SIX_FACETS, Timings, query_mix
from indexer.index.fields import TEXT_FIELDS
from indexer.index.fields.facets import FACETS
from indexer.model import Record
from indexer.vocabulary.analysis import Vocabulary
from opac.search.run import FACET_VALUES
from opac.search.state import SearchState

_THAI = re.compile("[ก-๎]+")
_SUBJECT_MARK = re.compile("\x1d[^\x1d]*\x1d")
_TITLE_BOOST = TEXT_FIELDS["title"].weight


class Row(NamedTuple):
    title: str
    body: str  # every other text field
    year: int
    keys: dict[str, list[str]]  # by facet
    stored: bytes  # the record, as our index holds it too


class Peer(Protocol):
    def __init__(self, folder: Path) -> None: ...

    def build(self, rows: list[Row]) -> None: ...

    def search(self, search: SearchState) -> int: ...


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    search: Timings


def rows_of(records: Iterable[Record], vocabulary: Vocabulary) -> list[Row]:
    def text(record: Record, names: Iterable[str]) -> str:
        values = (value for name in names for value in TEXT_FIELDS[name].values(record))
        return _cut(_SUBJECT_MARK.sub("", "\n".join(filter(None, values))), vocabulary)

    def keys(record: Record, name: str) -> list[str]:
        return list({key: None for key, _ in FACETS[name].field.keys(record, vocabulary) if key})

    return [
        Row(
            text(record, ["title"]),
            text(record, [name for name in TEXT_FIELDS if name != "title"]),
            record.year or 0,
            {name: keys(record, name) for name in SIX_FACETS},
            msgspec.json.encode(record),
        )
        for record in records
    ]


def measure(kind: type[Peer], folder: Path, rows: list[Row], vocabulary: Vocabulary) -> Measured:
    folder.mkdir(parents=True)
    peer = kind(folder)
    seconds = timed(peer.build, rows)
    searches = [_for_peers(search, vocabulary) for _, search in query_mix()]
    totals = list(map(peer.search, searches))
    times = [median_time(peer.search, search, runs=3) for search in searches]
    return Measured(seconds, disk_megabytes(folder), Timings(times, totals))


def _cut(text: str, vocabulary: Vocabulary) -> str:
    return _THAI.sub(lambda run: f" {' '.join(vocabulary.analyzer.thai.cut(run[0]))} ", text)


def _for_peers(search: SearchState, vocabulary: Vocabulary) -> SearchState:
    if not _THAI.fullmatch(search.q):
        return search
    return SearchState(f'"{_cut(search.q, vocabulary).strip()}"')


class StockWhoosh:
    """A writer for each core, an unbounded stem cache, a sortable year and facets from vectors."""

    def __init__(self, folder: Path) -> None:
        words: Any = analysis.RegexTokenizer(r"[\wก-๎]+") | analysis.LowercaseFilter()
        words = words | analysis.StopFilter() | analysis.StemFilter(cachesize=-1)
        keys: Any = analysis.RegexTokenizer(r"[^\n]+")
        schema = fields.Schema(
            title=fields.TEXT(words, field_boost=_TITLE_BOOST),
            body=fields.TEXT(words),
            year=fields.NUMERIC(sortable=True),
            stored=fields.STORED(),
            **{name: fields.KEYWORD(analyzer=keys, vector=True) for name in SIX_FACETS},
        )
        self._index = index.create_in(str(folder), schema)
        self._parser = qparser.MultifieldParser(["title", "body"], schema)

    def build(self, rows: list[Row]) -> None:
        writer = self._index.writer(procs=os.cpu_count(), limitmb=256, multisegment=True)
        for row in rows:
            # Its facets fail on a segment in which no record has a vector for the field.
            keys = {name: "\n".join(own) or "-" for name, own in row.keys.items()}
            writer.add_document(
                title=row.title, body=row.body, year=row.year, stored=row.stored, **keys
            )
        writer.commit()
        self._searcher = self._index.searcher()
        self._facets = {
            name: sorting.FieldFacet(name, allow_overlap=True, maptype=sorting.Count)
            for name in SIX_FACETS
            if any(row.keys[name] for row in rows)
        }

    def search(self, search: SearchState) -> int:
        clauses: list[Any] = [query.Term(*each) for each in search.include]
        clauses += [query.NumericRange("year", search.year_from, None)] if search.year_from else []
        clauses += [self._parser.parse(search.q)] if search.q else []
        found = self._searcher.search(
            query.And(clauses) if clauses else query.Every(),
            limit=search.offset + search.per_page,
            sortedby=None if search.q else sorting.FieldFacet("year", reverse=True),
            groupedby=self._facets,
        )
        for hit in found[search.offset :]:
            msgspec.json.decode(hit["stored"])
        for name in self._facets if len(found) else ():
            sorted(found.groups(name).items(), key=lambda pair: -pair[1])[:FACET_VALUES]
        return len(found)


class Tantivy:
    """Its English stemmer, a thread for each core, and facets as aggregations of fast fields."""

    def __init__(self, folder: Path) -> None:
        builder = tantivy.SchemaBuilder()
        for name in ("title", "body"):
            builder.add_text_field(name, tokenizer_name="words")
        for name in SIX_FACETS:
            builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
        builder.add_unsigned_field("year", indexed=True, fast=True)
        builder.add_bytes_field("stored", stored=True)
        self._schema = builder.build()
        self._index = tantivy.Index(self._schema, str(folder))
        words = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.regex(r"\w+"))
        words = words.filter(tantivy.Filter.lowercase()).filter(tantivy.Filter.stemmer("english"))
        self._index.register_tokenizer("words", words.build())
        self._facets = {
            name: {"terms": {"field": name, "size": 200 if FACETS[name].closed else FACET_VALUES}}
            for name in SIX_FACETS
        }

    def build(self, rows: list[Row]) -> None:
        writer = self._index.writer(heap_size=256_000_000)
        for row in rows:
            document = tantivy.Document(title=row.title, body=row.body, **row.keys)
            document.add_unsigned("year", row.year)
            document.add_bytes("stored", row.stored)
            writer.add_document(document)
        writer.commit()
        writer.wait_merging_threads()
        self._index.reload()
        self._searcher = self._index.searcher()

    def search(self, search: SearchState) -> int:
        wanted, order = self._query(search), None if search.q else "year"
        found = self._searcher.search(
            wanted, search.per_page, count=True, order_by_field=order, offset=search.offset
        )
        for _, address in found.hits:
            msgspec.json.decode(self._searcher.doc(address)["stored"][0])
        self._searcher.aggregate(wanted, self._facets)
        return int(found.count)  # type: ignore[attr-defined, unused-ignore]  # its stubs lack it

    def _query(self, search: SearchState) -> Any:
        if search.q.endswith("*"):  # its parser has no truncation of a single word
            each = (
                tantivy.Query.regex_query(self._schema, name, f"{search.q[:-1]}.*")
                for name in ("title", "body")
            )
            return tantivy.Query.boolean_query([(tantivy.Occur.Should, one) for one in each])
        clauses = [search.q, *(f"{name}:{value}" for name, value in search.include)]
        clauses += [f"year:>={search.year_from}"] if search.year_from else []
        return self._index.parse_query(
            " ".join(clauses).strip() or "*",
            ["title", "body"],
            field_boosts={"title": _TITLE_BOOST},
            conjunction_by_default=True,
        )
