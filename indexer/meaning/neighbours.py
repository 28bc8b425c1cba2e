"""What the sentence model says of one text. Whatever fails here, words can still be compared."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.meaning.model import ModelState, SentenceModel
from indexer.meaning.vectors import (
    DamagedVectors,
    VectorIndex,
    Vectors,
    embedded_text,
    text_key,
    unpack,
)
from indexer.model import Record

MeaningState = ModelState | Literal["vectors_damaged", "vectors_unavailable"]

_TEXT_TOKENS = 96  # about 65 words; reading on costs time, and found no more

_log = logging.getLogger("opac")


@dataclass(eq=False)
class Meaning:
    """A catalogue's model and vectors. Neither is opened before a text is compared."""

    model: SentenceModel = field(default_factory=lambda: SentenceModel(None))
    index: VectorIndex | None = None
    found_damage: bool = False  # since the vectors were last checked

    def of_text(self, text: str) -> "Neighbours":
        found = self.without_text()
        if any(found.counts.values()) and (encoder := self.model.encoder()):
            found.vector = encoder.encode([text], _TEXT_TOKENS)[0]
        return found

    def of_record(self, record: Record) -> "Neighbours":
        """By the vector that it has, so the model is not run."""
        found = self.without_text()
        if found.counts:
            found.vector = found.vectors([record])[0]
        return found

    def without_text(self) -> "Neighbours":
        found = Neighbours(self, self.model.state())
        if found.state == "ready" and self.index:
            with found.guarded():
                found.counts = self.index.counts()
        return found


@dataclass
class Neighbours:
    meaning: Meaning
    state: MeaningState
    counts: dict[str, int] = field(default_factory=dict)  # records with a vector, by kind
    vector: Vectors | None = None

    def nearest(self, kind: str, limit: int) -> list[str]:
        with self.guarded():
            if self.vector is not None and self.meaning.index and self.counts.get(kind):
                return self.meaning.index.nearest(self.vector, kind, limit)
        return []

    def cosines(self, records: Sequence[Record]) -> list[float | None]:
        """None for a record that has no vector yet."""
        if (own := self.vector) is None:
            return [None] * len(records)
        return [None if other is None else float(other @ own) for other in self.vectors(records)]

    def vectors(self, records: Sequence[Record]) -> list[Vectors | None]:
        keys = [text_key(embedded_text(record)) for record in records]
        with self.guarded():
            if (
                self.counts
                and self.meaning.index
                and (held := self.meaning.index.packed(set(keys)))
            ):
                return list(map(dict(zip(held, unpack([*held.values()]), strict=True)).get, keys))
        return [None] * len(records)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except (DamagedVectors, CatalogError, EngineUnavailable) as error:
            damaged = isinstance(error, DamagedVectors)
            if not (damaged and self.meaning.found_damage):
                _log.warning("The vectors cannot be used: %s", error)
            self.meaning.found_damage |= damaged
            self.state = "vectors_damaged" if damaged else "vectors_unavailable"
            self.counts, self.vector = {}, None
