"""The names by which a library opens a column, a tag or a subfield to the public."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from indexer.model import Field

_TAG = re.compile(r"0*(\d+) ?(?:[$^] ?([a-z\d]))?")


@lru_cache(maxsize=4_096)
def column_key(name: str) -> str:
    """One form for `No. Rak` and `NO RAK`, and for `020 $c` and `20^c`."""
    name = unicodedata.normalize("NFKC", name).casefold().strip()
    if found := _TAG.fullmatch(name):
        return f"{found[1]}${found[2]}" if found[2] else found[1]
    return " ".join(re.sub(r"[_.:/()\[\]-]", " ", name).split())


def is_opened(field: Field, opened: Collection[str], code: str = "") -> bool:
    """Whether the field is named by its tag or its name, or else this subfield of it is."""
    if not opened:
        return False
    names = (field.tag, field.name, code and f"{field.tag}${code}")
    return any(column_key(name) in opened for name in names if name)
