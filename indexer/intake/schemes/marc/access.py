"""Access points in MARC: names, numbers, subjects, call numbers, copies and links."""

import re
from functools import cache

from analyzers.languages.thai.spelling import has_thai
from analyzers.names import name_key, only_titles, parse_name
from indexer.intake.containers.marc import DataField, code_lists
from indexer.intake.schemes import isbd
from indexer.intake.schemes.marc.description import add_numbers
from indexer.model import Body, Conference, Copy, Descriptor, Number, Person, Record, Text

# Headings for people, bodies and conferences.


def person(record: Record, field: DataField) -> None:
    name = " ".join(field.all("ab"))
    if "," not in isbd.trimmed(name):  # a forename needs its title: Charles, Prince of Wales
        titles = [
            one for one in field.all("c") if not only_titles("".join(filter(str.isalpha, one)))
        ]
        name = " ".join([*field.all("ab"), *titles])
    elif suffix := parse_name(" ".join(field.all("abc"))).suffix:
        name = name if parse_name(name).suffix else f"{isbd.trimmed(name)}, {suffix}"
    found = Person(
        isbd.bare(name),
        role=_role(field),
        heading=True,
        dates=isbd.bare(field.first("d")),
        main=field.tag == "100",
        affiliations=_affiliations(field),
        specialities=[isbd.bare(one) for one in field.all("g") if record.kind == "project"],
    )
    held = [(one.name, one.dates) for one in record.work.people]
    if found.name and (found.name, found.dates) not in held:
        record.work.people.append(found)


def uncontrolled(record: Record, field: DataField) -> None:
    """720: a name as the item gives it, which is no heading. It may be that of a body."""
    name = isbd.bare(field.first("a"))
    held = {name_key(one.name) for one in record.work.people}
    if field.indicators[:1] == "2":
        body(record, field)
    elif name and name_key(name) not in held:
        record.work.people.append(
            Person(name, role=_role(field), affiliations=_affiliations(field))
        )


def body(record: Record, field: DataField) -> None:
    name = body_name(field)
    if name and name not in (one.name for one in record.work.bodies):
        address = isbd.bare(field.first("u"))
        record.work.bodies.append(Body(name, address=address, main=field.tag == "110"))


def conference(record: Record, field: DataField) -> None:
    level = record.host or record.work
    if level.conference:
        return body(record, field)
    name, number = isbd.bare(" ".join(field.all("aeq"))), _inner(field.first("n"))
    level.conference = Conference(
        names=isbd.statement(f"{name} ({number})" if number else name),
        places=isbd.statement(_inner(field.first("c"))),
        dates=isbd.statement(_inner(field.first("d"))),
        main=field.tag == "111",
    )
    return None


def thai_form(record: Record, linked: DataField, field: DataField) -> bool:
    """Give the heading in `linked` the Thai form that its 880 holds."""
    personal = linked.tag[1:] == "00"
    latin, thai = (
        isbd.bare(one.first("a")) if personal else body_name(one) for one in (linked, field)
    )
    for one in record.work.people if personal else record.work.bodies:
        if one.name.startswith(latin) and not one.name_th and has_thai(thai):
            one.name_th = thai
            return True
    return False


def body_name(field: DataField) -> str:
    name = ""
    for code, value in field.subfields:
        if code == "t":
            break
        if code in "abcdn":
            gap = ". " if code == "b" and not name.endswith(".") else " "
            name += (gap if name else "") + value
    return isbd.bare(name)


def _inner(text: str) -> str:
    """A part of "(3rd : 1999 : Bogor (Indonesia))" without the shared brackets."""
    text = isbd.bare(text)
    if text.endswith(")") and text.count(")") > text.count("("):
        return text[:-1].strip()
    if text.startswith("(") and (text.count("(") > text.count(")") or text.endswith(")")):
        return _inner(text[1:])
    return text


def _affiliations(field: DataField) -> list[Text]:
    return [text for one in field.all("u") for text in isbd.statement(isbd.bare(one))]


def _role(field: DataField) -> str:
    terms = [term.strip(" .,;()").casefold() for term in field.all("e4")]
    roles = [_roles()[term] for term in terms if term in _roles()]
    role = roles[0] if roles else isbd.bare(field.first("e"))
    return "" if "author" in roles else role


@cache
def _roles() -> dict[str, str]:
    roles = code_lists()["roles"].items()
    return {name: role for role, names in roles for name in (role, *names)}


# How a record is found and fetched: numbers, subjects, call numbers, copies and links.

