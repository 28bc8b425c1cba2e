"""Keeping the register of projects current: ending one, extending one, taking an offered one."""

import re
from datetime import date

from msgspec.structs import replace

from analyzers.language import guess_language
from indexer.catalog.editing import Editor, Held, add
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.intake.schemes.assembly import project_month
from indexer.model import Body, Level, Person, Project, Record, Text, Title
from indexer.model.headings.agents import with_parsed_names

_LONGEST = 400  # characters of an offer's title, name or institution


def with_end(record: Record, typed: str, *, completed: bool) -> Record:
    """`typed` is a year and a month, in either era."""
    today, project = date.today(), record.project or Project()
    end = project_month(typed.strip()) if re.fullmatch(r"\d{4}[-/ ]?\d\d", typed.strip()) else None
    if not end or not end[1]:
        raise BadRequest(_("Give a year and a month, such as 2026-12 or 2569-12."))
    start = project_month(project.start) if project.start else None
    if end[:2] < (start[:2] if start else (record.year or 0, 0)):
        raise BadRequest(_("A project cannot end before it starts."))
    if completed and end[:2] > (today.year, today.month):
        raise BadRequest(_("A completed project cannot end in the future."))
    if not completed and end[:2] < (today.year, today.month):
        raise BadRequest(_("An extended project must end this month or later."))
    months = (end[0] - start[0]) * 12 + end[1] - (start[1] or 1) + 1 if start else 0
    project = replace(
        project,
        end=f"{end[0]}{end[1]:02}",
        months="XX" if months > 99 else str(months or "?"),
        reported=f"{today:%Y%m}",
        completed=completed,
    )
    return replace(record, project=project, last_year=end[0], year=record.year or end[0])


def offer(
    editor: Editor, text: str, person: Person, institution: str, title: str, most: int
) -> Held:
    """A draft, which readers do not see until a librarian has checked it."""
    title, name, institution = (" ".join(one.split()) for one in (title, person.name, institution))
    if not (title and name and institution):
        raise BadRequest(_("Give the title, your name and your institution."))
    if max(map(len, (title, name, institution, person.email))) > _LONGEST:
        raise BadRequest(
            _("%(name)s is longer than %(limit)s characters", name=_("Title"), limit=_LONGEST)
        )
    summary, today = " ".join(text.split()).removeprefix(title).lstrip(" ."), date.today()
    language = guess_language(title)
    record = Record(
        kind="project",
        state="draft",
        scheme="caris",
        databases=["CARIS"],
        work=Level(
            titles=[Title(title, language)],
            people=[replace(person, name=name, role="leader")],
            bodies=[Body(institution)],
            languages=[language] if language else [],
        ),
        abstracts=[Text(summary, guess_language(summary))] if summary else [],
        year=today.year,
        project=Project(reported=f"{today:%Y%m}"),
    )
    with editor.changing(name) as change:
        # Counted under the lock, so that offers sent together cannot pass the cap.
        if editor.count_drafts("offer") >= most:
            raise QueueFull(_("Too many offers are waiting. Please write to the library instead."))
        return add(change, with_parsed_names(record), "offer", "")


class QueueFull(BadRequest):
    """The librarians must first work through the offers that wait."""
