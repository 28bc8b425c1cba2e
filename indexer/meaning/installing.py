"""Putting the sentence model on this machine. Nothing else in the program downloads it."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from indexer.common.errors import OpacError
from indexer.common.files import replacing
from indexer.meaning.model import ModelFile, Release, SentenceModel, is_whole

Progress = Callable[[int, int], None]  # bytes done, bytes in all

_CHUNK = 1 << 20
_TIMEOUT = 60  # seconds of silence
_TRIES = 4  # each goes on from where the last one broke off


def install(model: SentenceModel, source: Path | None, progress: Progress) -> None:
    """From a folder, or else from the Hugging Face Hub. Files that are whole already stay."""
    release = model.release
    with _changing(model):
        # Until it is whole it has another name, so that half a model never counts as damaged.
        partial = _partial(model)
        folder = model.folder if model.folder.is_dir() else partial
        folder.mkdir(exist_ok=True)
        before = 0
        for file in release.files:

            def show(done: int, before: int = before) -> None:
                progress(before + done, release.size)

            if not is_whole(folder, file):
                if source:
                    _copy(_found_in(source, release, file), folder / file.name, show)
                else:
                    _download(release, file, folder, show)
            before += file.size
        if folder == partial:
            partial.rename(model.folder)
        progress(release.size, release.size)
        if faulty := model.faulty_files():
            raise OpacError(f"{model.folder}: {', '.join(faulty)} was not written whole")


def remove(model: SentenceModel) -> None:
    with _changing(model):
        for folder in (model.folder, _partial(model)):
            if folder.exists():
                shutil.rmtree(folder)


def _partial(model: SentenceModel) -> Path:
    return model.folder.with_name(f"{model.folder.name}.partial")


@contextmanager
def _changing(model: SentenceModel) -> Iterator[None]:
    try:
        model.folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(model.folder.parent / "install.lock"):
            yield
    except OSError as error:
        raise OpacError(f"{error.filename or model.folder}: {error.strerror or error}") from None


def _found_in(source: Path, release: Release, file: ModelFile) -> Path:
    """`source` may be the model's folder, or the one above it."""
    folder = source / release.name if (source / release.name).is_dir() else source
    if not (folder / file.name).is_file():
        names = ", ".join(one.name for one in release.files)
        raise OpacError(f"{folder}: {file.name} is not there; the folder must hold {names}")
    if not is_whole(folder, file):
        raise OpacError(
            f"{folder / file.name}: damaged, or not from revision {release.revision[:8]}"
            f" of {release.repository}"
        )
    return folder / file.name


def _copy(source: Path, target: Path, show: Callable[[int], None]) -> None:
    with replacing(target) as scratch, source.open("rb") as data, scratch.open("wb") as copy:
        while chunk := data.read(_CHUNK):
            copy.write(chunk)
            show(copy.tell())


def _download(release: Release, file: ModelFile, folder: Path, show: Callable[[int], None]) -> None:
    """What has arrived is kept, so a slow line need not start again."""
    import httpx

    url = release.url(file)
    arrived = file._replace(name=f"{file.name}.download")
    path = folder / arrived.name
    path.touch()
    for tries_left in reversed(range(_TRIES)):
        if (start := path.stat().st_size) >= file.size:
            break
        headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={start}-"} if start else {})
        try:
            with httpx.stream(
                "GET", url, headers=headers, follow_redirects=True, timeout=_TIMEOUT
            ) as response:
                resumed = response.raise_for_status().status_code == httpx.codes.PARTIAL_CONTENT
                with path.open("ab" if resumed else "wb") as copy:
                    for chunk in response.iter_bytes():
                        copy.write(chunk)
                        if copy.tell() > file.size:
                            break
                        show(copy.tell())
            break
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            if not tries_left or path.stat().st_size == start:
                cause = str(error).partition("\n")[0] or type(error).__name__
                raise OpacError(
                    f"{url}: not downloaded: {cause}. Run the command again to go on, or copy the"
                    " model from another computer and use --from DIR"
                ) from None
    if not is_whole(folder, arrived):
        path.unlink()
        raise OpacError(f"{url}: what arrived is not the expected file, so it was thrown away")
    path.replace(folder / file.name)
