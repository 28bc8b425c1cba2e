"""Statements as book catalogues transcribe them: punctuation, dates and standard numbers."""

import re

from analyzers.dates import parse_date
from analyzers.language import language_of
from analyzers.languages.thai.spelling import has_thai
from indexer.model import Descriptor, Number, Person, Record, Text, Title
from indexer.model.codes import language_code
from indexer.model.numbers import DOI_RESOLVER
from indexer.model.record import Material

_DESIGNATIONS: dict[Material, str] = {
    "map": r"\bmaps?\b|\bpeta\b|[ck]artogra|globe|แผนที่",
    "video": r"video|motion picture|\bfilm\b|\bdvd\b|\bvcd\b|วีดิทัศน์",
    "sound": r"sound|audio|suara|kaset|เสียง",
    "computer": r"[ck]omputer|ele[ck]troni|cd-?rom|software|คอมพิวเตอร์|อิเล็กทรอนิกส์",
    "graphic": r"graphic|grafis|picture|gambar|photo|foto|slide|poster|ภาพ",
    "music": r"musi[ck]|partitur",
}
# A full stop after an initial, an ellipsis or one of these belongs to the text.
_ABBREVIATED = re.compile(
    r"(?:\.\.|(?<![^\s.\-\[(,])[^\W\d_][\u0300-\u036f]*"
    r"|(?<![^\s.])[\u0e01-\u0e4e]{1,3}"
    r"|, (?:Ala|Ariz|Ark|Calif|Colo|Conn|Del|Eng|Fla|Ga|Ind|Kan|Ky|La|Mass|Md|Me|Mich|Minn|Miss|Mo"
    r"|Mont|Neb|Nev|Okla|Ont|Ore?|Pa|Qld|Tenn|Tex|Va|Vic|Vt|Wash|Wis|Wyo)"
    r"|\b(?i:al|bros|cet|cm|co|col|comp|corp|dept|dkk|dll|dr|eds?|etc|hal|hlm|ill|illus|ilus|in|inc"
    r"|jil|jr|ltd|min|mm|mnt|no|pp|pub|rev|spp?|sr|st|univ|vols?|ports?|facsims?|diagrs?))\.$"
)
_ISBN = re.compile(r"(?<![\dX])(?:\d[ \-–.]?){9}(?:(?:\d[ \-–.]?){3}\d|[\dX])(?![\dX])", re.I)
_ISSN = re.compile(r"\d{4}[ \-–]?\d{3}[\dX]", re.I)
_LABEL = re.compile(r"^\s*(?:[ep]-?)?IS[BS]N(?:-1[03])?[\s:.]*", re.I)
_QUALIFIER = re.compile(r"\s*\(.*")
_DOI = re.compile(rf"^(?:{DOI_RESOLVER}|doi:\s*)", re.I)


def trimmed(text: str) -> str:
    """Without the mark that introduces the next element. Cards supply their own."""
    return " ".join(text.split()).rstrip(" /:;=,+").removesuffix(" --")


def bare(text: str) -> str:
    """Also without the full stop that closes an area."""
    text = trimmed(text)
    if text.endswith(".") and not _ABBREVIATED.search(text[-12:]):
        return trimmed(text[:-1])
    return text


def term_language(text: str) -> str:
    """The language of a name or term. Only Thai is told apart, since it has fields of its own."""
    return "th" if has_thai(text) else ""


def statement(value: str) -> list[Text]:
    """A place, publisher or the like; none if the value is empty."""
    return [Text(value, term_language(value))] if value else []


def declared_language(code: str) -> str:
    """The language that a coded field names; none for its blanks and fill characters."""
    code = code.strip(" .|#")
    return language_code(code) if code.isalpha() and code not in ("bbb", "mul") else ""


def set_years(record: Record, date: str) -> bool:
    """Whether the date could be read, or rightly has no year."""
    years = parse_date(date, record.languages[0] if record.languages else "")
    record.year, record.last_year = years.first, years.last
    record.year_uncertain = years.uncertain
    return not years.slip


def set_date(record: Record, date: str) -> bool:
    """As `set_years`, and the date becomes the work's date of publication."""
    record.work.dates = statement(date)
    return set_years(record, date)


def title_proper(record: Record, text: str) -> list[Title]:
    """In the record's first language, so that must have been read. None if the text is empty."""
    return [Title(text, language_of(text, next(iter(record.work.languages), "")))] if text else []


def parse_heading(text: str) -> Descriptor:
    label, *subdivisions = re.split(r"\s*--\s*|\s+-\s+", text)
    return Descriptor(label, type="heading", subdivisions=subdivisions)


def shared_out(people: list[Person], values: list[str]) -> list[tuple[Person, str]]:
    """One each when there are as many values as people; otherwise all go to the first."""
    owners = people if len(values) == len(people) else people[:1] * len(values)
    return [(person, value) for person, value in zip(owners, values, strict=True) if value]


def standard_number(text: str, serial: bool = False) -> list[Number]:
    """An ISBN or ISSN, without its label or a qualifier such as "(pbk.)"."""
    value = bare(_QUALIFIER.sub("", _LABEL.sub("", text)))
    if not any(char.isdigit() for char in value):
        return []
    if serial or _ISSN.fullmatch(value):
        return [Number("issn", value)]
    found = _ISBN.match(value)
    if found and not any(char.isdigit() for char in value[found.end() :]):
        value = found[0]
    return [Number("isbn", value)]


def doi_number(text: str) -> list[Number]:
    value = _DOI.sub("", text.strip())
    return [Number("doi", value)] if value else []


def material_of(designation: str) -> Material:
    """The kind of material that a general material designation names."""
    found = (kind for kind, words in _DESIGNATIONS.items() if re.search(words, designation, re.I))
    return next(found, "")


def is_standard(text: str) -> bool:
    """Whether the text has the form of an ISBN or ISSN."""
    value = _LABEL.sub("", text).strip()
    return bool(_ISBN.fullmatch(value) or _ISSN.fullmatch(value))
