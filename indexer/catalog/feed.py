"""The store as an engine reads it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from hashlib import blake2b
from importlib import metadata, resources
from itertools import chain
from pathlib import Path

from analyzers.languages import added_languages_digest
from indexer.common.stages import groups
from indexer.index.documents import analysed, outlines
from indexer.index.protocol import Document, IndexVersion, Outline, StoredRecord
from indexer.intake.privacy import public_part
from indexer.model import Record
from indexer.model.headings.agents import with_parsed_names
from indexer.store.database import Store
from indexer.store.rows import BLANK, Row, Rows
from indexer.vocabulary.analysis import Vocabulary, pack

# Whatever decides how a record is indexed. A change to any of it makes an index outdated.
# That includes the intake and its tables: the privacy rules ask them which fields they understand.
_ANALYSIS_FILES = {
    "analyzers": ["**/*.py"],
    "indexer": [
        "catalog/feed.py",
        "index/documents.py",
        *(f"{part}/**/*.py" for part in ("index/fields", "intake", "model", "vocabulary")),
    ],
    "opac_data": [f"{part}/*.*" for part in ("codes", "glossary", "schemes", "tables", "words")],
}
_ANALYSIS_LIBRARIES = ("nlpo3", "pysastrawi", "pystemmer", "pythainlp")

vocabulary_of = lru_cache(maxsize=2)(Vocabulary)


@dataclass(frozen=True)
class StoreFeed:
    path: Path
    version: IndexVersion
    files: dict[str, str]

    @classmethod
    def of(
        cls, store: Store, path: Path, files: dict[str, str], public_columns: tuple[str, ...] = ()
    ) -> "StoreFeed":
        inputs = repr((_analysis_digest(), store.note("concepts"), files, public_columns))
        signature = blake2b(inputs.encode(), digest_size=8).hexdigest()
        version = IndexVersion(store.note("name"), store.revision, signature, public_columns)
        return cls(path, version, files)

    @cached_property
    def vocabulary(self) -> bytes:
        with Store.open(self.path) as store:
            return pack(store.concepts(), self.files)

    def changed(self, since: int) -> list[str]:
        with Store.open(self.path) as store:
            query = "SELECT id FROM records WHERE revision > ? ORDER BY revision, number"
            return [record_id for (record_id,) in store.execute(query, (since,))]

    def stamps(self, since: int) -> Iterator[tuple[str, str]]:
        query = (
            "SELECT id, digest, modified, published FROM records WHERE revision > ?"
            " ORDER BY revision, number"
        )
        with Store.open(self.path) as store:
            for record_id, digest, modified, published in store.execute(query, (since,)):
                yield record_id, digest + modified * published

    def documents(self, ids: Sequence[str]) -> Iterator[Document]:
        return self.analysed(chain.from_iterable(map(self.outlines, groups(self._stored(ids)))))

    def outlines(self, records: Sequence[StoredRecord]) -> list[Outline]:
        shown = list(map(self._public_part, list(map(_record, records))))
        return outlines(shown, vocabulary_of(self.vocabulary))

    def analysed(self, outlines: Iterable[Outline]) -> Iterator[Document]:
        return analysed(outlines, vocabulary_of(self.vocabulary))

    def trial(self, record: Record) -> Document:
        """The document of a record that is not stored yet."""
        outlined = outlines([self._public_part(record)], vocabulary_of(self.vocabulary))
        return next(self.analysed(outlined))

    def public_parts(self, ids: Iterable[str]) -> Iterator[Record]:
        return map(self._public_part, self.records(ids))

    def records(self, ids: Iterable[str]) -> Iterator[Record]:
        """Whole records, private fields and all."""
        return map(_record, self._stored(ids))

    def _stored(self, ids: Iterable[str]) -> Iterator[StoredRecord]:
        with Store.open(self.path) as store:
            store.execute("PRAGMA cache_size = -8192")  # each page is wanted once
            yield from map(stored_record, filter(None, map(Rows(store).with_id, ids)))

    def _public_part(self, record: Record) -> Record:
        # In a record that an earlier release stored, names may hold affiliations and addresses.
        return public_part(with_parsed_names(record), self.version.public_columns or ())


def stored_record(row: Row) -> StoredRecord:
    modified = row.modified * row.published
    return StoredRecord(row.id, row.digest + modified, modified, row.body)


def _record(stored: StoredRecord) -> Record:
    record = BLANK._replace(body=stored.body).record()
    record.id, record.modified = stored.id, stored.modified
    return record


@cache
def _analysis_digest() -> str:
    digest = blake2b(repr([metadata.version(name) for name in _ANALYSIS_LIBRARIES]).encode())
    digest.update(added_languages_digest().encode())
    for path in analysis_files():
        digest.update(path.read_bytes())
    return digest.hexdigest()


def analysis_files() -> Iterator[Path]:
    for package, patterns in _ANALYSIS_FILES.items():
        folder = Path(str(resources.files(package)))
        yield from sorted(path for pattern in patterns for path in folder.glob(pattern))
