"""The sentence model on this machine: where it is, whether it is whole, and opening it."""

import hashlib
import os
import threading
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from platformdirs import user_data_path

if TYPE_CHECKING:
    from indexer.meaning.encoder import Encoder

ModelState = Literal["ready", "off", "absent", "damaged"]

_STAMP_FILE = "checked"
_opening = threading.Lock()
_outcomes: dict[tuple["SentenceModel", bytes], bool] = {}  # of reading files with these stamps


class ModelFile(NamedTuple):
    name: str
    size: int
    sha256: str


class Release(NamedTuple):
    """One revision of a model on the Hugging Face Hub."""

    repository: str
    revision: str
    dimensions: int
    files: tuple[ModelFile, ...]

    @property
    def name(self) -> str:
        return f"{self.repository.partition('/')[2]}-{self.revision[:8]}"

    @property
    def size(self) -> int:
        return sum(file.size for file in self.files)

    def url(self, file: ModelFile) -> str:
        """`HF_ENDPOINT` names a mirror, as it does for the Hub's own tools."""
        hub = os.environ.get("HF_ENDPOINT") or "https://huggingface.co"
        return f"{hub.rstrip('/')}/{self.repository}/resolve/{self.revision}/{file.name}"


PINNED = Release(
    "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2",
    "e8f8c211226b894fcb81acc59f3b34ba3efd5f42",
    384,
    (
        ModelFile(
            "config.json", 645, "6300193cb75e01cf80c96decef7187dfb33094d97cc1490b7ead6ff134476e4e"
        ),
        ModelFile(
            "sentencepiece.bpe.model",
            5_069_051,
            "cfc8146abe2a0488e9e2a0c56de7952f7c11ab059eca145a0a727afce0db2865",
        ),
        ModelFile(
            "model.safetensors",
            470_641_600,
            "eaa086f0ffee582aeb45b36e34cdd1fe2d6de2bef61f8a559a1bbc9bd955917b",
        ),
    ),
)


@dataclass(frozen=True)
class SentenceModel:
    """`home` holds a folder for each release. It is None where the model is turned off."""

    home: Path | None
    release: Release = PINNED

    @classmethod
    def configured(cls) -> "SentenceModel":
        """By `OPAC_MODEL`: "off", a folder, or nothing for the user's own folder."""
        setting = os.environ.get("OPAC_MODEL", "").strip()
        if setting.lower() == "off":
            return cls(None)
        # Beside the default catalogue and not in it, since all catalogues share the model.
        home = Path(setting) if setting else user_data_path("opac-models", appauthor=False)
        return cls(home.expanduser().absolute(), PINNED)

    @property
    def folder(self) -> Path:
        assert self.home is not None
        return self.home / self.release.name

    def state(self) -> ModelState:
        """Quick: the files are read through only if they have changed since the last check."""
        if self.home is None:
            return "off"
        if not os.path.isdir(self.folder):  # noqa: PTH112 - Path.is_dir may raise
            return "absent"
        with _opening:
            return "ready" if _is_sound(self, *self._stamps()) else "damaged"

    def encoder(self) -> "Encoder | None":
        """None unless the model is ready. Ask each time: it may be installed or removed."""
        if self.state() != "ready":
            return None
        with _opening:
            return _opened(self.folder, self._stamps()[0])

    def faulty_files(self) -> list[str]:
        """Reads every file through, and notes the outcome for `state`."""
        stamp, noted = self._stamps()
        faulty = [one.name for one in self.release.files if not is_whole(self.folder, one)]
        _outcomes[self, stamp] = not faulty
        with suppress(OSError):  # the folder may be read-only
            if faulty:
                (self.folder / _STAMP_FILE).unlink()
            elif stamp != noted:
                (self.folder / _STAMP_FILE).write_bytes(stamp)
        return faulty

    def _stamps(self) -> tuple[bytes, bytes | None]:
        """The files' sizes and times now, and when they were last found whole."""
        found, noted = [], None
        for file in self.release.files:
            with suppress(OSError):
                status = (self.folder / file.name).stat()
                found.append(f"{file.name} {status.st_size} {status.st_mtime_ns}\n")
        with suppress(OSError):
            noted = (self.folder / _STAMP_FILE).read_bytes()
        return "".join(found).encode(), noted


def is_whole(folder: Path, file: ModelFile) -> bool:
    path = folder / file.name
    try:
        if path.stat().st_size != file.size:
            return False
        with path.open("rb") as data:
            return hashlib.file_digest(data, "sha256").hexdigest() == file.sha256
    except OSError:
        return False


def _is_sound(model: SentenceModel, stamp: bytes, noted: bytes | None) -> bool:
    if (model, stamp) in _outcomes:
        return _outcomes[model, stamp]
    return bool(stamp and stamp == noted) or not model.faulty_files()


@lru_cache(maxsize=1)
def _opened(folder: Path, _stamp: bytes) -> "Encoder":
    # Imported late, so that an ordinary search never loads the tokenizer.
    from indexer.meaning.encoder import Encoder

    return Encoder(folder)
