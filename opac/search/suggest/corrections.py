"""Did you mean: other spellings and other searches that find more than the one typed."""

import re
import string
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from analyzers.languages.thai.spelling import LETTERS, as_latin, as_thai, has_thai, normalize
from analyzers.word import WHOLE
from indexer.common.errors import BadRequest
from indexer.index.fields import ALL_TEXT
from indexer.index.searcher import Searcher
from indexer.vocabulary.analysis import concept_term
from opac.search.query import parse_query
from opac.search.query.syntax import FIELD_NAMES, OPERATORS
from opac.search.query.words import Unit, read_units
from opac.settings import Settings

# Replaces words that no record has with the nearest ones that records or the thesaurus have.

_COMMONEST = 3_000  # index words read for each slip
_CHOICES = 3
_MOST_SLIPS = 4
_MOST_FRAGMENTS = 5  # a misspelt Thai word is cut into pieces
_RARE = 1  # a slip may be in one record too
_THAI_LETTERS = [
    chr(code) for code in (*range(0x0E01, 0x0E2F), *range(0x0E30, 0x0E3A), *range(0x0E40, 0x0E4D))
]


class _Fix(NamedTuple):
    distance: float
    rarity: int
    start: int  # characters
    end: int
    word: str


def respelled(view: Searcher, text: str) -> Iterator[str]:
    """The text with every slip mended; then with other choices for the first."""
    units = read_units(view.vocabulary.analyzer, text)
    slips = [
        fixes
        for place in islice(_suspects(view, text, units), _MOST_SLIPS)
        if (fixes := _fixes(view, units, place))
    ]
    for choice in slips[0] if slips else ():
        mended, done = "", 0
        for fix in sorted([choice, *(fixes[0] for fixes in slips[1:])], key=lambda f: f.start):
            if fix.start >= done and (
                fix is choice or fix.end <= choice.start or fix.start >= choice.end
            ):
                mended += text[done : fix.start] + _cased(fix.word, text[fix.start : fix.end])
                done = fix.end
        yield mended + text[done:]


def _suspects(view: Searcher, text: str, units: Sequence[Unit]) -> Iterator[int]:
    terms = [unit.words[0].loose[0] if unit.words[0].loose else unit.text for unit in units]
    counts = view.reader.frequencies(ALL_TEXT, terms) if terms else []
    tagger = view.vocabulary.tagger
    found = False
    for place, (unit, count) in enumerate(zip(units, counts, strict=True)):
        typed = text[unit.start : unit.end]
        is_field = text[unit.end : unit.end + 1] == ":" and unit.text in FIELD_NAMES
        if unit.optional or unit.truncated or is_field or typed in OPERATORS or typed.isdigit():
            continue
        if count <= _RARE and not (count and tagger.tags(unit.words)):
            found = True
            yield place
    if not found and units and has_thai(units[-1].text):  # every fragment happens to be a word
        yield len(units) - 1


def _fixes(view: Searcher, units: Sequence[Unit], place: int) -> list[_Fix]:
    fixes: list[_Fix] = []
    for run in _runs(units, place):
        typed = "".join(unit.text for unit in run)
        for word, distance, count in _nearest(view, typed):
            fixes.append(_Fix(distance / len(typed), -count, run[0].start, run[-1].end, word))
    fixes.sort()
    return [fix for fix in fixes if fix.distance == fixes[0].distance][:_CHOICES]


def _runs(units: Sequence[Unit], place: int) -> Iterator[Sequence[Unit]]:
    """The stretches of unspaced words that hold the slip."""
    for start in range(max(0, place - _MOST_FRAGMENTS + 1), place + 1):
        for end in range(place + 1, min(len(units), start + _MOST_FRAGMENTS) + 1):
            run = units[start:end]
            if all(left.end == right.start for left, right in pairwise(run)):
                yield run


def _nearest(view: Searcher, typed: str) -> Iterator[tuple[str, int, int]]:
    if len(typed) < 3 or any(map(str.isdigit, typed)):
        return
    counts = _candidates(view, typed)
    most = 1 if len(typed) < 6 else 2
    for word, distance, _ in process.extract(
        typed, list(counts), scorer=OSA.distance, score_cutoff=most, limit=50
    ):
        if distance:
            yield word, int(distance), counts[word]


