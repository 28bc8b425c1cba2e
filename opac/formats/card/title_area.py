"""Area 1: title, general material designation and statement of responsibility."""

import re
from collections.abc import Callable

from analyzers.names import ET_AL
from indexer.codes import code_label
from indexer.headings.entry import MOST_AUTHORS
from indexer.headings.persons import direct_order, is_thai
from indexer.headings.titles import nonfiling_length
from indexer.model import Level, Record, Text, Title
from opac.formats.card.punctuation import Run, enclosed, joined, piece
from opac.i18n import N_, _, current_language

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


def title_area(level: Level, gmd: str = "", *, as_entry: bool = False) -> Run:
    """`as_entry` puts the first word in capitals, as the title is then the main entry."""
    titles = [title for title in level.titles if not title.variant] or level.titles[:1]
    if not titles:
        titles, as_entry = [Title(_("[Untitled]"), current_language())], False
    first = _title(titles[0], gmd, as_entry=as_entry)
    run = joined(" = ", [first, *map(_title, titles[1:])])
    return joined(" / ", [run, _responsibility(level, thai=is_thai(titles[0].value))])


def designation(record: Record) -> str:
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
        return joined(" ", [whole, enclosed("[]", piece(gmd))])
    return joined(" : ", [joined(" ", [proper, enclosed("[]", piece(gmd))]), *others])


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
        if name := (thai and person.name_th) or person.name or person.name_th:
            role = "" if person.role in _UNNAMED_ROLES else person.role
            functions.setdefault(role, []).append(name)
    statements = [_statement(role, names, direct_order) for role, names in functions.items()]
    # Beside personal authors a body is their affiliation or sponsor, and is only traced.
    if not statements:
        bodies = [(thai and body.name_th) or body.name or body.name_th for body in level.bodies]
        statements = [_statement("", bodies, str)]
    return joined(" ; ", statements)


def _statement(role: str, names: list[str], form: Callable[[str], str]) -> Run:
    if len(names) > MOST_AUTHORS or any(map(ET_AL.search, names)):
        run = [*piece(form(names[0])), Text(" ... [et al.]")]
    else:
        run = joined(", ", (piece(form(name)) for name in names))
    if not role:
        return run
    label = code_label("role", role, current_language()).lower()
    return joined(", ", [piece(label, current_language()), run])
