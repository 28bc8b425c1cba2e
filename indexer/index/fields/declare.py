"""How a field of the index is declared."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from indexer.model import Record
from indexer.vocabulary.analysis import Vocabulary

Keys = Iterable[tuple[str, str]]  # key and label; the label may be empty


@dataclass(frozen=True, slots=True)
class TextField:
    """Analysed text with positions. It also joins the field `text`, `weight` times over."""

    name: str
    values: Callable[[Record], Iterable[str]]
    weight: int = 1
    concepts: bool = True  # tag it with thesaurus concepts


@dataclass(frozen=True, slots=True)
class KeyField:
    """Whole values, to filter, count, browse and (with one key a record) sort by."""

    name: str
    keys: Callable[[Record, Vocabulary], Keys]
    single: bool = False  # only the first key is kept, and the field can sort
    stubs: bool = False  # also index the stubs of drafts and of withdrawn or replaced records
