"""MARC fields as a record: one rule a tag."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from indexer.common.i18n import N_, _
from indexer.intake.containers.marc import DataField, code_lists, is_control, with_whole_ligatures
from indexer.intake.schemes import isbd
from indexer.intake.schemes.marc import access, description, supplement
from indexer.model import Field, Number, Project, Record
from indexer.model.entries import Entry, Item, Notice, Rejection
from indexer.model.record import Material

# The leader and the coded fields: material, level, languages and dates.

PROJECT_GENRE = "Research project"
COMPLETED = "Completed research project"

MATERIALS: dict[str, Material] = {
    "e": "map", "f": "map", "j": "sound", "i": "sound", "m": "computer", "g": "video",
    "k": "graphic", "c": "music", "d": "music",
}  # fmt: skip


def _marks_project(field: DataField) -> bool:
    is_local_genre = field.tag == "655" and field.first("2") == "local"
    return is_local_genre and isbd.bare(field.first("a")) == PROJECT_GENRE


def _languages(fixed: str, fields: list[DataField]) -> list[str]:
    # In CDS/ISIS the 008 is typed by hand and often a little short, but it ends with the language.
    in_place = len(fixed) >= 40 or (len(fixed) >= 38 and fixed[35:38].isalpha())
    given = [fixed[35:38]] if in_place else re.findall("[a-z]{3}(?= |$)", fixed[30:])
    for field in fields:
        if field.tag == "041":
            given += re.findall("[a-z]{3}", " ".join(field.all("ad")).lower())
    return list(dict.fromkeys(filter(None, map(isbd.declared_language, given))))


def _project_period(record: Record, field: DataField) -> bool:
    if record.project is None:
        return description.note(record, field)
    record.project.completed = isbd.bare(field.first("a")) == COMPLETED
    record.project.start, _, record.project.end = isbd.bare(field.first("b")).partition("-")
    return True


def _project_funding(record: Record, field: DataField) -> bool:
    if record.project is None:
        return description.note(record, field)
    record.project.funder = isbd.bare(field.first("a"))
    record.numbers += [Number("project_code", code) for code in field.all("f")]
    return True


def _finish(record: Record, leader: str, fixed: str, tags: set[str]) -> None:
    """What follows from the whole record."""
    dates = [text.value for level in record.all_levels for text in level.dates]
    if dates:
        isbd.set_years(record, dates[0])
    if record.year is None and re.fullmatch(r"[12]\d{3}", fixed[7:11]):
        isbd.set_years(record, fixed[7:11])
    record.material = MATERIALS.get(leader[6]) or isbd.material_of(record.gmd)
    if record.project is not None:
        return
    if not record.levels:
        record.levels = "S" if leader[7] == "s" else "M"
    if record.serial and record.levels in ("M", "AM"):
        record.levels += "S"
    record.type = "J" if record.levels in ("AS", "S") else "B"
    if record.material in ("sound", "computer", "video", "graphic"):
        record.type = "T"
    met = any(level.conference for level in record.all_levels)
    forms = {
        "K": met or (leader[6] == "a" and len(fixed) == 40 and fixed[29] == "1"),
        "U": "502" in tags,
        "Y": record.material == "map",
    }
    record.forms = [form for form, holds in forms.items() if holds]


# The data fields.

# A rule that returns False has not used its field, which is then kept as unmapped.
Rule = Callable[[Record, DataField], bool | None]

_RULES_BY_TAGS: dict[str, Rule] = {
    "020 022": access.standard_number,
    "024 027 088": access.other_number,
    "035": access.system_number,
    "041": lambda record, field: True,
    "072": access.category,
    "100 700": access.person,
    "110 710": access.body,
    "111 711": access.conference,
    "130 210 222 240 242 246 247 730 740": description.added_title,
    "245": description.title_statement,
    "250": description.edition,
    "254 255 256": description.special_area,
    "260 264": description.imprint,
    "300": description.collation,
    "310 362": description.note,
    "440 490 800 810 811 830": description.series,
    "513": _project_period,
    "520": description.abstract,
    "536": _project_funding,
    "600 610 611 630 648 650 651 655 690 691": access.subject,
    "653": access.keywords,
    "720": access.uncontrolled,
    "773 786": description.host_item,
    "856": access.link,
    " ".join(access.ITEM_TAGS): access.copy,
}
_RULES: dict[str, Rule] = {str(tag): description.note for tag in range(500, 600)} | {
    tag: rule for tags, rule in _RULES_BY_TAGS.items() for tag in tags.split()
}
# The title comes before its variants, and a host before its conference or series.
_FIRST = {"245": 0, "773": 1, "100": 2, "110": 2, "111": 2, "440": 2, "490": 2, "880": 9}
_NOT_BIBLIOGRAPHIC = {
    "z": N_("an authority"),
    "w": N_("a classification"),
    "q": N_("a community information"),
}
_NOT_BIBLIOGRAPHIC |= dict.fromkeys("uvxy", N_("a holdings"))


def marc_items(fields: list[Field], where: str, local: str = "") -> Iterator[Item]:
    """The entry for a record whose first field is its leader."""
    leader, fields = fields[0].value, [with_whole_ligatures(field) for field in fields]
    if kind := _NOT_BIBLIOGRAPHIC.get(leader[6]):
        cause = _("it is %(kind)s record, not a bibliographic one", kind=_(kind))
        yield Rejection(where, cause, tuple(fields))
        return
    record = marc_record(fields)
    carried = [DataField.of(field) for field in fields if field.tag == supplement.TAG]
    if carried := [field for field in carried if supplement.is_supplement(field)]:
        try:
            record = supplement.supplemented(record, carried)
        except ValueError:
            yield Notice(
                where, _("its 887 fields are damaged, so only the standard fields were read")
            )
    number, agency = _control(fields, "001").strip(), _control(fields, "003").strip()
    is_library = agency and agency.lower() not in code_lists()["programs"]
    yield Entry(
        record,
        where,
        action="withdraw" if leader[5] == "d" else "put",
        keys=(f"marc:({agency}){number}",) if number and is_library else (),
        local=number or local,
    )


def marc_record(fields: list[Field]) -> Record:
    record = Record(scheme="marc", source=fields)
    data = [DataField.of(field) for field in fields[1:] if not is_control(field.tag)]
    fixed = _control(fields, "008")
    record.work.languages = _languages(fixed, data)
    if number := _control(fields, "001").strip():
        record.numbers.append(Number("local", number))
    if any(map(_marks_project, data)):
        record.kind, record.project = "project", Project()
    used = _add_call_numbers(record, data)
    for field in sorted(data, key=_precedence):
        if _apply(record, field, data):
            used.add(id(field))
    _fall_back_on_copies(record)
    _finish(record, fields[0].value, fixed, {field.tag for field in data})
    was_used = (id(field) in used for field in data)
    record.unmapped = [
        field
        for field in fields[1:]
        if not (field.tag in ("001", "008") if is_control(field.tag) else next(was_used))
    ]
    return record


def _precedence(field: DataField) -> tuple[int, int]:
    """The publisher's 264 comes before the producer's, distributor's, copyright and printer's."""
    # A printer's date is often that of a reprint, so the copyright date tells the year better.
    function = "0243".find(field.indicators[1]) if field.tag == "264" else -1
    return _FIRST.get(field.tag, 5), function


def _apply(record: Record, field: DataField, data: list[DataField]) -> bool:
    if _marks_project(field) or supplement.is_supplement(field):
        return True
    if field.tag == "880":  # another field, in its original script
        tag, occurrence = field.first("6")[:3], field.first("6")[3:6]
        twins = (one for one in data if one.tag == tag and one.first("6")[3:6] == occurrence)
        if tag[1:] in ("00", "10", "11") and tag[0] in "17" and (twin := next(twins, None)):
            return access.thai_form(record, twin, field)
        field = replace(field, tag=tag)
    rule = _RULES.get(field.tag)
    return rule is not None and rule(record, field) is not False


def _add_call_numbers(record: Record, data: list[DataField]) -> set[int]:
    for tag in access.CALL_NUMBER_TAGS:
        # 084 is INLISLite's call number, but with a $2 it is some other classification.
        found = [f for f in data if f.tag == tag and not (tag == "084" and f.all("2"))]
        if numbers := [number for number in map(access.call_number, found) if number]:
            record.call_numbers = list(dict.fromkeys(numbers))
            return set(map(id, found)) if tag.startswith("09") else set()
    return set()


def _fall_back_on_copies(record: Record) -> None:
    """Where an item stands matters more to a patron than how another library classed it."""
    shelved = [copy.call_number for copy in record.copies if copy.call_number]
    if shelved and not any(field.tag in ("090", "092", "099") for field in record.source):
        record.call_numbers = shelved[:1]


def _control(fields: list[Field], tag: str) -> str:
    return next((field.value for field in fields if field.tag == tag), "")
