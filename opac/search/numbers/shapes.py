"""The ways in which people write one number: labelled, spaced or padded otherwise."""

import re

from indexer.index.fields.keys import LONGEST_KEY
from indexer.model.numbers import bare_doi, doi_key, isbn13, number_key, shape_of

_LABEL = re.compile(
    r"\s*(?P<word>[ep]-?issn|issn|isbn|doi|trn|arn|rn|caris|agris|barcode|no)"
    r"(?:-?1[03](?=[: ]))?(?:[\s:.#]+|(?<=is[bs]n))",
    re.IGNORECASE,
)


def split_label(text: str) -> tuple[str, str]:
    """`ISBN 979-...` as its label, in lower case, and the number."""
    if doi := bare_doi(text):
        return "doi", doi
    found = _LABEL.match(text)
    if not found or found.end() == len(text):
        return "", text.strip()
    return found["word"].lower(), text[found.end() :].strip()


def typed_keys(text: str) -> list[str]:
    """The keys that a typed number may be indexed under, the likeliest first."""
    if doi := doi_key(text):
        return [doi[:LONGEST_KEY]]
    bare = number_key(split_label(text)[1])
    keys = (isbn13(bare), bare, number_key(text))
    return list(dict.fromkeys(key[:LONGEST_KEY] for key in keys if key))


def other_paddings(key: str) -> list[str]:
    """An input sheet has ID20030705 where the database has ID2003000705."""
    shape = shape_of(key)
    if shape is None or shape.type != "trn" or shape.centre not in ("", "0"):
        return []
    padded = (f"{shape.series}{int(shape.serial):0{width}}" for width in (6, 5, 4))
    return [other for other in dict.fromkeys(padded) if other != key]
