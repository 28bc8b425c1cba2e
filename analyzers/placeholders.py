"""What databases, scripts and typists write in a field that has nothing to say."""

import re
from functools import lru_cache

_LONGEST = 48
_THING = (
    r"(?:abstra[ck]t?s?|title|judul|authors?(?: names?)?|pengarang|penulis|key ?words?|kata kunci"
    r"|journal|jurnal|source(?: title| information)?|publisher|penerbit|affiliations?|description"
    r"|summary|data|doi|isbn|issn|url|link|volume|issue|pages|year|tahun|language|subjects?)"
)
# "Na" is sodium and a surname, and "Nan" a province, so the case of these counts.
_AS_WRITTEN = frozenset({"NA", "N.A.", "n.a.", "<NA>", "NaN", "nan", "NaT", "None", "\\N", "\\n"})
_NOTHING = re.compile(
    r"[-–—]+|#?n/a|null|#(?:value!|div/0!|ref!|name\?)"
    r"|not (?:available|applicable|specified|provided)"
    r"|tidak (?:ada|tersedia)|ไม่(?:มี|ระบุ)(?:ข้อมูล|บทคัดย่อ)?"
    rf"|(?:no|tidak ada|tanpa) {_THING}(?: is)?(?: (?:available|found|provided|listed|given))?"
    rf"|{_THING} (?:not (?:available|found|provided)|unavailable|tidak (?:ada|tersedia))"
)


def is_placeholder(text: str) -> bool:
    """Whether the whole text is one, as "NA", "-" and "[No abstract available]" are."""
    return len(text) <= _LONGEST and _says_nothing(text)


@lru_cache(maxsize=4_096)
def _says_nothing(text: str) -> bool:
    return text in _AS_WRITTEN or bool(_NOTHING.fullmatch(text.strip("[](). ").casefold()))
