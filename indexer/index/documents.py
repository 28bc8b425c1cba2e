"""From a record to what an engine indexes, and from an engine's payload back."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat

import msgspec
from isal import isal_zlib

from indexer.index.fields import KEY_FIELDS, TEXT_FIELDS
from indexer.index.fields.declare import KeyField
from indexer.index.protocol import Document, Outline
from indexer.model import Record
from indexer.vocabulary.analysis import Vocabulary

MAX_KEY_LENGTH = 400  # characters; a longer name or heading is cut here

_WINDOW = 15
# What the JSON of most records repeats. One record is too short for zlib to learn it from.
_COMMON = (
    b'"affiliations":[{"value":"specialities":["project":{"start":"kind":"project","urls":["https:'
    b'"publishers":[{"value":"places":[{"value":"volume":"issue":"pages":"notes":[{"value":"'
    b'"bodies":[{"name":"serial":{"titles":[{"value":"dates":[{"value":"categories":["uri":"http://'
    b'{"tag":"ags:creatorPersonal","value":"},{"tag":"ags:subjectThesaurus[ags:AGROVOC en]",'
    b'{"tag":"dcterms:abstract","value":"},{"tag":"dcterms:dateIssued","value":"dc:language",'
    b'{"id":"scheme":"agris-ap","databases":["AGRIS"],"country":"numbers":[{"type":"trn","value":"'
    b'"}],"type":"J","levels":"AS","work":{"titles":[{"value":"","language":"en"}],"people":[{"name'
    b'":"},{"name":"}],"languages":["id"]},"year":20,"descriptors":[{"label":"},{"label":"}],'
    b'"abstracts":[{"value":"","language":"id"}],"source":[{"tag":"ags:ARN","value":"},{"tag":"'
    b'dc:title","value":"},{"tag":"title","value":"}],"modified":"20'
)

_decode = msgspec.json.Decoder(Record).decode
_encode = msgspec.json.Encoder().encode
_Made = list[tuple[Record, Outline]]


def outlines(records: Sequence[Record], vocabulary: Vocabulary) -> list[Outline]:
    """The records are public parts: all that they hold is shown to readers."""
    made = [(record, Outline(record.id, {}, {}, pack(record))) for record in records]
    public = [pair for pair in made if pair[0].state == "public"]
    for key_field in KEY_FIELDS.values():
        _add_keys(key_field, made if key_field.stubs else public, vocabulary)
    for field in TEXT_FIELDS.values():
        for record, outline in public:
            if values := list(filter(None, field.values(record))):
                outline.texts[field.name] = values
    return [outline for _, outline in made]


def analysed(some: Iterable[Outline], vocabulary: Vocabulary) -> Iterator[Document]:
    for id, values, keys, payload in some:
        texts = {
            name: list(map(vocabulary.stacks, own, repeat(TEXT_FIELDS[name].concepts)))
            for name, own in values.items()
        }
        yield Document(id, texts, keys, payload)


def pack(record: Record) -> bytes:
    # Small tables, because setting them up takes as long as compressing a record.
    packer = isal_zlib.compressobj(level=1, wbits=_WINDOW, memLevel=4, zdict=_COMMON)
    return packer.compress(_encode(record)) + packer.flush()


def unpack(payload: bytes) -> Record:
    return _decode(zlib.decompressobj(_WINDOW, _COMMON).decompress(payload))


def _add_keys(field: KeyField, made: _Made, vocabulary: Vocabulary) -> None:
    for record, outline in made:
        keys: dict[str, str] = {}
        for key, label in field.keys(record, vocabulary):
            if key:
                keys.setdefault(key[:MAX_KEY_LENGTH], label)
                if field.single:
                    break
        if keys:
            outline.keys[field.name] = keys
