"""Words written as one or as two: budidaya and budi daya, IR64 and IR 64, ข้าวโพด and ข้าว โพด.

No list is kept. A query's words are joined and split, and the index says which forms exist.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from analyzers.analyzer import Analyzer
from analyzers.languages.thai.segmentation import breaks
from analyzers.languages.thai.spelling import has_thai
from analyzers.letters import is_letter
from analyzers.word import WHOLE
from analyzers.wordlists import is_stopword
from indexer.index.searcher import Searcher
from opac.search.query.parsed import best_of, weighted
from opac.search.query.words import Span, Unit, in_sequence

RESPACED = 0.6

_SHORTEST_HALF = 3
_SHORT_PREFIXES = ("co", "ko", "re", "bi", "de", "ex")
_LONGEST_SPLIT = 30
_MOST_WORDS = 12  # a longer query is a pasted text, and is spaced as its source was
_MOST_JOINED = 3
_MOST_CLIPPED, _SHORTEST_CLIPPED = 2, 5  # letters

_Slots = tuple[tuple[str, ...], ...]
_Form = tuple[int, int, _Slots]  # the units it stands for, and its terms


def respacings(view: Searcher, field: str, units: Sequence[Unit]) -> list[Span]:
    if len(units) > _MOST_WORDS:
        return []
    analyzer = view.vocabulary.analyzer
    forms = _held(
        view,
        field,
        [*_joined(analyzer, units), *_split(analyzer, units), *_clipped(analyzer, units)],
    )
    clauses: dict[tuple[int, int], list[_Slots]] = {}
    for start, end, slots in forms:
        clauses.setdefault((start, end), []).append(slots)
    return [
        Span(*place, best_of(weighted(in_sequence(field, s), RESPACED / len(s)) for s in ways))
        for place, ways in clauses.items()
    ]


def _held(view: Searcher, field: str, forms: list[_Form]) -> list[_Form]:
    """The forms whose terms are all in the index. Most fail on their first."""
    for slot in (0, -1):
        terms = list({term for _, _, slots in forms for term in slots[slot]})
        counts = dict(
            zip(terms, view.reader.frequencies(field, terms) if terms else (), strict=True)
        )
        forms = [form for form in forms if any(counts[term] for term in form[2][slot])]
    return forms


def _joined(analyzer: Analyzer, units: Sequence[Unit]) -> Iterator[_Form]:
    for start in range(len(units)):
        for end in range(start + 2, min(start + _MOST_JOINED, len(units)) + 1):
            run = units[start:end]
            text = "".join(unit.text for unit in run)
            if any(unit.truncated for unit in run) or text.isdigit():
                break
            if all(has_thai(unit.text) for unit in run):
                yield start, end, ((text, WHOLE + text),)
            elif text.isascii() and _may_join(run):
                # A stem would lose the letter again: "vitamine" and "pupuks".
                as_typed = is_letter(run[-1].text)
                yield start, end, ((text,) if as_typed else _slot(analyzer, text),)


def _may_join(run: Sequence[Unit]) -> bool:
    """Function words join only across a hyphen or apostrophe: "for age" is not forage."""
    return not any(unit.words[-1].pause for unit in run[:-1]) and not any(
        is_stopword(left.text) and len(left.text) > 1 for left, _ in pairwise(run)
    )


def _split(analyzer: Analyzer, units: Sequence[Unit]) -> Iterator[_Form]:
    for place, unit in enumerate(units):
        text = unit.text
        if unit.truncated or unit.optional or text.isdigit() or len(text) > _LONGEST_SPLIT:
            continue
        if text.isascii():
            for cut in range(1, len(text)):
                if _may_split(text[:cut], text[cut:]):
                    yield place, place + 1, ((text[:cut],), _slot(analyzer, text[cut:]))
        elif has_thai(text):
            own = tuple((word.text,) for word in unit.words)
            for cut in breaks(text):
                halves = (analyzer.thai.words(half) for half in (text[:cut], text[cut:]))
                slots = tuple((word.text,) for half in halves for word in half)
                if slots != own and min(cut, len(text) - cut) > 1:
                    yield place, place + 1, slots


def _clipped(analyzer: Analyzer, units: Sequence[Unit]) -> Iterator[_Form]:
    """A Thai word that the dictionary lacks may lose a letter or two to its neighbours.

    สารสปินโนแซด is cut สา-รส-ปิน-โน-แซด. What is left of so long a word is still telling.
    """
    for start, end in _unknown_words(analyzer, units):
        text = "".join(unit.text for unit in units[start:end])
        cuts, common = breaks(text), analyzer.thai.is_common
        firsts = [cut for cut in cuts if cut <= _MOST_CLIPPED and not common(text[:cut])]
        lasts = [cut for cut in cuts if len(text) - cut <= _MOST_CLIPPED and not common(text[cut:])]
        for first, last in product([0, *firsts], [len(text), *lasts]):
            if len(text) > last - first >= _SHORTEST_CLIPPED:
                yield start, end, tuple((w.text,) for w in analyzer.thai.words(text[first:last]))


def _unknown_words(analyzer: Analyzer, units: Sequence[Unit]) -> Iterator[tuple[int, int]]:
    """The unspaced stretches of fragments that such a word is cut into."""
    stretches: list[list[int]] = []
    for place, unit in enumerate(units):
        if has_thai(unit.text) and not unit.truncated and not analyzer.thai.is_solid(unit.text):
            if stretches and units[stretches[-1][-1]].end == unit.start:
                stretches[-1].append(place)
            else:
                stretches.append([place])
    for places in stretches:
        if not all(analyzer.thai.is_common(units[place].text) for place in places):
            yield places[0], places[-1] + 1


def _may_split(left: str, right: str) -> bool:
    if left[-1].isdigit() or right[0].isdigit():
        return left[-1].isdigit() != right[0].isdigit()
    if len(right) < _SHORTEST_HALF or is_stopword(left) or is_stopword(right):
        return False
    return len(left) >= _SHORTEST_HALF or left in _SHORT_PREFIXES


def _slot(analyzer: Analyzer, text: str) -> tuple[str, ...]:
    word = analyzer.word(text)
    return word.loose or (word.text,)