def _candidates(view: Searcher, typed: str) -> dict[str, int]:
    """Words that begin alike, and those one slip away in their first two letters."""
    thai = has_thai(typed)
    mark = WHOLE if thai else ""
    counts = {
        term.removeprefix(mark): n
        for term, n in view.reader.words(ALL_TEXT, mark + typed[:2], _COMMONEST)
    }
    if thai:
        others = [
            word
            for word in _early_slips(typed, _THAI_LETTERS)
            if word in view.vocabulary.analyzer.thai.dictionary
        ]
    else:
        others = list(_early_slips(typed, string.ascii_lowercase))
    terms = {word: mark + word for word in others} | dict(_thesaurus_terms(view, typed))
    held = view.reader.frequencies(ALL_TEXT, list(terms.values())) if terms else []
    for word, count in zip(terms, held, strict=True):
        if count:
            counts[word] = max(count, counts.get(word, 0))
    return counts


def _early_slips(typed: str, letters: Sequence[str]) -> set[str]:
    words: set[str] = set()
    for cut in (0, 1):
        head, rest = typed[:cut], typed[cut:]
        words |= {head + rest[1:], head + rest[1] + rest[0] + rest[2:]}
        words |= {head + letter + tail for letter in letters for tail in (rest, rest[1:])}
    return words


def _thesaurus_terms(view: Searcher, typed: str) -> Iterator[tuple[str, str]]:
    """A misspelt term may be one that the records have only in another language."""
    table = view.vocabulary.tagger.table
    keys = list(table.starting_with(typed[:1]))
    for key, _, _ in process.extract(typed, keys, scorer=OSA.distance, score_cutoff=2, limit=10):
        concept = table.senses[key][0].concept
        terms = (
            term for _, term in concept.terms() if view.vocabulary.analyzer.key(term)[0] == key
        )
        term = next(terms, key)
        yield (term.lower() if " " in term else key), concept_term(concept.id)


def _cased(word: str, typed: str) -> str:
    return word.capitalize() if typed.istitle() else word


# Suggests other searches. Only those that find more than the one typed are offered.

_FEW = 3  # with more hits than this, the words were probably meant
_BETTER = 5  # times as many hits
_LONGEST = 200
_MOST = 3
_THAI_WORD = re.compile(f"[{LETTERS}]{{2,}}")
_ORDINARY = re.compile(r"[A-Za-z]*[aeiou][a-z]*|[A-Z]+|\d+")


def did_you_mean(view: Searcher, text: str, total: int) -> list[str]:
    if len(text) > _LONGEST:
        return []
    # Text in the wrong layout is no misspelling, and its near words would only be noise.
    return _better(view, text, total, _other_layout(view, text, total)) or (
        _better(view, text, total, respelled(view, text)) if total <= _FEW else []
    )


def _better(view: Searcher, text: str, total: int, others: Iterable[str]) -> list[str]:
    candidates = dict.fromkeys(others)
    # A search that only its filters have emptied needs no other words.
    typed = max(total, _hits(view, text)) if candidates else 0
    return [each for each in candidates if _hits(view, each) > typed * _BETTER][:_MOST]


def _other_layout(view: Searcher, text: str, total: int) -> Iterator[str]:
    if has_thai(text):
        if total <= _FEW:
            latin = as_latin(text)
            yield from [latin] if re.fullmatch(r"[A-Za-z][A-Za-z\d .,-]{2,}", latin) else []
    # Thai on the English layout falls apart into letters, which a few records do contain.
    elif total <= _FEW or not any(
        _ORDINARY.fullmatch(word) for word in re.findall(r"\w{3,}", text)
    ):
        uncapitalized = text[:1].lower() + text[1:]  # by a phone
        for typed in dict.fromkeys((text, uncapitalized)):
            words = [
                word if word.isdigit() and word[:1] in "12" else as_thai(word)
                for word in typed.split()
            ]
            thai = normalize(" ".join(words))
            if all(word.isdigit() or _is_thai(view, word) for word in thai.split()) and has_thai(
                thai
            ):
                yield thai


def _is_thai(view: Searcher, run: str) -> bool:
    if not _THAI_WORD.fullmatch(run):
        return False
    thai = view.vocabulary.analyzer.thai
    return all(len(word) > 1 for word in thai.cut(run))


def _hits(view: Searcher, text: str) -> int:
    try:
        return view.count(parse_query(view, text, Settings()).query)
    except BadRequest:
        return 0
