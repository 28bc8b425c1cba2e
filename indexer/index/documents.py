"""From a record to what an engine indexes, and from an engine's payload back."""

import zlib

import msgspec

from indexer.index.fields import KEY_FIELDS, TEXT_FIELDS
from indexer.index.fields.declare import KeyField
from indexer.index.protocol import Document
from indexer.model import Record
from indexer.vocabulary.analysis import Vocabulary

MAX_KEY_LENGTH = 400  # characters; a longer name or heading is cut here

_decode = msgspec.json.Decoder(Record).decode
_encode = msgspec.json.Encoder().encode
_STUB_FIELDS = [field for field in KEY_FIELDS.values() if field.stubs]


def document(record: Record, vocabulary: Vocabulary) -> Document:
    """`record` is a public part: all that it holds is shown to readers."""
    public = record.state == "public"
    texts = {
        field.name: values
        for field in (TEXT_FIELDS.values() if public else ())
        if (values := [vocabulary.stacks(v, field.concepts) for v in field.values(record) if v])
    }
    keys = {
        field.name: found
        for field in (KEY_FIELDS.values() if public else _STUB_FIELDS)
        if (found := _keys(field, record, vocabulary))
    }
    return Document(record.id, texts, keys, zlib.compress(_encode(record), 1))


def unpack(payload: bytes) -> Record:
    return _decode(zlib.decompress(payload))


def _keys(field: KeyField, record: Record, vocabulary: Vocabulary) -> dict[str, str]:
    keys: dict[str, str] = {}
    for key, label in field.keys(record, vocabulary):
        if key:
            keys.setdefault(key[:MAX_KEY_LENGTH], label)
            if field.single:
                break
    return keys
