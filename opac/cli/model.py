"""`opac model` and `opac embed`."""

from functools import partial
from pathlib import Path

import click

from indexer.meaning import installing
from indexer.meaning.model import SentenceModel
from opac.cli.options import catalog_option, ignored_catalog_option, json_option
from opac.cli.output import answer, warn
from opac.cli.progress import ProgressMeter
from opac.library import Library

_STATES = {
    "ready": "The language model is installed in {folder}",
    "off": "The language model is turned off by OPAC_MODEL=off.",
    "absent": "The language model is not installed; `opac model install` fetches it.",
    "damaged": "The language model in {folder} is damaged; `opac model install` mends it.",
}


@click.group()
@ignored_catalog_option
def model() -> None:
    """The language model, with which the proposal check compares meaning across languages.

    It is kept once for each user of this computer, and runs here: no text is sent anywhere.
    """


@model.command()
@click.option(
    "--from",
    "source",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Copy it from this folder, and download nothing.",
)
@ignored_catalog_option
@json_option
def install(source: Path | None, as_json: bool) -> None:
    """Download the model and check it. After a broken line, it goes on where it stopped."""
    sentence_model = SentenceModel.configured()
    if _checked_state(sentence_model) in ("absent", "damaged"):
        verb, size = "Copying" if source else "Downloading", sentence_model.release.size
        warn(
            f"{verb} the language model, {size / 1e6:.0f} MB. The catalogue also works without it."
        )
        with ProgressMeter() as meter:
            installing.install(sentence_model, source, partial(meter.show, verb))
    _report(sentence_model, as_json)


@model.command()
@ignored_catalog_option
@json_option
def status(as_json: bool) -> None:
    """Say whether the model is installed and whole, and where."""
    sentence_model = SentenceModel.configured()
    _checked_state(sentence_model)
    _report(sentence_model, as_json)


@model.command()
@ignored_catalog_option
@json_option
def remove(as_json: bool) -> None:
    """Delete the model. The catalogues keep their vectors, in case it comes back."""
    sentence_model = SentenceModel.configured()
    if sentence_model.home:
        installing.remove(sentence_model)
    _report(sentence_model, as_json)


@click.command()
@catalog_option
@json_option
def embed(library: Library, as_json: bool) -> None:
    """Compute the vectors that records lack, projects first, and wait for them.

    A running server does this by itself. Without the language model, nothing is done.
    """
    catalog = library.catalog
    if catalog.meaning.model.state() != "ready" or not catalog.path.exists():
        idle = {"embedded": 0, "waiting": library.searcher().count(), "computed": 0}
        cause = _state_text(catalog.meaning.model) if catalog.path.exists() else "No records yet."
        answer(as_json, idle, f"Nothing was done. {cause}")
        return
    with ProgressMeter() as meter:
        report = catalog.embedder.run(partial(meter.show, "Computing vectors"), warn)
    answer(
        as_json,
        report._asdict(),
        f"{report.embedded:,} records have their vector; {report.waiting:,} are waiting.",
    )


def _checked_state(sentence_model: SentenceModel) -> str:
    if sentence_model.state() == "ready":
        sentence_model.faulty_files()
    return sentence_model.state()


def _state_text(sentence_model: SentenceModel) -> str:
    folder = sentence_model.folder if sentence_model.home else ""
    return _STATES[sentence_model.state()].format(folder=folder)


def _report(sentence_model: SentenceModel, as_json: bool) -> None:
    state, release = sentence_model.state(), sentence_model.release
    document = {
        "installed": state == "ready",
        "state": state,
        "model": release.repository,
        "revision": release.revision,
        "bytes": release.size,
        "folder": str(sentence_model.folder) if sentence_model.home else None,
    }
    answer(as_json, document, _state_text(sentence_model))
