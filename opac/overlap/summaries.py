"""Finding the title and the summary in a long proposal, by its headings."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from itertools import takewhile
from typing import Literal, NamedTuple

from analyzers.folding import plain

# "text" is a plain text file, which is taken as it is.
Part = Literal["text", "whole", "summary", "objectives", "background", "opening"]

_SHORT = 1_500  # characters; such a text, without headings, is used whole
_LONGEST_PART = 4_000
_LONGEST_OPENING = 1_500  # of a part that only leads up to the subject
_SHORTEST_PART = 40
_LONGEST_TITLE, _SHORTEST_TITLE = 300, 15
_LONGEST_HEADING = 80
_COVER_LINES = 40

_NUMBERING = re.compile(
    r"(?i)(?:(?:bab|chapter|บทที่)\s*[\divx]+\.?|(?:\d{1,2}|[a-h]|[ivx]+)(?:\.\d+)*[.)]|\d(?:\.\d+)*)\s+"
)
_CHAPTER = re.compile(r"(?i)(?:bab|chapter|บทที่)\s*[\divx]+\b")
_REMARK = re.compile(r"\([^()]{0,60}\)")
_LANGUAGE = re.compile(
    r"(?i)\(?(?:ภาษาไทย|ภาษาอังกฤษ)\)?\s*:?|\((?:in )?(?:thai|english|indonesian?|ไทย|อังกฤษ)\)\s*:?"
)
_NOT_LETTERS = re.compile(r"[\W\d_]+")
_CONTENTS_LINE = re.compile(r"(?i)(?:[.…]{3}|\t)\s*(?:\d+|[ivx]+)$")
_PAGE_NUMBER = re.compile(r"(?i)[-\s]*(?:\d+|[ivx]+)[-\s]*")
# A form's own words: "Ringkasan tidak lebih dari 500 kata".
_INSTRUCTION = re.compile(
    r"(?i)(?:lebih dari|maksim\w+|maks\.|max\w*\.?(?: of)?|more than|exceed\w*|up to|ไม่เกิน)"
    r"\s*[\d,.]+\s*(?:kata|words|คำ|characters|karakter)"
)
_THAI_BREAK = re.compile("(?<=[ก-๎])\n(?=[ก-๎])")


class Excerpt(NamedTuple):
    text: str  # the title on the first line
    part: Part  # what follows the title


class _Line(NamedTuple):
    heading: str  # the kind of part that it begins, if any
    text: str  # what is left beside the heading


def excerpt_of(lines: Sequence[str], limit: int) -> Excerpt:
    read = [_read(line.strip()) for line in lines if not _CONTENTS_LINE.search(line.rstrip()[-40:])]
    whole = [line.strip() for line in lines if line.strip()]
    if sum(map(len, whole)) <= min(_SHORT, limit) and not any(line.heading for line in read):
        return Excerpt("\n".join(whole), "whole")
    title = _labelled_title(read) or _cover_title(read)
    parts: tuple[Part, ...] = ("summary", "objectives", "background")
    part, body = next(
        ((one, text) for one in parts if (text := _section(read, one))), ("opening", "")
    )
    if part == "opening":
        body = _joined([line.text for line in read if not _is_cover(line.text)]).removeprefix(title)
    body = _cut(body, _LONGEST_PART if part in parts[:2] else _LONGEST_OPENING)
    keywords = next(_sections(read, "keywords", 2), "")[:_LONGEST_TITLE]
    return Excerpt("\n".join(filter(None, (title, body, keywords)))[:limit], part)


@cache
def _lists() -> dict[str, list[str]]:
    return tomllib.loads(files("opac_data").joinpath("overlap", "headings.toml").read_text("utf-8"))


@cache
def _headings() -> dict[str, str]:
    return {
        _key(name): kind for kind, names in _lists().items() if kind != "cover" for name in names
    }


def _key(text: str) -> str:
    """Letters alone. A PDF often misplaces Thai marks, and parts sara am into two."""
    return _NOT_LETTERS.sub("", plain(_REMARK.sub("", text)).replace("ำ", "า"))


def _read(line: str) -> _Line:
    numbered = _NUMBERING.match(line)
    bare = line[numbered.end() :] if numbered else line
    if len(bare) <= _LONGEST_HEADING and (kind := _headings().get(_key(bare))):
        return _Line(kind, "")
    # A heading with its text on the same line: after a colon or a tab, or in Thai after a space.
    for mark in re.finditer(r"[:\t]|(?<=[ก-๎)])\s|\s[-–—]\s|—", bare[:_LONGEST_HEADING]):
        if kind := _headings().get(_key(bare[: mark.start()])):
            return _Line(kind, _LANGUAGE.sub("", bare[mark.end() :], 1).lstrip(" :\t"))
    shouted = bool(numbered) and len(bare) <= _LONGEST_HEADING and bare.isupper()
    return _Line("other", "") if shouted or _CHAPTER.match(line) else _Line("", line)


def _sections(lines: Sequence[_Line], kind: str, most: int | None = None) -> Iterator[str]:
    for at, line in enumerate(lines):
        if line.heading == kind:
            yield _joined(_following(lines, at)[:most])


def _following(lines: Sequence[_Line], at: int) -> list[str]:
    """The lines from a heading to the next, without page numbers and a form's instructions."""
    rest = takewhile(lambda line: not line.heading, (lines[n] for n in range(at + 1, len(lines))))
    texts = (line.text.lstrip(": ") for line in (lines[at], *rest))
    return [t for t in texts if t and not _PAGE_NUMBER.fullmatch(t) and not _INSTRUCTION.search(t)]


