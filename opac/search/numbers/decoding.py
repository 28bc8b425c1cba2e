"""A number's parts, named for the reader."""

import re
from collections.abc import Iterator

from analyzers.dates import ERA_OFFSET
from indexer.common.i18n import N_, _, current_language
from indexer.model.codes import code_label, is_country
from indexer.model.numbers import Shape, is_valid_isbn, is_valid_issn, isbn10, shape_of

Fact = tuple[str, str]

TYPE_NAMES = {
    "trn": N_("AGRIS record number (TRN)"),
    "rn": N_("AGRIS reference number (RN)"),
    "tab": N_("TAB number"),
    "other": N_("Number in a special database"),
    "caris": N_("CARIS record number"),
    "project_code": N_("CARIS project code"),
    "agris": N_("AGRIS identifier"),
    "local": N_("Local record number"),
    "isbn": "ISBN",
    "issn": "ISSN",
    "doi": "DOI",
    "report": N_("Report or patent number"),
    "secondary": N_("Secondary number"),
    "ipc": N_("Patent classification (IPC)"),
    "barcode": N_("Barcode of a copy"),
}
_SHAPED = ("", "trn", "rn", "tab", "other", "caris", "project_code", "agris", "local")
_TRN_CENTRES = {"0": N_("the national centre")}
_TAB_CENTRES = {"00": N_("Thai National AGRIS Centre")}
_TAB_SUBTYPES = {"00": N_("books"), "01": N_("journals")}
_KASETSART_CONFERENCE = "KC"


def decode(key: str, types: list[str]) -> list[Fact]:
    """`types` are those that records give the number; with none, its shape must tell."""
    type_ = types[0] if types else ""
    shape = shape_of(key) if type_ in _SHAPED else None
    if shape and shape.type == "other" and type_ not in ("", "other"):
        shape = None
    type_ = type_ or (shape.type if shape else _standard_type(key))
    names = [_(TYPE_NAMES[one]) for one in types or [type_] if one]
    if shape and shape.type == "trn" and not types:
        names = [_("AGRIS or CARIS record number")]
    facts = [(_("Kind of number"), "; ".join(names))] if names else []
    return [*facts, *(_parts(shape) if shape else _standard(key, type_))]


def _standard_type(key: str) -> str:
    if re.fullmatch(r"97[89]\d{10}", key):
        return "isbn"
    return "issn" if is_valid_issn(key) else ""


def _parts(shape: Shape) -> Iterator[Fact]:
    if shape.type in ("trn", "project_code"):
        name = code_label("country", shape.prefix, current_language())
        yield _("Country"), f"{name} ({shape.prefix})" if is_country(shape.prefix) else shape.prefix
    else:
        yield _("Database"), shape.prefix
    if shape.year:
        yield _year(shape)
    yield from _centre(shape)
    yield _("Serial number"), str(int(shape.serial))


def _year(shape: Shape) -> Fact:
    if shape.type != "other":
        year = int(shape.year) - (ERA_OFFSET if shape.type == "tab" else 0)
        return _("Year of entry"), _both_eras(year)
    if shape.prefix == _KASETSART_CONFERENCE:
        return _("Conference number"), str(int(shape.year))
    # The manual lets each database choose between a Buddhist year and a code of its own.
    as_year = _both_eras(2500 + int(shape.year) - ERA_OFFSET)
    return _("Year or code"), _("%(code)s; as a year, %(year)s", code=shape.year, year=as_year)


def _both_eras(year: int) -> str:
    return _("%(common)s (B.E. %(buddhist)s)", common=year, buddhist=year + ERA_OFFSET)


def _centre(shape: Shape) -> Iterator[Fact]:
    centre = shape.centre
    if shape.type == "project_code":
        yield (
            _("Institution code"),
            " ".join(centre[at : at + 2] for at in range(0, len(centre), 2)),
        )
    elif shape.type == "tab":
        thai = shape.prefix == "TAB" and centre[:2] == "00"
        yield _("Centre"), _named(centre[:2], _TAB_CENTRES if thai else {})
        yield _("Sub-centre or type"), _named(centre[2:], _TAB_SUBTYPES if thai else {})
    elif centre:
        yield _("Centre"), _named(centre, _TRN_CENTRES)


def _named(code: str, names: dict[str, str]) -> str:
    return f"{code} ({_(names[code])})" if code in names else code


def _standard(key: str, type_: str) -> Iterator[Fact]:
    if type_ not in ("isbn", "issn"):
        return
    valid = is_valid_isbn(key) if type_ == "isbn" else is_valid_issn(key)
    if valid and type_ == "isbn":
        yield "ISBN-13", key
        if short := isbn10(key):
            yield "ISBN-10", short
    yield _("Check digit"), _("Correct") if valid else _("Wrong: a digit may be mistyped")
