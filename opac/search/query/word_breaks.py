"""Words written as one or as two: budidaya and budi daya, IR64 and IR 64, ข้าวโพด and ข้าว โพด.

No list is kept. A query's words are joined and split, and the index says which forms exist.
"""

from collections.abc import Iterator, Sequence
from itertools import compress, pairwise, product

from analyzers.analyzer import Analyzer
from analyzers.languages.thai.segmentation import breaks
from analyzers.languages.thai.spelling import has_thai
from analyzers.letters import is_letter
from analyzers.word import WHOLE
from analyzers.wordlists import is_stopword
from indexer.index.query import Query
from indexer.index.searcher import Searcher
from opac.search.query.clauses import Alternative, Slot, boosted, dis_max, phrase
from opac.search.query.tokens import QueryToken

_RESPACED_BOOST = 0.6

_SHORTEST_HALF = 3
_SHORT_PREFIXES = ("co", "ko", "re", "bi", "de", "ex")
_LONGEST_SPLIT = 30
_MOST_WORDS = 12  # a longer query is a pasted text, and is spaced as its source was
_MOST_JOINED = 3
_MOST_CLIPPED, _SHORTEST_CLIPPED = 2, 5  # letters

_Slots = tuple[Slot, ...]
_Variant = tuple[int, int, _Slots]  # the start and end of the tokens it replaces, and its terms


def word_break_alternatives(
    searcher: Searcher, field: str, tokens: Sequence[QueryToken]
) -> list[Alternative]:
    if len(tokens) > _MOST_WORDS:
        return []
    analyzer = searcher.vocabulary.analyzer
    variants = [*_joined(analyzer, tokens), *_split(analyzer, tokens), *_clipped(analyzer, tokens)]
    # Keep those whose first and last terms are in the index. Most fail on the first.
    for side in (0, -1):
        terms = list({term for _, _, slots in variants for term in slots[side]})
        indexed = set(compress(terms, searcher.reader.frequencies(field, terms)))
        variants = [each for each in variants if indexed.intersection(each[2][side])]
    clauses: dict[tuple[int, int], list[Query]] = {}
    for start, end, slots in variants:
        clause = boosted(phrase(field, slots), _RESPACED_BOOST / len(slots))
        clauses.setdefault((start, end), []).append(clause)
    return [Alternative(*span, dis_max(options)) for span, options in clauses.items()]


def _joined(analyzer: Analyzer, tokens: Sequence[QueryToken]) -> Iterator[_Variant]:
    for start in range(len(tokens)):
        for end in range(start + 2, min(start + _MOST_JOINED, len(tokens)) + 1):
            run = tokens[start:end]
            text = "".join(token.text for token in run)
            if any(token.truncated for token in run) or text.isdigit():
                break
            if all(has_thai(token.text) for token in run):
                yield start, end, ((text, WHOLE + text),)
            elif text.isascii() and _may_join(run):
                # A stem would lose the letter again: "vitamine" and "pupuks".
                as_typed = is_letter(run[-1].text)
                yield start, end, ((text,) if as_typed else _stem_slot(analyzer, text),)


def _may_join(run: Sequence[QueryToken]) -> bool:
    """Function words join only across a hyphen or apostrophe: "for age" is not forage."""
    return not any(token.words[-1].pause for token in run[:-1]) and not any(
        is_stopword(left.text) and len(left.text) > 1 for left, _ in pairwise(run)
    )


def _split(analyzer: Analyzer, tokens: Sequence[QueryToken]) -> Iterator[_Variant]:
    for place, token in enumerate(tokens):
        text = token.text
        if token.truncated or token.optional or text.isdigit() or len(text) > _LONGEST_SPLIT:
            continue
        if text.isascii():
            for cut in range(1, len(text)):
                if _may_split(text[:cut], text[cut:]):
                    yield place, place + 1, ((text[:cut],), _stem_slot(analyzer, text[cut:]))
        elif has_thai(text):
            own = tuple((word.text,) for word in token.words)
            for cut in breaks(text):
                halves = (analyzer.thai.words(half) for half in (text[:cut], text[cut:]))
                slots = tuple((word.text,) for half in halves for word in half)
                if slots != own and min(cut, len(text) - cut) > 1:
                    yield place, place + 1, slots


def _clipped(analyzer: Analyzer, tokens: Sequence[QueryToken]) -> Iterator[_Variant]:
    """A Thai word that the dictionary lacks may lose a letter or two to its neighbours.

    สารสปินโนแซด is cut สา-รส-ปิน-โน-แซด. What is left of so long a word still identifies it.
    """
    for start, end in _unknown_words(analyzer, tokens):
        text = "".join(token.text for token in tokens[start:end])
        cuts, common = breaks(text), analyzer.thai.is_common
        firsts = [cut for cut in cuts if cut <= _MOST_CLIPPED and not common(text[:cut])]
        lasts = [cut for cut in cuts if len(text) - cut <= _MOST_CLIPPED and not common(text[cut:])]
        for first, last in product([0, *firsts], [len(text), *lasts]):
            if len(text) > last - first >= _SHORTEST_CLIPPED:
                yield start, end, tuple((w.text,) for w in analyzer.thai.words(text[first:last]))


def _unknown_words(analyzer: Analyzer, tokens: Sequence[QueryToken]) -> Iterator[tuple[int, int]]:
    """The unspaced runs of fragments that the segmenter makes of words it does not know."""
    runs: list[list[int]] = []
    for place, token in enumerate(tokens):
        if has_thai(token.text) and not token.truncated and not analyzer.thai.is_solid(token.text):
            if runs and tokens[runs[-1][-1]].end == token.start:
                runs[-1].append(place)
            else:
                runs.append([place])
    for places in runs:
        if not all(analyzer.thai.is_common(tokens[place].text) for place in places):
            yield places[0], places[-1] + 1


def _may_split(left: str, right: str) -> bool:
    if left[-1].isdigit() or right[0].isdigit():
        return left[-1].isdigit() != right[0].isdigit()
    if len(right) < _SHORTEST_HALF or is_stopword(left) or is_stopword(right):
        return False
    return len(left) >= _SHORTEST_HALF or left in _SHORT_PREFIXES


def _stem_slot(analyzer: Analyzer, text: str) -> Slot:
    word = analyzer.word(text)
    return word.loose or (word.text,)
