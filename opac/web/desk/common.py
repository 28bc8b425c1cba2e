"""What the desk's pages share: the editor, the record in hand, and saying how a change went."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import abort, flash

from indexer.catalog.editing import Editor, Held
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.store.lock import Busy
from opac.web.access import current_account
from opac.web.context import library


def editor() -> Editor:
    return library().catalog.editor


def author() -> str:
    return current_account().name


def held_record(record_id: str) -> Held:
    return editor().held(record_id) or abort(404)


def refusal(error: BadRequest | Busy) -> str:
    if isinstance(error, Busy):
        return _(
            "A load is running, so nothing has been saved yet. Send this again when it has ended."
        )
    return str(error)


@contextmanager
def telling(done: str) -> Iterator[None]:
    """For a button's one step: the next page says that it was done, or why not."""
    try:
        yield
        flash(done)
    except (BadRequest, Busy) as error:
        flash(refusal(error), "error")
