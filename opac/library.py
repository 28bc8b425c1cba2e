"""A catalogue folder with its settings: what the commands and the site work on."""

import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

from indexer.catalog.catalog import Catalog
from indexer.common.errors import CatalogError
from indexer.index.protocol import Engine
from indexer.index.searcher import Searcher
from indexer.intake import Corrections, ReadOptions
from indexer.intake.privacy import column_key
from indexer.intake.source import CORRECTIONS_NOTE
from indexer.meaning.model import SentenceModel
from opac.settings import SETTINGS_FILE, Settings, read_settings

_REPAIR_WAIT = 10.0  # seconds that a request waits for an index repair


class Library:
    def __init__(
        self,
        folder: str | os.PathLike[str] | None = None,
        *,
        serving: bool = False,
        settings: Settings | None = None,
    ) -> None:
        if folder is None:
            folder = os.environ.get("OPAC_CATALOG") or user_data_path("opac", appauthor=False)
        self.folder = Path(folder).expanduser().absolute()
        self.settings = settings or read_settings(self.folder)
        self._open_columns = _column_keys(self.settings)
        self.follows_file = settings is None
        self._settings_text: bytes | None = None
        self.catalog = Catalog(
            self.folder,
            _engine(self.settings),
            self.settings.lock_wait,
            self._public_columns,
            SentenceModel.configured(),
        )
        self._repair_wait = _REPAIR_WAIT if serving else None

    @property
    def keeps_store(self) -> bool:
        """False on a web machine, which has only Solr's address."""
        return not self.settings.solr_url or self.catalog.path.exists()

    @property
    def given_settings(self) -> Settings | None:
        """What another process must be given to open this library; None to read the file."""
        return None if self.follows_file else self.settings

    def searcher(self) -> Searcher:
        return self.catalog.searcher(self._repair_wait)

    def read_options(
        self,
        profile: str | None = None,
        encoding: str | None = None,
        corrections: Corrections | None = None,
    ) -> ReadOptions:
        return ReadOptions(
            profile=profile,
            encoding=encoding,
            max_record_bytes=self.settings.max_record_bytes,
            max_archive_ratio=self.settings.max_archive_ratio,
            starter_folder=self.folder / "schemes",
            corrections=corrections or Corrections(),
            remembered=self.catalog.notes(CORRECTIONS_NOTE),
        )

    def _public_columns(self) -> tuple[str, ...]:
        """The one setting that a running server follows, so that a column can be closed at once."""
        if not self.follows_file:
            return self._open_columns
        try:
            text = (self.folder / SETTINGS_FILE).read_bytes()
        except OSError:
            text = b""
        if text != self._settings_text:
            with suppress(CatalogError):  # a mistyped file must not stop a running server
                self._open_columns = _column_keys(read_settings(self.folder))
            self._settings_text = text
        return self._open_columns


def _column_keys(settings: Settings) -> tuple[str, ...]:
    return tuple(sorted(set(map(column_key, settings.public_columns)) - {""}))


def _engine(settings: Settings) -> Engine | None:
    if not settings.solr_url:
        return None
    from indexer.index.solr import SolrEngine, SolrOptions

    return SolrEngine(
        SolrOptions(
            url=settings.solr_url,
            user=settings.solr_user,
            password=settings.solr_password,
            ca_file=settings.solr_ca_file,
            shards=settings.solr_shards,
            replicas=settings.solr_replicas,
            timeout=settings.solr_timeout,
            retries=settings.solr_retries,
        )
    )
