"""Headings for people, bodies and conferences."""

from functools import cache

from analyzers.names import name_key, only_titles, parse_name
from indexer.model import Body, Conference, Person, Record
from indexer.readers.marc import DataField, code_lists
from indexer.schemes import isbd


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
        affiliations=[text for one in field.all("u") for text in isbd.statement(isbd.bare(one))],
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
        places = [text for one in field.all("u") for text in isbd.statement(isbd.bare(one))]
        record.work.people.append(Person(name, role=_role(field), affiliations=places))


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
        if one.name.startswith(latin) and not one.name_th and isbd.is_thai(thai):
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


def _role(field: DataField) -> str:
    terms = [term.strip(" .,;()").casefold() for term in field.all("e4")]
    roles = [_roles()[term] for term in terms if term in _roles()]
    role = roles[0] if roles else isbd.bare(field.first("e"))
    return "" if "author" in roles else role


@cache
def _roles() -> dict[str, str]:
    roles = code_lists()["roles"].items()
    return {name: role for role, names in roles for name in (role, *names)}
