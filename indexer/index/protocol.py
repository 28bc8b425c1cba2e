"""What a search engine must do. The public site reads nothing else, not even the store."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol

from analyzers.word import Stack
from indexer.index.query import MATCH_ALL, Query
from indexer.meaning.model import Release
from indexer.meaning.vectors import VectorIndex
from indexer.model import Record


class Document(NamedTuple):
    """A record as analysed for an engine; the fields are declared in `indexer.index.fields`."""

    id: str
    texts: dict[str, list[list[Stack]]]  # text field -> its values -> their positions
    keys: dict[str, dict[str, str]]  # key field -> key -> label ("" when the key says it all)
    payload: bytes  # what `indexer.index.documents.unpack` turns back into the record


class Outline(NamedTuple):
    """A `Document` whose texts are not yet analysed, which is half of the work."""

    id: str
    texts: dict[str, list[str]]
    keys: dict[str, dict[str, str]]
    payload: bytes


@dataclass(frozen=True, slots=True)
class Sort:
    """By a single-valued key field. Records that lack it come last in either direction."""

    field: str
    descending: bool = False


@dataclass(frozen=True, slots=True)
class FacetRequest:
    """Asks for the commonest keys of a field among the hits, ties in key order."""

    field: str
    limit: int | None = 20  # None for all
    ignoring: str = ""  # a filter to leave out, so that a facet's other values can be ticked too
    containing: str = ""  # only the keys that contain this


@dataclass(frozen=True, slots=True)
class Request:
    query: Query = MATCH_ALL
    filters: Mapping[str, Query] = field(default_factory=dict)  # named; they do not score
    sort: Sort | None = None  # None is by score; ties always go by id
    offset: int = 0
    limit: int = 20
    facets: Sequence[FacetRequest] = ()
    hidden: bool = False  # include the stubs of records whose `state` key is not "public"


class Hit(NamedTuple):
    record: Record
    score: float


class FacetCount(NamedTuple):
    key: str
    label: str
    records: int


@dataclass(frozen=True, slots=True)
class Result:
    total: int
    hits: list[Hit]
    facets: dict[str, list[FacetCount]]  # by field


@dataclass(frozen=True, slots=True)
class IndexVersion:
    """Which state of which store an index shows, and how it was analysed."""

    store: str  # the store's own random name
    revision: int
    signature: str  # changes with the analyzers, the fields and the vocabulary
    # The columns opened to the public. None in an index made when every column was public.
    public_columns: tuple[str, ...] | None = None

    def precedes(self, other: "IndexVersion") -> bool:
        """Whether the other's later changes are all that sets them apart."""
        alike = (self.store, self.signature) == (other.store, other.signature)
        return alike and self.revision <= other.revision


class Reader(Protocol):
    """An open index; safe to share between threads. It may raise `EngineUnavailable`."""

    @property
    def version(self) -> IndexVersion: ...

    def search(self, request: Request) -> Result: ...

    def keys(
        self, field: str, start: str, limit: int, *, backwards: bool = False
    ) -> list[FacetCount]:
        """The keys of public records from `start` on, or those before it, nearest first."""

    def words(self, field: str, prefix: str, limit: int) -> list[tuple[str, int]]:
        """A text field's commonest terms with this prefix, counted as by `frequencies`."""

    def frequencies(self, field: str, terms: Sequence[str]) -> list[int]:
        """How many records hold each term of a text field. Deleted ones may still count."""

    def vocabulary(self) -> bytes:
        """`Feed.vocabulary` as the index was built with it."""


class StoredRecord(NamedTuple):
    """A record as a load has just written it. Only a feed can read it."""

    id: str
    stamp: str  # changes with anything that would change its document
    modified: str
    body: bytes


class Feed(Protocol):
    """The store as an engine sees it. It can be pickled and used in a worker process."""

    @property
    def version(self) -> IndexVersion: ...

    @property
    def vocabulary(self) -> bytes: ...

    def changed(self, since: int) -> list[str]:
        """The ids of records changed after a revision; every id for 0. None ever goes away."""

    def documents(self, ids: Sequence[str]) -> Iterator[Document]: ...

    def stamps(self, since: int) -> Iterator[tuple[str, str]]:
        """The ids that `changed` gives, each with its record's stamp."""

    def outlines(self, records: Sequence[StoredRecord]) -> list[Outline]:
        """Of records that the store may not have committed yet."""

    def analysed(self, outlines: Iterable[Outline]) -> Iterator[Document]: ...


Progress = Callable[[int, int], None]  # records done, records in all


class Engine(Protocol):
    """Writers hold the catalogue's lock. Readers keep answering while they work."""

    def reader(self) -> Reader | None:
        """The newest index, or None if it is missing or damaged. Called once per request."""

    def loading(self, feed: Feed) -> AbstractContextManager[Callable[[StoredRecord], None]]:
        """Surrounds a load and the update after it. It is told of each record that is written."""

    def update(self, feed: Feed, since: int, progress: Progress) -> None:
        """Bring an index at revision `since` up to the feed's version."""

    def rebuild(self, feed: Feed, progress: Progress) -> None:
        """Build a new index beside the old one, and swap it in."""

    def check(self) -> list[str]:
        """Read the index through, and name any damage."""

    def vector_index(self, file: Path, release: Release) -> VectorIndex:
        """Where it searches the vectors that `file` keeps for this model. Nothing is opened yet."""
