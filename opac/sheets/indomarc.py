"""The INDOMARC sheet, for books and for maps, recordings and computer files."""

import re
from collections.abc import Iterable
from typing import Any

from indexer.common.i18n import _, current_language
from indexer.intake.containers.marc import LEADER, DataField, data_field
from indexer.intake.schemes import isbd
from indexer.intake.schemes.marc.mapping import MATERIALS, marc_items
from indexer.intake.validation import Finding, findings
from indexer.model import Field, Record
from indexer.model.codes import code_label, codes_of, marc_language
from indexer.model.entries import Item
from indexer.vocabulary import Thesaurus
from opac.formats.export.job import ExportJob
from opac.formats.export.marc_fields import standard_fields
from opac.sheets.sheet import Box, Part, Row, Sheet, Values, sheet_data, worded

_MATERIAL = "material"
_AS_EXPORTED = {"264": "260"}
_COLLATION = re.compile(r"(?P<a>.+?)(?: : (?P<b>.+?))?(?: ; (?P<c>.+?))?(?: \+ (?P<e>.+))?")
_FROM_THE_MODEL = ("041", "090")


class IndomarcSheet(Sheet):
    name = "indomarc"

    def __init__(self) -> None:
        self.title = _("INDOMARC: books and non-book materials")
        materials = [
            (code, code_label("material", code, current_language()))
            for code in codes_of("material")
        ]
        about = sheet_data("indomarc")
        self.boxes = [
            Box(
                key=tag,
                tag="" if tag == _MATERIAL else tag,
                element=box.get("element", ""),
                label=worded(box["label"]),
                help=worded(box.get("help", ())),
                section=box["section"],
                parts=[Part(choices=materials)] if tag == _MATERIAL else _parts(box),
                repeats=box.get("repeats", False),
                rare=box.get("rare", False),
            )
            for tag, box in about.items()
        ]

    def boxed(self, record: Record, thesaurus: Thesaurus) -> Values:
        values: dict[str, list[Row]] = {
            _MATERIAL: [{"": record.material}],
            "041": [{"a": "; ".join(map(marc_language, record.languages))}],
            "090": [{"a": number} for number in record.call_numbers],
        }
        parallel = []
        for field in map(DataField.of, standard_fields(record, ExportJob(thesaurus))[1:]):
            tag = _AS_EXPORTED.get(field.tag, field.tag)
            row = {
                code: "; ".join(_bare(tag, t) for t in field.all(code))
                for code, _ in field.subfields
            }
            if tag == "242" or tag + field.indicators == "24631":
                parallel.append(row.get("a", ""))
            elif tag not in _FROM_THE_MODEL:
                values.setdefault(tag, []).append(row)
        for collation in values.get("300", ()):
            if set(collation) == {"a"} and (parts := _COLLATION.fullmatch(collation["a"])):
                collation |= parts.groupdict("")
        for title in values.get("245", ()):
            title |= {"l": " = ".join(parallel), "h": title.get("h", "").strip("[]")}
        return values

    def items(self, values: Values) -> Iterable[Item]:
        material = values.get(_MATERIAL, [{}])[0].get("", "")
        letter = next((letter for letter, name in MATERIALS.items() if name == material), "a")
        fields = [Field(LEADER, f"00000n{letter}{'a' if '773' in values else 'm'} a2200000 a 4500")]
        for tag, rows in sorted(values.items()):
            if tag != _MATERIAL:
                indicators = sheet_data("indomarc")[tag].get("indicators", "")
                fields += (data_field(tag, indicators, _subfields(tag, row)) for row in rows)
        return marc_items(fields, "")

    def findings(self, record: Record, thesaurus: Thesaurus) -> list[Finding]:
        return findings(record, thesaurus, current_language())


def _parts(box: dict[str, Any]) -> list[Part]:
    labels = box.get("parts") or {box.get("code", "a"): ()}
    first = Part(long=box.get("long", False), completes=box.get("completes", ""))
    return [
        (Part() if at else first)._replace(code=code, label=worded(label))
        for at, (code, label) in enumerate(labels.items())
    ]


def _bare(tag: str, text: str) -> str:
    """The card adds its own punctuation."""
    if tag.startswith("5") or tag == "856":
        return text
    return isbd.bare(text) if tag[0] == "6" or tag in ("245", "260") else isbd.trimmed(text)


def _subfields(tag: str, row: Row) -> list[tuple[str, str]]:
    lists = {"245l": " = ", "260a": "; ", "260b": "; ", "650x": "; ", "650z": "; "}
    pairs = []
    for code, text in row.items():
        if tag + code == "245h":
            text = f"[{text.strip('[]')}]"
        pairs += [(code, one) for one in text.split(lists.get(tag + code, "\x1f"))]
    return pairs
