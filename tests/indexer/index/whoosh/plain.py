"""Plain Whoosh on the same analysed text, as an oracle."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from pathlib import Path
from typing import Any, assert_never

from whoosh import fields, formats, index, sorting
from whoosh import query as wq
from whoosh.analysis import Token, Tokenizer

from analyzers.word import Stack
from indexer.index import query as q
from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS
from indexer.index.protocol import Document

_SPELLINGS = 64  # Whoosh's phrases have no alternatives, so each spelling is a phrase of its own


class Analysed(Tokenizer):
    """Reads text that is analysed already: a line a position, with tabs between its terms."""

    def __call__(self, value: str, **options: Any) -> Iterator[Any]:
        token = Token(positions=True)
        token.boost = 1.0
        for token.pos, line in enumerate(value.split("\n")):
            for token.text in filter(None, line.split("\t")):
                yield token


def create(folder: Path) -> Any:
    analyzer: Any = Analysed()
    text = fields.FieldType(formats.Positions(), analyzer, scorable=True)
    key = fields.FieldType(formats.Existence(), analyzer)
    schema = fields.Schema(
        payload=fields.STORED(),
        **dict.fromkeys((ALL_TEXT, *TEXT_FIELDS), text),
        **dict.fromkeys(KEY_FIELDS, key),
    )
    folder.mkdir(parents=True)
    return index.create_in(str(folder), schema)


def add(writer: Any, document: Document) -> None:
    texts = {name: _lines(values) for name, values in document.texts.items()}
    keys = {name: "\t".join(found) for name, found in document.keys.items()}
    everything = {ALL_TEXT: "\n\n".join(texts.values())} if texts else {}
    writer.add_document(payload=document.payload, **everything, **texts, **keys)


def groups(names: Iterable[str]) -> dict[str, Any]:
    """The `groupedby` argument that counts the keys of these fields."""
    return {
        name: sorting.FieldFacet(name, allow_overlap=True, maptype=sorting.Count) for name in names
    }


def translated(query: q.Query) -> Any:
    match query:
        case q.MatchAll() | q.And(()):
            return wq.Every()
        case q.Or(()) | q.DisMax(()):
            return wq.NullQuery
        case q.Term(field, text):
            return wq.Term(field, text)
        case q.Prefix(field, text):
            return wq.Prefix(field, text)
        case q.Range(field, low, high):
            return wq.TermRange(field, low, high)
        case q.Phrase(field, slots):
            return _any([_phrase(field, words) for words in islice(product(*slots), _SPELLINGS)])
        case q.And(clauses):
            return wq.And([translated(clause) for clause in clauses])
        case q.Or(clauses):
            return _any([translated(clause) for clause in clauses])
        case q.DisMax(clauses):
            return wq.DisjunctionMax([translated(clause) for clause in clauses])
        case q.Not(clause):
            return wq.AndNot(wq.Every(), translated(clause))
        case q.Boost(clause, weight):
            inner = translated(clause)
            return inner if inner is wq.NullQuery else inner.with_boost(weight)
        case q.AndMaybe(required, wanted):
            return wq.AndMaybe(translated(required), translated(wanted))
        case _:
            assert_never(query)


def _any(clauses: list[Any]) -> Any:
    return clauses[0] if len(clauses) == 1 else wq.Or(clauses)


def _phrase(field: str, words: Sequence[str]) -> Any:
    return wq.Term(field, words[0]) if len(words) == 1 else wq.Phrase(field, list(words))


def _lines(values: list[list[Stack]]) -> str:
    return "\n\n".join("\n".join(map("\t".join, stacks)) for stacks in values)
