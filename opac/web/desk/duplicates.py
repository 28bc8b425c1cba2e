"""Pairs of likely duplicates: listing, comparing, merging, and taking a decision back."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from indexer.catalog import merging
from indexer.catalog.editing import Held
from indexer.common.i18n import _
from indexer.index.query import any_of
from opac.staff import work
from opac.staff.jobs import Job, Jobs, Pair
from opac.web.context import language, library, page_number, searcher
from opac.web.desk.changes import changes
from opac.web.desk.common import author, editor, held_record, telling
from opac.web.desk.loading import to_job

blueprint = Blueprint("desk_duplicates", __name__, url_prefix="/desk/duplicates")

_SEARCHED_AT_ONCE = 3_000  # records; a larger catalogue is searched by a job
_PAGE = 25
_DECISIONS = 10


@blueprint.get("")
def page() -> str:
    small, number = searcher().count() <= _SEARCHED_AT_ONCE, page_number()
    job = (
        None
        if small
        else next((one for one in Jobs(library()).all() if one.kind == "duplicates"), None)
    )
    different = merging.different_pairs(editor())
    pairs = work.duplicate_pairs(library()) if small else job.pairs if job else []
    pairs = _still_open([pair for pair in pairs if frozenset(pair.ids) not in different])
    shown = pairs[(number - 1) * _PAGE : number * _PAGE]
    marked = [
        [held_record(id).record for id in sorted(pair)]
        for pair in sorted(different, key=sorted)[(number - 1) * _PAGE : number * _PAGE]
    ]
    return render_template(
        "desk/duplicates.html",
        pairs=[(pair, [held_record(id).record for id in pair.ids]) for pair in shown],
        total=len(pairs),
        page=number,
        pages=-(-max(len(pairs), len(different)) // _PAGE),
        small=small,
        job=job,
        merged=merging.merged_records(editor(), _DECISIONS),
        different=marked,
    )


@blueprint.post("")
def seek() -> ResponseReturnValue:
    jobs = Jobs(library())
    running = (one for one in jobs.all() if (one.kind, one.state) == ("duplicates", "running"))
    if (job := next(running, None)) is None:
        jobs.start(job := jobs.create(Job("duplicates", author(), language())), work.duplicates)
    return to_job(job.id)


@blueprint.get("/<survivor>/<other>")
def compare(survivor: str, other: str) -> str:
    kept, gone = held_record(survivor), held_record(other)
    choices = merging.usual_choices(kept.record, gone.record)
    return render_template(
        "desk/compare.html",
        kept=kept,
        gone=gone,
        choices=choices,
        differences=changes(kept.record, gone.record, list(choices)),
    )


@blueprint.post("/<survivor>/<other>")
def settle(survivor: str, other: str) -> ResponseReturnValue:
    form, action = request.form, request.form.get("do")
    if action == "merge":
        merged: Held | None = None
        versions = (survivor, form.get("version", "")), (other, form.get("other_version", ""))
        with telling(_("Merged. The other record's numbers and links lead to the one that stays.")):
            merged = merging.merge(editor(), *versions, form, author())
        if merged is None:
            return redirect(url_for(".compare", survivor=survivor, other=other), 303)
    else:
        different = action == "different"
        with telling(
            _("They are marked as different works.") if different else _("The mark is taken off.")
        ):
            merging.mark_different(editor(), (survivor, other), author(), different=different)
    return redirect(url_for(".page"), 303)


@blueprint.post("/unmerge")
def unmerge() -> ResponseReturnValue:
    with telling(_("The merge is undone. Both records are in the catalogue again.")):
        merging.unmerge(editor(), request.form.get("id", ""), author())
    return redirect(url_for(".page"), 303)


def _still_open(pairs: list[Pair]) -> list[Pair]:
    """A job's list may be older than a merge or a withdrawal."""
    ids = sorted({id for pair in pairs for id in pair.ids})
    public = (
        {count.key for count in searcher().facet_counts("id", any_of("id", ids))} if ids else set()
    )
    return [pair for pair in pairs if public.issuperset(pair.ids)]
