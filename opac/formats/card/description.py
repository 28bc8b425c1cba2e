"""The ISBD description on a card: its areas and their punctuation."""

import re
from collections.abc import Callable, Iterable

from analyzers.languages.thai.spelling import has_thai
from analyzers.names import ET_AL
from indexer.common.i18n import N_, _, current_language, ngettext
from indexer.model import Level, Project, Record, Text, Title
from indexer.model.codes import code_label
from indexer.model.headings.entry import (
    MOST_AUTHORS,
    conference_heading,
    has_thai_title,
    in_language,
    is_analytic,
    nonfiling_length,
)
from indexer.model.headings.persons import direct_order
from indexer.model.status import project_status

# ISBD punctuation. A run of text is a list of pieces, each with its own language.

Run = list[Text]

_LOOSE_END = re.compile(r"(?:[\s,:;/=]|(?<= )--?|(?<= )[–—])+$")


def piece(value: str, language: str = "") -> Run:
    """Record text, without the punctuation that its file left at the end."""
    value = " ".join(value.split())
    value = value[:-20] + _LOOSE_END.sub("", value[-20:])
    return [Text(value, language or ("th" if has_thai(value) else ""))] if value else []


def words(message: str) -> Run:
    """The card's own words, which are in the interface language."""
    return [Text(message, current_language())]


def joined(mark: str, runs: Iterable[Run]) -> Run:
    whole: Run = []
    for run in filter(None, runs):
        whole += [Text(mark), *run] if whole else run
    return whole


def _statement(mark: str, texts: Iterable[Text]) -> Run:
    return joined(mark, (piece(text.value, text.language) for text in texts))


def _enclosed(brackets: str, run: Run) -> Run:
    if not run or (run[0].value.startswith(brackets[0]) and run[-1].value.endswith(brackets[1])):
        return run
    return [Text(brackets[0]), *run, Text(brackets[1])]


def _areas(*runs: Run) -> Run:
    """Areas, with `. --` between them."""
    present = [run for run in runs if run]
    return joined(" -- ", [*(_stopped(run) for run in present[:-1]), *present[-1:]])


def _sentence(run: Run) -> Run:
    """A paragraph ends in a full stop, unless a bracket, an open date or a mark closes it."""
    return run if not run or run[-1].value.endswith(tuple(')]-?!"”')) else _stopped(run)


def plain(run: Run) -> str:
    return "".join(text.value for text in run)


def _stopped(run: Run) -> Run:
    return run if run[-1].value.endswith(".") else [*run, Text(".")]


# Area 1: title, general material designation and statement of responsibility.

_DESIGNATIONS = {
    "map": N_("map"),
    "sound": N_("sound recording"),
    "computer": N_("computer file"),
    "video": N_("videorecording"),
    "graphic": N_("graphic"),
    "music": N_("music"),
}
_SUBTITLE = re.compile(r" ?: +")
_UNNAMED_ROLES = ("", "author", "creator")


def _title_area(level: Level, gmd: str = "", *, as_entry: bool = False) -> Run:
    """`as_entry` puts the first word in capitals, as the title is then the main entry."""
    titles = [title for title in level.titles if not title.variant] or level.titles[:1]
    if not titles:
        titles, as_entry = [Title(_("[Untitled]"), current_language())], False
    first = _title(titles[0], gmd, as_entry=as_entry)
    run = joined(" = ", [first, *map(_title, titles[1:])])
    return joined(" / ", [run, _responsibility(level, thai=has_thai(titles[0].value))])


def _designation(record: Record) -> str:
    if record.gmd:
        return record.gmd.strip("[] ")
    if record.kind == "project":
        return _("research project")
    return _(_DESIGNATIONS[record.material]) if record.material else ""


def _title(title: Title, gmd: str = "", *, as_entry: bool = False) -> Run:
    value = _capitalised(title) if as_entry else title.value
    proper, *others = (piece(part, title.language) for part in _SUBTITLE.split(value, maxsplit=1))
    if title.translated:
        whole = [Text("["), *joined(" : ", [proper, *others]), Text("]")]
        return joined(" ", [whole, _enclosed("[]", piece(gmd))])
    return joined(" : ", [joined(" ", [proper, _enclosed("[]", piece(gmd))]), *others])


