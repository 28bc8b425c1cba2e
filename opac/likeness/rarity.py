"""What a topic counts for in one catalogue: the fewer titles name it, the more."""

import math
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from indexer.index.protocol import Reader
from indexer.index.searcher import Searcher
from opac.likeness.topics import Terms, Topic

_FIELD = "title"  # not abstracts, so that a score means the same in a catalogue without them
_COUNTED = 4  # of a topic's terms: its own, and the usual one in each language
_RAREST = 0.001  # of the records; rarer tells no more, so scores do not grow with the catalogue
_IMAGINED = 100  # records, which keep a small catalogue's counts near what the priors expect
_SHARE_AT_PRIOR_ONE = 0.002
_PRIOR_POWER = 0.3
_REMEMBERED = 100_000


class Rarity:
    """For one state of the index. Counts add up over the languages, so none is favoured."""

    def __init__(self, reader: Reader, records: int) -> None:
        self._frequencies = reader.frequencies
        self._records = records
        self._counts: dict[str, int] = {}

    def weights(self, topics: Iterable[Topic]) -> dict[Topic, float]:
        """From 0 to about 1. The engine is asked once for all of them."""
        asked = {topic: topic.terms[: 1 if topic.concept else _COUNTED] for topic in topics}
        if len(self._counts) > _REMEMBERED:
            self._counts = {}
        counts = self._counts
        words = {word for terms in asked.values() for term in terms for word in term}
        if missing := list(words.difference(counts)):
            counts.update(zip(missing, self._frequencies(_FIELD, missing), strict=True))
        return {topic: self._weight(topic, terms, counts) for topic, terms in asked.items()}

    def _weight(self, topic: Topic, terms: Iterable[Terms], counts: dict[str, int]) -> float:
        if not topic.prior:
            return 0.0
        # A term of several words is taken to be as rare as its rarest.
        held = sum(min(map(counts.__getitem__, term)) for term in terms)
        expected = min(0.5, _SHARE_AT_PRIOR_ONE / topic.prior**2)
        share = (held + _IMAGINED * expected) / (self._records + _IMAGINED)
        rarity = math.log(min(max(share, _RAREST), 0.5)) / math.log(_RAREST)
        return float(rarity * topic.prior**_PRIOR_POWER)


_by_searcher: WeakKeyDictionary[Searcher, Rarity] = WeakKeyDictionary()


def rarity_in(searcher: Searcher) -> Rarity:
    if searcher not in _by_searcher:
        _by_searcher[searcher] = Rarity(searcher.reader, searcher.count())
    return _by_searcher[searcher]
