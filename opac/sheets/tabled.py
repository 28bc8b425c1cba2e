"""Sheets drawn from a scheme table: AGRIS, the Thai centre's, CARIS, and a library's own."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace as changed
from datetime import date
from functools import cache
from typing import Any

from msgspec.structs import replace

from indexer.common.i18n import _, current_language
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.schemes.scheme_file import BUILT_IN, Table, built_in, read_tagged
from indexer.intake.schemes.worksheet import Rule, subfields
from indexer.intake.validation import Finding, findings
from indexer.model import Field, Record
from indexer.model.codes import code_label, codes_of
from indexer.model.entries import Item
from indexer.vocabulary import Thesaurus
from opac.formats.export import facts
from opac.formats.export.isis_fields import agrin_fields, caris_fields
from opac.formats.export.job import ExportJob
from opac.sheets.sheet import Box, Part, Row, Sheet, Values, sheet_data, worded

# The desk's own buttons do what these tags tell a load.
_NOT_TYPED = (
    "",
    "ignore",
    "status",
    "project_status",
    "checked",
    "affected",
    "switch",
    "descriptor_codes",
)
_ALWAYS = ("url", "doi", "call_number")  # added to a table that has no tag for them
_TEAM_SHOWN = 3  # co-workers
_THAI_AUTHOR = "nxaym"


class TabledSheet(Sheet):
    """`keys` renames the tags of the built-in scheme in which records are written for it."""

    def __init__(
        self,
        name: str,
        title: str,
        table: Table,
        sequence: str = "",
        keys: dict[str, str] | None = None,
    ) -> None:
        held = {one.to for rule in table.tags.values() for one in rule.with_subfields()}
        more = {to: Rule(to, tag=to) for to in _ALWAYS if to not in held}
        self.name, self.title, self.kind, self.sequence = name, title, table.kind, sequence
        self._table, self._keys = replace(table, tags=table.tags | more), keys or {}
        rules = [r for r in self._table.tags.values() if r.to not in _NOT_TYPED or r.subfields]
        rules.sort(key=lambda rule: _place(rule, table))
        self.boxes = list(_with_later_ones_folded([self._box(rule) for rule in rules]))

    def defaults(self) -> Values:
        usual = {"type": "J", "levels": "AS", "exchange_language": "En"}
        usual["reported"] = f"{date.today():%Y%m}"
        return {box.key: [{"": usual[box.element]}] for box in self.boxes if box.element in usual}

    def boxed(self, record: Record, thesaurus: Thesaurus) -> Values:
        values: dict[str, list[Row]] = {}
        parted = {box.key for box in self.boxes if box.parts[0].code}
        for field in self._fields_of(record, thesaurus):
            row = dict(subfields(field.value)) if field.tag in parted else {"": field.value}
            values.setdefault(field.tag, []).append(row)
        return values

    def items(self, values: Values) -> Iterable[Item]:
        fields = [Field(key, _value(row)) for key, rows in values.items() for row in rows]
        return read_tagged(self._table, TaggedRecord("", fields))

    def findings(self, record: Record, thesaurus: Thesaurus) -> list[Finding]:
        return findings(record, thesaurus, current_language(), self._table)

    def _fields_of(self, record: Record, thesaurus: Thesaurus) -> Iterator[Field]:
        table, job = self._table, ExportJob(thesaurus)
        own = table.name not in BUILT_IN and not table.extends
        if own and record.scheme == table.name and record.source and not record.edited:
            yield from record.source
            return
        scheme = (
            "caris" if table.kind == "project" else "thai" if table.rules == "thai" else "agrin"
        )
        fields = (
            caris_fields(record, job) if scheme == "caris" else agrin_fields(record, scheme, job)
        )
        if scheme == "thai" and (serial := record.serial):  # it has boxes for the parts of 470
            numbering = {"471": serial.volume, "472": serial.issue, "473": serial.pages}
            if not serial.collation:
                fields = [one for one in fields if one.tag != "470"]
                fields += (Field(tag, value) for tag, value in numbering.items())
        if own:
            yield from _in_own_tags(table, built_in(scheme), fields, record)
        else:
            yield from (Field(self._keys.get(one.tag, one.tag), one.value) for one in fields)
        more = {
            "url": record.urls,
            "doi": facts.numbers(record, "doi"),
            "call_number": record.call_numbers,
        }
        yield from (Field(to, value) for to in _ALWAYS for value in more[to])

    def _box(self, rule: Rule) -> Box:
        element = rule.to or next(one.to for one in rule.subfields.values())
        about = _about(element, self._table)
        label = worded(about.get("serial_label" if rule.level == "S" else "", about["label"]))
        if rule.language and not rule.language_from:
            label += f" ({code_label('language', rule.language, current_language())})"
        elif rule.language_from and self.kind == "project":
            label += f" ({_('English') if rule.language else _('working language')})"
        section = about.get("section", "description")
        if section == "description" and (rule.level or self._table.name in BUILT_IN):
            section = rule.level or section
        parts, repeats = [_part(rule, about)], bool(about.get("repeats"))
        if rule.subfields:
            inner = {"_": replace(rule, subfields={})} if rule.to else {}
            inner |= {code: one for code, one in rule.subfields.items() if one.to}
            parts, repeats = [self._subfield(code, one) for code, one in inner.items()], True
        elif element == "authors" and self._table.rules == "thai":
            labels = sheet_data("elements")["thai_author"]
            lists = {"n": "author", "x": "author", "a": "institution", "y": "institution"}
            parts = [Part(c, worded(labels[c]), completes=lists.get(c, "")) for c in _THAI_AUTHOR]
            about, repeats = {**about, "help": labels["help"]}, True
        rare = about.get("rare", False) or rule.language in ("fr", "es")
        tag = "" if rule.tag in _ALWAYS else rule.tag.lstrip("AMS").partition("-")[0]
        return Box(
            rule.tag,
            tag,
            element,
            label,
            worded(about.get("help", ())),
            section,
            parts,
            repeats,
            rare,
        )

    def _subfield(self, code: str, rule: Rule) -> Part:
        about = _about(rule.to, self._table)
        return _part(rule, about)._replace(code=code, label=worded(about["label"]))


@cache
def agris_table() -> tuple[Table, dict[str, str]]:
    """AGRIN's tags under the input sheet's numbers. A level's letter keeps them apart: A100."""
    agrin, sheet = built_in("agrin"), built_in("agris-sheet")
    same = {
        "type": "type_levels_forms",
        "levels": "type_levels_forms",
        "forms": "type_levels_forms",
    }
    same["issn"] = "standard_number"
    keys: dict[str, str] = {}
    used: Counter[str] = Counter()
    for tag, rule in agrin.tags.items():
        alike = [one for one in sheet.tags.values() if one.to == same.get(rule.to, rule.to)]
        alike.sort(
            key=lambda one: (
                (one.level == "S") != (rule.level == "S"),
                one.language != rule.language,
            )
        )
        if alike:
            used[key := rule.level + alike[0].tag] += 1
            keys[tag] = key if used[key] == 1 else f"{key}-{used[key]}"
    tags = {
        key: replace(
            agrin.tags[tag], tag=key, language_from=keys.get(agrin.tags[tag].language_from, "")
        )
        for tag, key in keys.items()
    }
    return replace(sheet, tags=tags), keys


