"""Did you mean: spelling corrections, and text typed in the wrong keyboard layout.

A suggestion is offered only if it finds far more than the query as typed.
"""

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
from opac.search.query.tokens import QueryToken, tokenize
from opac.settings import Settings

_FEW_HITS = 3  # with more hits than this, the words were probably meant
_TIMES_MORE_HITS = 5
_LONGEST_QUERY = 200
_MOST_SUGGESTIONS = 3
_THAI_WORD = re.compile(f"[{LETTERS}]{{2,}}")
_LATIN_TEXT = re.compile(r"[A-Za-z][A-Za-z\d .,-]{2,}")
_LATIN_WORD = re.compile(r"[A-Za-z]*[aeiou][a-z]*|[A-Z]+|\d+")

_COMMONEST = 3_000  # index words read for each typo
_CHOICES = 3
_MOST_TYPOS = 4
_MOST_FRAGMENTS = 5  # a misspelt Thai word is cut into pieces
_RARE = 1  # a typo may be in one record too
_THAI_LETTERS = [
    chr(code) for code in (*range(0x0E01, 0x0E2F), *range(0x0E30, 0x0E3A), *range(0x0E40, 0x0E4D))
]


class _Correction(NamedTuple):
    distance: float
    rarity: int
    start: int  # characters
    end: int
    word: str


def did_you_mean(searcher: Searcher, text: str, total: int) -> list[str]:
    if len(text) > _LONGEST_QUERY:
        return []
    # Text in the wrong layout is no misspelling, and its near words would only be noise.
    return _better(searcher, text, total, _other_layout(searcher, text, total)) or (
        _better(searcher, text, total, _corrected(searcher, text)) if total <= _FEW_HITS else []
    )


def _better(searcher: Searcher, text: str, total: int, others: Iterable[str]) -> list[str]:
    candidates = dict.fromkeys(others)
    # A search that only its filters have emptied needs no other words.
    typed = max(total, _hits(searcher, text)) if candidates else 0
    return [each for each in candidates if _hits(searcher, each) > typed * _TIMES_MORE_HITS][
        :_MOST_SUGGESTIONS
    ]


def _other_layout(searcher: Searcher, text: str, total: int) -> Iterator[str]:
    if has_thai(text):
        if total <= _FEW_HITS and _LATIN_TEXT.fullmatch(latin := as_latin(text)):
            yield latin
    # Thai on the English layout falls apart into letters, which a few records do contain.
    elif total <= _FEW_HITS or not any(
        _LATIN_WORD.fullmatch(word) for word in re.findall(r"\w{3,}", text)
    ):
        uncapitalized = text[:1].lower() + text[1:]  # by a phone
        for typed in dict.fromkeys((text, uncapitalized)):
            words = [
                word if word.isdigit() and word[:1] in "12" else as_thai(word)
                for word in typed.split()
            ]
            thai = normalize(" ".join(words))
            if has_thai(thai) and all(w.isdigit() or _is_thai(searcher, w) for w in thai.split()):
                yield thai


def _is_thai(searcher: Searcher, run: str) -> bool:
    thai = searcher.vocabulary.analyzer.thai
    return bool(_THAI_WORD.fullmatch(run)) and all(len(word) > 1 for word in thai.cut(run))


def _hits(searcher: Searcher, text: str) -> int:
    try:
        return searcher.count(parse_query(searcher, text, Settings()).query)
    except BadRequest:
        return 0


def _corrected(searcher: Searcher, text: str) -> Iterator[str]:
    """The text with each unknown word replaced by its nearest; then other choices for the first."""
    tokens = tokenize(searcher.vocabulary.analyzer, text)
    typos = [
        corrections
        for place in islice(_misspelt(searcher, text, tokens), _MOST_TYPOS)
        if (corrections := _corrections(searcher, tokens, place))
    ]
    for choice in typos[0] if typos else ():
        corrected, done = "", 0
        for each in sorted(
            [choice, *(corrections[0] for corrections in typos[1:])], key=lambda f: f.start
        ):
            if each.start >= done and (
                each is choice or each.end <= choice.start or each.start >= choice.end
            ):
                corrected += text[done : each.start] + _cased(
                    each.word, text[each.start : each.end]
                )
                done = each.end
        yield corrected + text[done:]


