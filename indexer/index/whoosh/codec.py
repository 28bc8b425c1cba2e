"""The Whoosh codec of a segment, through which `whoosh.index.open_dir` opens and searches it.

The stock codec pickles postings in blocks of 128, which costs most of the time of both loading
and searching. This one reads them from the segment's arrays.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from whoosh import fields
from whoosh.analysis import SpaceSeparatedTokenizer
from whoosh.codec.base import FieldCursor, TermsReader
from whoosh.codec.whoosh3 import W3Codec
from whoosh.filedb.filestore import FileStorage
from whoosh.index import TOC
from whoosh.matching import ListMatcher
from whoosh.reading import TermInfo, TermNotFound

from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS
from indexer.index.whoosh.dictionary import decoded, encoded
from indexer.index.whoosh.segments import Segment
from indexer.index.whoosh.snapshot import Snapshot

_INDEX, _SEGMENT = "MAIN", "0"
_FIELDS = sorted((ALL_TEXT, *TEXT_FIELDS, *KEY_FIELDS))


@cache
def _schema() -> Any:
    analyzer: Any = SpaceSeparatedTokenizer()
    text = fields.TEXT(analyzer)
    return fields.Schema(
        **dict.fromkeys((ALL_TEXT, *TEXT_FIELDS), text), **dict.fromkeys(KEY_FIELDS, fields.ID())
    )


def write_contents(folder: Path, documents: int) -> None:
    """Whoosh's table of contents, which makes the folder an index of one segment."""
    storage = FileStorage(str(folder))
    segment = ArrayCodec().new_segment(storage, _INDEX)
    segment.segid, segment._fieldlengths = _SEGMENT, {}
    segment.set_doc_count(documents)
    TOC(_schema(), [segment], 1).write(storage, _INDEX)


class ArrayCodec(W3Codec):
    def terms_reader(self, storage: Any, segment: Any) -> Any:
        return _Terms(Segment(Path(storage.folder)))


class _Cursor(FieldCursor):
    """Whoosh's fuzzy queries walk a field's terms with it."""

    def __init__(self, terms: TermsReader, field: str) -> None:
        self._terms, self._field = terms, field
        self.first()

    def first(self) -> str | None:
        return self.find("")

    def find(self, string: str) -> str | None:
        self._rest = self._terms.terms_from(self._field, encoded(string))
        return self.next()

    def next(self) -> str | None:
        field, term = next(self._rest, ("", b""))
        self._text = decoded(term) if field == self._field else None
        return self._text

    def text(self) -> str | None:
        return self._text


class _Terms(TermsReader):
    def __init__(self, segment: Segment) -> None:
        self._segment = segment
        self._snapshot = Snapshot([segment], [np.zeros(len(segment.ids), bool)])

    def __contains__(self, term: tuple[str, bytes]) -> bool:
        return bool(self._snapshot.locate(*term))

    def indexed_field_names(self) -> list[str]:
        return _FIELDS

    def cursor(self, fieldname: str, fieldobj: Any) -> Any:
        return _Cursor(self, fieldname)

    def terms(self) -> Iterator[tuple[str, bytes]]:
        return self.terms_from(_FIELDS[0], b"")

    def terms_from(self, fieldname: str, prefix: bytes) -> Iterator[tuple[str, bytes]]:
        dictionary = self._segment.dictionary
        for field in _FIELDS[_FIELDS.index(fieldname) :]:
            start = dictionary.first_from(field, prefix) if field == fieldname else 0
            for ordinal in range(start, dictionary.size(field)):
                first, end = self._segment.span(field, ordinal)
                if first < end:
                    yield field, dictionary.term(field, ordinal)

    def items(self) -> Iterator[Any]:
        return self.items_from(_FIELDS[0], b"")

    def items_from(self, fieldname: str, prefix: bytes) -> Iterator[Any]:
        return ((term, self.term_info(*term)) for term in self.terms_from(fieldname, prefix))

    def term_info(self, fieldname: str, text: bytes) -> Any:
        docs, weights = self._postings(fieldname, text)
        return TermInfo(sum(weights), len(docs), 0, 0, max(weights), docs[0], docs[-1])

    def frequency(self, fieldname: str, text: bytes) -> float:
        return sum(self._postings(fieldname, text)[1])

    def doc_frequency(self, fieldname: str, text: bytes) -> int:
        return len(self._postings(fieldname, text)[0])

    def matcher(self, fieldname: str, text: bytes, format_: Any, scorer: Any = None) -> Any:
        (docs, weights), values = self._postings(fieldname, text), None
        if fieldname not in KEY_FIELDS:
            (found,) = self._snapshot.locate(fieldname, text)
            places = self._segment.places(fieldname, found.ordinal)
            owners, _ = self._segment.owners(places)
            order = np.argsort(owners, kind="stable")
            runs = np.split(places[order], owners[order].searchsorted(docs[1:]))
            values = [format_.encode(run.tolist()) for run in runs]  # places serve as positions
        info = self.term_info(fieldname, text)
        term = (fieldname, text)
        return ListMatcher(docs, weights, values, format_, scorer=scorer, term=term, terminfo=info)

    def _postings(self, field: str, text: bytes) -> tuple[list[int], list[float]]:
        if not (found := self._snapshot.locate(field, text)):
            raise TermNotFound(f"No term {field}:{text!r}")
        if field in KEY_FIELDS:
            docs = self._snapshot.docs(field, found)
            return docs.tolist(), [1.0] * len(docs)
        docs, weights = self._snapshot.postings(field, found)
        return docs.tolist(), weights.tolist()