def _section(lines: Sequence[_Line], kind: str) -> str:
    """The first that has a text: a heading may also stand in the table of contents."""
    return next((text for text in _sections(lines, kind) if len(text) >= _SHORTEST_PART), "")


def _labelled_title(lines: Sequence[_Line]) -> str:
    for at, line in enumerate(lines):
        if line.heading == "title" and (following := _following(lines, at)):
            return _title(following)
    return ""


def _cover_title(lines: Sequence[_Line]) -> str:
    """The first long line on the cover that names neither the paper nor its people."""
    cover = list(takewhile(lambda line: not line.heading, lines))
    texts = [line.text for line in cover]
    filled = [at for at, text in enumerate(texts) if text][:_COVER_LINES]
    titles = (_title(texts[at:]) for at in filled if not _is_cover(texts[at]))
    return next((title for title in titles if len(title) >= _SHORTEST_TITLE), "")


def _title(lines: Sequence[str]) -> str:
    """A title runs on until an empty line, another field, or a change of script or case."""
    first = _LANGUAGE.sub("", lines[0], 1).strip(" :") or "".join(lines[1:2])
    taken = [first]
    for line in lines[1 + (first in lines[1:2]) :]:
        field = ":" in line[:30] or _NUMBERING.match(line) or _LANGUAGE.match(line)
        unlike = (line.isupper(), line.isascii()) != (first.isupper(), first.isascii())
        species = line[:1] == "(" or (first.isupper() and "(" in line)
        full = sum(map(len, taken)) + len(line) > _LONGEST_TITLE or len(taken) == 4
        if not line or field or full or _is_cover(line) or (unlike and not species):
            break
        taken.append(line)
    return _cut(_joined(taken), _LONGEST_TITLE)


@cache
def _cover_words() -> re.Pattern[str]:
    words = (re.escape(word) + r"\b" * word.isascii() for word in _lists()["cover"])
    return re.compile("|".join(words), re.IGNORECASE)


def _is_cover(line: str) -> bool:
    return bool(_cover_words().match(line)) or not any(map(str.isalpha, line))


def _joined(lines: Sequence[str]) -> str:
    """A Thai line ends without a space, often within a word."""
    return " ".join(_THAI_BREAK.sub("", "\n".join(lines)).split())


def _cut(text: str, longest: int) -> str:
    return text.strip() if len(text) <= longest else text[:longest].rsplit(" ", 1)[0].strip()