def _misspelt(searcher: Searcher, text: str, tokens: Sequence[QueryToken]) -> Iterator[int]:
    terms = [token.words[0].loose[0] if token.words[0].loose else token.text for token in tokens]
    counts = searcher.reader.frequencies(ALL_TEXT, terms)
    tagger = searcher.vocabulary.tagger
    found = False
    for place, (token, count) in enumerate(zip(tokens, counts, strict=True)):
        typed = text[token.start : token.end]
        is_field = text[token.end : token.end + 1] == ":" and token.text in FIELD_NAMES
        if token.optional or token.truncated or is_field or typed in OPERATORS or typed.isdigit():
            continue
        if count <= _RARE and not (count and tagger.tags(token.words)):
            found = True
            yield place
    if not found and tokens and has_thai(tokens[-1].text):  # every fragment happens to be a word
        yield len(tokens) - 1


def _corrections(searcher: Searcher, tokens: Sequence[QueryToken], place: int) -> list[_Correction]:
    corrections: list[_Correction] = []
    for run in _runs(tokens, place):
        typed = "".join(token.text for token in run)
        for word, distance, count in _nearest(searcher, typed):
            corrections.append(
                _Correction(distance / len(typed), -count, run[0].start, run[-1].end, word)
            )
    corrections.sort()
    return [each for each in corrections if each.distance == corrections[0].distance][:_CHOICES]


def _runs(tokens: Sequence[QueryToken], place: int) -> Iterator[Sequence[QueryToken]]:
    """The runs of unspaced words that hold the typo."""
    for start in range(max(0, place - _MOST_FRAGMENTS + 1), place + 1):
        for end in range(place + 1, min(len(tokens), start + _MOST_FRAGMENTS) + 1):
            run = tokens[start:end]
            if all(left.end == right.start for left, right in pairwise(run)):
                yield run


def _nearest(searcher: Searcher, typed: str) -> Iterator[tuple[str, int, int]]:
    if len(typed) < 3 or any(map(str.isdigit, typed)):
        return
    counts = _candidates(searcher, typed)
    most = 1 if len(typed) < 6 else 2
    for word, distance, _ in process.extract(
        typed, list(counts), scorer=OSA.distance, score_cutoff=most, limit=50
    ):
        if distance:
            yield word, int(distance), counts[word]


def _candidates(searcher: Searcher, typed: str) -> dict[str, int]:
    """Words that begin alike, and those one edit away in their first two letters."""
    thai = has_thai(typed)
    mark = WHOLE if thai else ""
    counts = {
        term.removeprefix(mark): n
        for term, n in searcher.reader.words(ALL_TEXT, mark + typed[:2], _COMMONEST)
    }
    if thai:
        others = [
            word
            for word in _early_edits(typed, _THAI_LETTERS)
            if word in searcher.vocabulary.analyzer.thai.dictionary
        ]
    else:
        others = list(_early_edits(typed, string.ascii_lowercase))
    terms = {word: mark + word for word in others} | dict(_thesaurus_terms(searcher, typed))
    held = searcher.reader.frequencies(ALL_TEXT, list(terms.values()))
    for word, count in zip(terms, held, strict=True):
        if count:
            counts[word] = max(count, counts.get(word, 0))
    return counts


def _early_edits(typed: str, letters: Sequence[str]) -> set[str]:
    words: set[str] = set()
    for cut in (0, 1):
        head, rest = typed[:cut], typed[cut:]
        words |= {head + rest[1:], head + rest[1] + rest[0] + rest[2:]}
        words |= {head + letter + tail for letter in letters for tail in (rest, rest[1:])}
    return words


def _thesaurus_terms(searcher: Searcher, typed: str) -> Iterator[tuple[str, str]]:
    """A misspelt term may be one that the records have only in another language."""
    table = searcher.vocabulary.tagger.table
    keys = list(table.starting_with(typed[:1]))
    for key, _, _ in process.extract(typed, keys, scorer=OSA.distance, score_cutoff=2, limit=10):
        concept = table.senses[key][0].concept
        terms = (
            term for _, term in concept.terms() if searcher.vocabulary.analyzer.key(term)[0] == key
        )
        term = next(terms, key)
        yield (term.lower() if " " in term else key), concept_term(concept.id)


def _cased(word: str, typed: str) -> str:
    return word.capitalize() if typed.istitle() else word
