"""Several keywords that an author typed into one field."""

import re

LABEL = re.compile(r"(?i)(?:\bkey ?-?words?|\bkata[- ]?(?:kata )?kunci|คำสำคัญ|คําสําคัญ)\s*[:：]\s*")

# A line of a classification, as EPrints gives its subjects: "SB Plant culture".
CLASS_HEADING = re.compile(r"(?:[A-Z]{1,3}[\d.-]*|\d{3}[\d.]*) [A-Z][a-z]")

_MARKS = re.compile(r"[,;\n•·|，、；()\[\]]")
_COMMAS = ",，、"
_THAI_SPACE = re.compile(r"(?<=[ก-์\d]) +(?=[ก-ฮเ-ไ])(?!และ|หรือ|ของ|ใน)")
_LOCANT = r"(?:\d{1,2}[a-z]?|[A-Za-zα-ω]|cis|trans|alpha|beta)['′’]*"
_ENDS_IN_LOCANT = re.compile(rf"(?:^|[\s,(-]){_LOCANT}$")
_ONLY_LOCANTS = re.compile(rf"\s*(?:{_LOCANT}, ?)*{_LOCANT}")
_OPENS_WITH_LOCANT = re.compile(rf" ?(?:{_LOCANT},){{0,8}}{_LOCANT}-")
# What qualifies the words before the comma, and can be no keyword by itself.
_QUALIFIER = re.compile(
    r"[\d\s?.-]+|[IVX]{2,4}|(?:Inc|Ltd|Jr|Tbk|L|Linn|var|spp?)\.?|(?:[A-Z]\. ?)+"
    r"|.* (?:of|on|in|for|the)|[A-Z][a-z]+,? \d{4}\)?"
)
_ADJECTIVE = re.compile(
    r"(?:[\w-]+ )?(?:[\w-]{3,}(?:[^e]ed|al|ic|ous|ive|[ae]ry|ian|ese|ible|able|ular)"
    r"|Upland|Lowland|Wild|Dried|Dry|Sweet|Raw|Frozen|Rural|Urban|Marine)"
)
_CONJUNCTION = re.compile(r"^(?:(?:and|dan|serta|&) |และ ?)", re.IGNORECASE)
_HAS_CONJUNCTION = re.compile(r" (?:and|&|dan) ")


def split_keywords(text: str, *, alone: bool = True, controlled: bool = False) -> list[str]:
    """The keywords in a field. "2,4-D" and "Rice, Upland" are one each.

    A comma is more surely a separator in a field that is `alone`, without others like it in the
    record, and less surely in a field meant for the `controlled` terms of a thesaurus.
    """
    if controlled and CLASS_HEADING.match(text):
        return [text]
    if label := LABEL.match(text):
        text, alone = text[label.end() :], True
    parts = _cut(text, ";；\n•·|")
    if len(parts) > 1:
        return _trimmed([one for part in parts for one in _by_commas(part, False, controlled)])
    parts = _by_commas(text.strip(" ;,"), alone, controlled)
    # Thai has no spaces inside a phrase. Two phrases may still be one person's two names.
    if len(parts) == 1 and alone and not controlled and len(_THAI_SPACE.findall(text)) > 1:
        parts = _THAI_SPACE.split(parts[0])
    return _trimmed(parts) if len(parts) > 1 else [part for part in parts if part]


def _by_commas(text: str, alone: bool, controlled: bool) -> list[str]:
    parts: list[str] = []
    for part in _cut(text, _COMMAS):
        if parts and _belongs(parts[-1], part):
            parts[-1] += f",{part}"
        else:
            parts.append(part)
    if len(parts) < 2:
        return [text]
    last = parts[-1].strip()
    capital = last[0].isupper()
    if len(parts) == 2:
        adjective = _ADJECTIVE.fullmatch(last.rstrip(".").title()) and text[0].isupper()
        whole = bool(adjective) or (capital and (controlled or not alone))
        whole = whole or (controlled and not alone)
    else:  # as "Geography, Planning and Development" is the name of one field of study
        whole = not alone and (controlled or (capital and bool(_HAS_CONJUNCTION.search(last))))
    return [text] if whole else [*parts[:-1], _CONJUNCTION.sub("", last)]


def _belongs(before: str, after: str) -> bool:
    """Whether the comma between them is inside a chemical's name, a number or a heading."""
    if before[-1].isdigit() and after[0].isdigit():
        return True
    if after.strip().isdecimal() and len(after.strip()) < 3:  # it may open "2,4-D"
        return bool(_ONLY_LOCANTS.fullmatch(before[-40:]))
    if _OPENS_WITH_LOCANT.match(after):
        if after[0] == " ":
            return bool(_ONLY_LOCANTS.fullmatch(before[-40:])) and after[1].isdigit()
        return bool(_ENDS_IN_LOCANT.search(before[-10:]))
    return bool(_QUALIFIER.fullmatch(after.strip()))


def _cut(text: str, separators: str) -> list[str]:
    """At the separators outside brackets."""
    paired = text.count("(") == text.count(")") and text.count("[") == text.count("]")
    parts, depth, start = [], 0, 0
    for mark in _MARKS.finditer(text):
        if mark[0] in "([)]":
            depth += paired * (1 if mark[0] in "([" else -1)
        elif depth <= 0 and mark[0] in separators:
            parts.append(text[start : mark.start()])
            start = mark.end()
    return [part for part in (*parts, text[start:]) if part.strip()]


def _trimmed(parts: list[str]) -> list[str]:
    """The full stop that ends the list goes; that of "Oryza sativa L." or "Bacillus sp." stays."""
    words = [part.strip() for part in parts]
    words[-1] = re.sub(r"(?<=[^\W\d]{4})(?<!Linn)(?<!Merr)\.$", "", words[-1])
    return [word for word in words if word.strip(".-")]