def _capitalised(title: Title) -> str:
    """An article is capitalised together with the word that files."""
    end = title.value.find(" ", nonfiling_length(title) + 1)
    end = len(title.value) if end < 0 else end
    return title.value[:end].upper() + title.value[end:]


def _responsibility(level: Level, *, thai: bool) -> Run:
    """As transcribed, or else made from the names: one statement for each function."""
    if level.responsibility:
        return piece(level.responsibility)
    functions: dict[str, list[str]] = {}
    for person in level.people:
        if name := (thai and person.name_th) or person.any_name:
            role = "" if person.role in _UNNAMED_ROLES else person.role
            functions.setdefault(role, []).append(name)
    statements = [_names_statement(role, names, direct_order) for role, names in functions.items()]
    # Beside personal authors a body is their affiliation or sponsor, and is only traced.
    if not statements:
        bodies = [(thai and body.name_th) or body.any_name for body in level.bodies]
        statements = [_names_statement("", bodies, str)]
    return joined(" ; ", statements)


def _names_statement(role: str, names: list[str], form: Callable[[str], str]) -> Run:
    if len(names) > MOST_AUTHORS or any(map(ET_AL.search, names)):
        run = [*piece(form(names[0])), Text(" ... [et al.]")]
    else:
        run = joined(", ", (piece(form(name)) for name in names))
    if not role:
        return run
    label = code_label("role", role, current_language()).lower()
    return joined(", ", [piece(label, current_language()), run])


# Areas 2 to 8 of a publication, and the host of an analytic.

_NUMBER_LABELS = {"isbn": "ISBN", "issn": "ISSN", "doi": "DOI"}
_NOTED_NUMBERS = {"report": N_("Report no."), "ipc": N_("IPC")}
_BARE_NUMBER = re.compile(r"\d[\d\s,/–-]*")
_RATIO = re.compile(r"\[?(?:ca\. ?)?1 ?:")
_ROUND_BRACKETS = re.compile(r"\(([^()]*)\)")


def description(record: Record, *, title_entry: bool) -> list[Run]:
    """The paragraphs above the notes. `title_entry` if the title is the main entry."""
    title = _title_area(record.work, _designation(record), as_entry=title_entry)
    if record.kind == "project":
        return _project_description(record, title)
    work, language = record.work, _language(record)
    head = [title, _forms(work.edition, language), _special_area(record)]
    if is_analytic(record) and (record.host or record.serial):
        found = [_areas(*head, _extent(work, language)), _host(record, language)]
    else:
        physical = _areas(_extent(work, language), _series(record, language))
        found = [_areas(*head, _imprint(record, work, language)), physical]
    return [_sentence(run) for run in found if run]


def notes(record: Record) -> list[Run]:
    if record.kind == "project":
        return _project_notes(record)
    language, found = _language(record), []
    for level in record.all_levels:
        if level.conference and not level.conference.main:
            found.append(piece(conference_heading(level.conference, language)))
        found.append(piece(level.degree))
        found += (piece(note.value, note.language) for note in level.notes)
        found.append(piece(level.summary_statement))
    found += (
        joined(" ", [words(_(_NOTED_NUMBERS[number.type])), piece(number.value)])
        for number in record.numbers
        if number.type in _NOTED_NUMBERS
    )
    unique = {plain(run): run for run in found if run}
    return [*map(_sentence, unique.values()), *_standard_numbers(record)]


def _special_area(record: Record) -> Run:
    """A map's ratio is preceded by the word for scale."""
    bare = record.material == "map" and _RATIO.match(record.special_area)
    return joined(" ", [words(_("Scale")) if bare else [], piece(record.special_area)])


def _standard_numbers(record: Record) -> list[Run]:
    """The ISSN of a journal or series stands with its title."""
    return [
        piece(f"{_NUMBER_LABELS[number.type]} {number.value}")
        for number in record.numbers
        if number.type in _NUMBER_LABELS and not (number.type == "issn" and _series_title(record))
    ]


def _host(record: Record, language: str) -> Run:
    if record.host:
        host = record.host
        edition, extent = _forms(host.edition, language), _extent(host, language)
        imprint = _imprint(record, host, language)
        run = _areas(_title_area(host), edition, imprint, extent, _series(record, language))
    else:
        serial = record.serial or Level()
        date = _enclosed("()", _dates(record, serial, language))
        run = _areas(_series_title(record), joined(" ", [_extent(serial, language), date]))
    return joined(" ", [words(_("In:")), run]) if run else []