def _about(element: str, table: Table) -> dict[str, Any]:
    elements = sheet_data("elements")
    about = elements.get(element) or {"label": [element.replace("_", " ").capitalize()] * 3}
    about = elements[about["as"]] if "as" in about else about
    return {**about, **about.get(table.kind, {})}


def _part(rule: Rule, about: dict[str, Any]) -> Part:
    table = about.get("choices", "")
    labels = ((code, code_label(table, code, current_language())) for code in codes_of(table))
    listed = about.get("list", False)
    return Part(
        choices=[pair for pair in labels if pair[0] != "A"] if table else (),
        several=table == "form",
        long=about.get("long", False),
        completes="journal"
        if (rule.to, rule.level) == ("title", "S")
        else about.get("completes", ""),
        separator=rule.split if listed else "",
        language=rule.language,
    )


def _place(rule: Rule, table: Table) -> tuple[int, int]:
    """The Thai centre's twins stand beside their tags. Any other table keeps its own order."""
    order = list(sheet_data("elements"))
    known = table.rules == "thai" and rule.to in order
    return (
        order.index(rule.to) if known else len(order) * (table.rules == "thai"),
        rule.language == "th",
    )


def _with_later_ones_folded(boxes: list[Box]) -> Iterator[Box]:
    seen: Counter[str] = Counter()
    for box in boxes:
        seen[box.element] += 1
        in_team = box.element in ("co_worker", "specialities")
        yield changed(box, rare=True) if in_team and seen["co_worker"] > _TEAM_SHOWN else box


def _value(row: Row) -> str:
    return "".join(text if code in ("", "_") else f"^{code}{text}" for code, text in row.items())


def _in_own_tags(
    table: Table, known: Table, fields: list[Field], record: Record
) -> Iterator[Field]:
    """Each value goes to the first of a library's tags that is read by the same rule."""
    letter = "A" if record.host or facts.is_article(record) else "M"
    same = {"author": "authors", "isbn": "standard_number", "journal": "title", "series": "title"}
    left = [(known.tags[field.tag], field.value) for field in fields if field.tag in known.tags]

    def take(rule: Rule) -> list[str]:
        level = "S" if rule.to in ("journal", "series") else rule.level or letter
        if rule.to == "title" and not rule.language and level == letter:
            return [record.title]
        taken = [
            pair
            for pair in left
            if pair[0].to == same.get(rule.to, rule.to)
            and (pair[0].level in ("", level) or (not rule.level and rule.to != "title"))
            and rule.language in ("", pair[0].language)
        ]
        left[:] = [pair for pair in left if pair not in taken]
        values = [value for _rule, value in taken]
        return (
            [one for value in values for one in value.split("; ")]
            if rule.to == "author"
            else values
        )

    for tag, rule in table.tags.items():
        if rule.subfields:
            row = {code: "; ".join(take(one)) for code, one in rule.subfields.items() if one.to}
            yield Field(tag, _value({code: text for code, text in row.items() if text}))
        elif rule.to:
            yield from (Field(tag, value) for value in take(rule))