_SYSTEM_NUMBER = re.compile(r"\(([A-Z-]+)\)\s*(.+)")
_CATEGORY = re.compile(r"[A-Z]\d\d|\d{3}")
_THESAURUS_LANGUAGES = {"agrovoc": "en", "agrovocf": "fr", "agrovocs": "es"}
# Subfields of the barcode, the location and the call number, in each system's item field.
_ITEMS = {
    "852": ("p", "abc", "khim"),
    "876": ("p", "l", ""),
    "945": ("i", "l", "ab"),  # Innopac and ULibM
    "949": ("i", "ml", "a"),
    "952": ("p", "ac", "o"),  # Koha
    "999": ("i", "ml", "a"),  # Sirsi
}
ITEM_TAGS = tuple(_ITEMS)
# The library's own call number, and failing that a class number from the record's source.
CALL_NUMBER_TAGS = ("090", "099", "092", "084", "082", "050", "080", "060")


def standard_number(record: Record, field: DataField) -> bool:
    found = [n for a in field.all("a") for n in isbd.standard_number(a, field.tag == "022")]
    add_numbers(record, found)
    return bool(found)


def other_number(record: Record, field: DataField) -> bool:
    value = isbd.bare(field.first("a"))
    if field.tag == "024" and field.first("2").lower() != "doi":
        return False
    if value:
        add_numbers(
            record, isbd.doi_number(value) if field.tag == "024" else [Number("report", value)]
        )
    return bool(value)


def system_number(record: Record, field: DataField) -> bool:
    types = {prefix: kind for kind, prefix in code_lists()["system_numbers"].items()}
    known = False
    for code, value in field.subfields:
        if code in "az" and (found := _SYSTEM_NUMBER.match(value)) and found[1] in types:
            add_numbers(record, [Number(types[found[1]], found[2], former=code == "z")])
            known = True
    return known


def category(record: Record, field: DataField) -> bool:
    codes = [code for code in field.all("a") if _CATEGORY.fullmatch(code)]
    ours = field.first("2").lower().startswith(("agris", "ibic"))
    record.categories += [code for code in codes if ours and code not in record.categories]
    return ours and bool(codes)


def subject(record: Record, field: DataField) -> None:
    if field.tag in ("600", "610", "611"):
        name = body_name(field) if field.tag != "600" else isbd.bare(" ".join(field.all("abcd")))
        label = ". ".join(
            filter(None, [name.removesuffix(".") if field.all("t") else name, *field.all("t")])
        )
    else:
        label = " ".join(field.all("abnp"))
    label = isbd.bare(label)
    subdivisions = [part for part in map(isbd.bare, field.all("vxyz")) if part]
    found = Descriptor(label, type="heading", subdivisions=subdivisions)
    if (thesaurus := field.first("2").lower().rstrip(".")) in _THESAURUS_LANGUAGES:
        found.type, found.language = "agrovoc", _THESAURUS_LANGUAGES[thesaurus]
        found.uri = next((uri for uri in field.all("01") if uri.startswith("http")), "")
    if has_thai(label):
        found.language = "th"
    if (found.label or found.uri) and found not in record.descriptors:
        record.descriptors.append(found)


def keywords(record: Record, field: DataField) -> None:
    for label in filter(None, map(isbd.bare, field.all("a"))):
        record.descriptors.append(Descriptor(label, isbd.term_language(label), type="local"))


def call_number(field: DataField) -> str:
    parts = field.all("ab") if field.tag.startswith("09") else [field.first("a"), field.first("b")]
    number = " ".join(" ".join(parts).split())
    # Slashes and primes only show where a Dewey number may be cut.
    return re.sub("[/']", "", number) if field.tag == "082" else number


def copy(record: Record, field: DataField) -> bool:
    barcode, location, shelf_mark = _ITEMS[field.tag]
    places = [place for code in location for place in field.all(code) if place != "0"]
    found = Copy(field.first(barcode), ", ".join(places), " ".join(field.all(shelf_mark)))
    # A 9xx field is an item only in the systems named above, where it has a barcode.
    if found.barcode or (field.tag in ("852", "952") and found != Copy()):
        record.copies.append(found)
        return True
    return False


def link(record: Record, field: DataField) -> bool:
    urls = [url for url in field.all("u") if not url.lower().startswith("mailto:")]
    record.urls += [url for url in urls if url not in record.urls]
    if label := isbd.bare(field.first("3") or field.first("y") or field.first("z")):
        record.url_labels |= {url: label for url in urls if url != label}
    said = re.search(r"full\s?-?text|ฉบับเต็ม|teks lengkap", " ".join(field.all("3yz")), re.I)
    if urls and (said or (field.indicators[1] in "01" and not field.all("3"))):
        record.full_text = True
    return bool(urls)