def _series(record: Record, language: str) -> Run:
    if record.serial is None:
        return []
    run = joined(" ; ", [_series_title(record), _extent(record.serial, language)])
    return [Text("("), *run, Text(")")] if run else []


def _series_title(record: Record) -> Run:
    if record.serial is None or not record.serial.titles:
        return []
    issns = [piece(f"ISSN {number.value}") for number in record.numbers if number.type == "issn"]
    return joined(", ", [_title_area(record.serial), *issns])


def _imprint(record: Record, level: Level, language: str) -> Run:
    """The manual gives unpublished matter no [s.l.] or [s.n.]."""
    published = not ({"U", "V"} & set(record.forms) or record.type == "I")
    place = _statement(" ; ", in_language(level.places, language))
    publisher = _statement(" : ", in_language(level.publishers, language))
    if published:
        place, publisher = place or piece("[s.l.]"), publisher or piece("[s.n.]")
    date = _dates(record, level, language) or piece("[s.a.]")
    return joined(", ", [joined(" : ", [place, publisher]), date])


def _dates(record: Record, level: Level, language: str) -> Run:
    """AGRIS keeps a date at one level only, and that of a serial in round brackets."""
    dates = next((one.dates for one in (level, *record.all_levels) if one.dates), [])
    for date in in_language(dates, language):
        bracketed = _ROUND_BRACKETS.fullmatch(date.value.strip())
        return piece(bracketed[1] if bracketed else date.value, date.language)
    return piece(str(record.year or ""))


def _extent(level: Level, language: str) -> Run:
    if level.collation:
        return _forms(level.collation, language)
    volume = _labelled("v.", level.volume)
    issue = f"({level.issue})" if volume and level.issue else _labelled("no.", level.issue)
    return piece(f"{volume}{issue} {_labelled('p.', level.pages)}")


def _labelled(label: str, number: str) -> str:
    return f"{label} {number}" if _BARE_NUMBER.fullmatch(number) else number


def _forms(texts: list[Text], language: str) -> Run:
    return _statement(", ", in_language(texts, language))


def _language(record: Record) -> str:
    """Where a Thai record has a statement twice, the card follows the title."""
    return "th" if has_thai_title(record) else ""


# A project: its institution and dates stand where an imprint would.


def _project_description(record: Record, title: Run) -> list[Run]:
    project, thai = record.project or Project(), has_thai_title(record)
    bodies = (piece((thai and body.name_th) or body.name) for body in record.work.bodies)
    imprint = joined(", ", [joined(" ; ", bodies), piece(_years(record, project))])
    status = code_label("status", project_status(record) or "", current_language())
    return [_sentence(_areas(title, imprint)), _sentence(_areas(words(status), _duration(project)))]


def _project_notes(record: Record) -> list[Run]:
    project = record.project or Project()
    language = record.work.titles[0].language if record.work.titles else ""
    objectives = sorted(record.abstracts, key=lambda text: text.language != language)[:1]
    labelled = [
        *((_("Objectives:"), piece(text.value, text.language)) for text in objectives),
        *((_("Address:"), piece(body.address)) for body in record.work.bodies),
        (_("Funded by:"), piece(project.funder)),
    ]
    found = [joined(" ", [words(label), run]) for label, run in labelled if run]
    found += (piece(note.value, note.language) for note in record.work.notes)
    found += map(piece, project.publications)
    numbers = (one.value for one in record.numbers if one.type == "caris" and not one.former)
    return [*(_sentence(run) for run in found if run), *(piece(f"CARIS {n}") for n in numbers)]


def _years(record: Record, project: Project) -> str:
    """Left open until the project is known to be over, as for a serial."""
    if record.year is None:
        return ""
    start = f"{record.year}{'?' if record.year_uncertain else ''}"
    if not project.completed:
        return f"{start}-"
    return start if record.last_year in (None, record.year) else f"{start}-{record.last_year}"


def _duration(project: Project) -> Run:
    if project.months.upper() == "XX":
        return words(_("Over 99 months"))
    if not project.months.isdecimal() or len(project.months) > 4:
        return []
    months = int(project.months)
    return words(ngettext("%(num)s month", "%(num)s months", months) % {"num": months})
