"""Every setting and limit. Read from `settings.toml` in the catalogue, then `OPAC_<NAME>`."""

import os
import tomllib
from pathlib import Path
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from indexer.common.errors import CatalogError
from indexer.common.i18n import LANGUAGES

SETTINGS_FILE = "settings.toml"

Positive = Annotated[int, Meta(gt=0)]
NonNegative = Annotated[int, Meta(ge=0)]
Seconds = Annotated[float, Meta(ge=0)]


class Settings(Struct, frozen=True, forbid_unknown_fields=True):
    """Each is described in docs/server/settings.md."""

    name: str = ""
    name_id: str = ""
    name_th: str = ""
    logo: str = ""
    language: str = "en"
    demo: bool = False
    base_url: str = ""
    admin_email: str = ""
    repository_id: str = ""
    public_columns: tuple[str, ...] = ()

    max_query_length: Positive = 2_000
    max_query_depth: Positive = 20
    max_query_clauses: Positive = 400
    max_truncation_terms: Positive = 50_000
    max_page: Positive = 1_000
    max_filters: Positive = 100
    max_request_bytes: Positive = 1_000_000
    max_proposal_length: Positive = 20_000
    max_proposal_bytes: Positive = 20_000_000
    max_upload_bytes: Positive = 200_000_000
    max_numbers: Positive = 1_000
    max_marked: Positive = 100
    max_export_records: Positive = 10_000
    max_record_bytes: Positive = 2_000_000
    max_archive_ratio: Positive = 500
    oai_page_size: Positive = 100
    rate_limit: NonNegative = 0
    trusted_proxies: NonNegative = 0
    processes: NonNegative = 0
    threads: Positive = 8
    lock_wait: Seconds = 60
    harvest_timeout: Annotated[float, Meta(gt=0)] = 30

    login_hours: Annotated[float, Meta(gt=0)] = 8
    harvest_private: bool = False
    project_offers: bool = False
    offers_an_hour: Positive = 5
    max_offers: Positive = 100

    solr_url: str = ""
    solr_user: str = ""
    solr_password: str = ""
    solr_ca_file: str = ""
    solr_shards: Positive = 1
    solr_replicas: Positive = 1
    solr_timeout: Seconds = 30
    solr_retries: NonNegative = 3

    def __post_init__(self) -> None:
        if self.language not in LANGUAGES:
            raise ValueError(f"language is {self.language!r}, not one of {', '.join(LANGUAGES)}")


def read_settings(folder: Path) -> Settings:
    path = folder / SETTINGS_FILE
    values = _file_values(path)
    _checked(values, str(path))
    for name in Settings.__struct_fields__:
        variable = f"OPAC_{name.upper()}"
        if os.environ.get(variable):
            values[name] = os.environ[variable]
            _checked(values, variable)
    return _checked(values, str(path))


def _file_values(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        # Notepad saves "Unicode" as UTF-16, and UTF-8 with a byte-order mark.
        encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return tomllib.loads(raw.decode(encoding))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except UnicodeError:
        raise CatalogError(f"{path}: not UTF-8 text; save it as UTF-8") from None
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise CatalogError(f"{path}: {error}") from None


def _checked(values: dict[str, Any], where: str) -> Settings:
    if isinstance(names := values.get("public_columns"), str):  # as a variable must give them
        values = values | {"public_columns": names.split(",")}
    if isinstance(names := values.get("public_columns"), list):  # a tag may be typed as a number
        values = values | {"public_columns": [str(n) if type(n) is int else n for n in names]}
    try:
        return msgspec.convert(values, Settings, strict=False)
    except msgspec.ValidationError as error:
        raise CatalogError(f"{where}: {error}") from None
