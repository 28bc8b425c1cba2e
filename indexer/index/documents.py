"""From a record to what an engine indexes, and from an engine's payload back."""

import zlib
from collections.abc import Iterable, Iterator

import msgspec

from indexer.common.stages import groups
from indexer.index.fields import KEY_FIELDS, TEXT_FIELDS
from indexer.index.fields.declare import KeyField, TextField
from indexer.index.protocol import Document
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
_Made = list[tuple[Record, Document]]


def documents(records: Iterable[Record], vocabulary: Vocabulary) -> Iterator[Document]:
    """The records are public parts: all that they hold is shown to readers."""
    for some in groups(records):
        made = [(record, Document(record.id, {}, {}, pack(record))) for record in some]
        public = [pair for pair in made if pair[0].state == "public"]
        for key_field in KEY_FIELDS.values():
            _add_keys(key_field, made if key_field.stubs else public, vocabulary)
        for text_field in TEXT_FIELDS.values():
            _add_texts(text_field, public, vocabulary)
        yield from (document for _, document in made)


def pack(record: Record) -> bytes:
    # Small tables, because setting them up takes as long as compressing a record.
    packer = zlib.compressobj(level=4, wbits=_WINDOW, memLevel=6, zdict=_COMMON)
    return packer.compress(_encode(record)) + packer.flush()


def unpack(payload: bytes) -> Record:
    return _decode(zlib.decompressobj(_WINDOW, _COMMON).decompress(payload))


def _add_texts(field: TextField, made: _Made, vocabulary: Vocabulary) -> None:
    for record, document in made:
        for value in field.values(record):
            if value:
                stacks = vocabulary.stacks(value, field.concepts)
                document.texts.setdefault(field.name, []).append(stacks)


def _add_keys(field: KeyField, made: _Made, vocabulary: Vocabulary) -> None:
    for record, document in made:
        for key, label in field.keys(record, vocabulary):
            if key:
                document.keys.setdefault(field.name, {}).setdefault(key[:MAX_KEY_LENGTH], label)
                if field.single:
                    break
