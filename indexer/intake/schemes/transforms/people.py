"""Personal and corporate authors."""

from functools import partial

from analyzers.languages.thai.spelling import has_thai
from analyzers.names import Name, is_body, parse_name, role_of
from indexer.intake.schemes.transforms.registry import TRANSFORMS, transform
from indexer.intake.schemes.worksheet import Rule, Worksheet, closing, split_list, subfields
from indexer.model import Body, Person, Text


@transform
def authors(sheet: Worksheet, rule: Rule, value: str) -> None:
    """`Soenardi, D.; Mariska, I. (affiliation)`, or one author in the Thai centre's subfields."""
    if "^" in value or "\x1f" in value or value[0] == "$":
        people = _from_subfields(sheet, rule, value)
    else:
        people = _from_list(split_list(value, rule.split))
    add_people(sheet, rule, people)


@transform
def author(sheet: Worksheet, rule: Rule, value: str) -> None:
    """One author a field, whatever punctuation it holds."""
    add_people(sheet, rule, _from_list([value]))


def _with_role(role: str, sheet: Worksheet, rule: Rule, value: str) -> None:
    people = _from_list(split_list(value, rule.split))
    for person in people:
        person.role = person.role or role
    add_people(sheet, rule, people)


TRANSFORMS.update(
    editors=partial(_with_role, "editor"), contributors=partial(_with_role, "contributor")
)


def add_people(sheet: Worksheet, rule: Rule, people: list[Person]) -> None:
    named = [one for one in people if one.affiliations or parse_name(one.name) != Name("")]
    sheet.level(rule).people += named
    sheet.named_in.setdefault(rule.tag, []).extend(named)


def _from_list(entries: list[str]) -> list[Person]:
    people: list[Person] = []
    for entry in entries:
        person, shared_role = _person(entry)
        if not person.name and people:  # an affiliation set off by its own semicolon
            people[-1].affiliations += person.affiliations
            people[-1].role = people[-1].role or person.role
        else:
            people.append(person)
        # "(eds.)" stands once, after the last of the editors.
        for earlier in reversed(people[:-1]) if shared_role else ():
            if earlier.role:
                break
            earlier.role = person.role
    return people


def _person(entry: str) -> tuple[Person, bool]:
    """On an input sheet, brackets after a name hold a role or an affiliation."""
    if "(" not in entry or (not entry.startswith("(") and is_body(entry)):
        return Person(entry), False
    person, shared_role = Person(""), False
    name = ""
    while (start := entry.find("(")) >= 0 and len(person.affiliations) < 20:
        end = closing(entry, start, "()")
        inner = entry[start + 1 : end if end > 0 else None].strip()
        name, entry = name + entry[:start], entry[end + 1 :] if end > 0 else ""
        if role := role_of(inner):
            person.role, shared_role = role, role_of(inner.rstrip(".")[:-1]) == role
        elif dates := parse_name(f"Name ({inner})").dates:
            person.dates = dates
        elif inner:
            person.affiliations.append(Text(inner))
    name += entry if entry.strip(" .,") else ""
    person.name = " ".join(name.split()).strip(" ,")
    return person, shared_role


def _from_subfields(sheet: Worksheet, rule: Rule, value: str) -> list[Person]:
    people = [Person("")]
    for code, text in subfields(value):
        person = people[-1]
        if code in "_n":
            found = _from_list(split_list(text))
            if found and not person.name:
                found[0].name_th, found[0].role = person.name_th, found[0].role or person.role
                found[0].affiliations += person.affiliations
                found[0].email = people.pop().email
            people += found
        elif code == "x":
            if person.name_th:
                people.append(person := Person(""))
            thai = parse_name(text)
            person.name_th, person.role = thai.written, thai.role or person.role
            person.affiliations += map(Text, thai.affiliations)
        elif code in "ay":
            person.affiliations.append(Text(text.strip(" ;"), "th" if code == "y" else ""))
        elif code == "m":
            person.email = text.strip(" ;")
        else:
            sheet.leave(rule.tag, f"^{code}{text}")
    for person in people:
        if not parse_name(person.name).written:
            person.name, person.name_th = person.name_th, ""
    return people


@transform
def affiliation(sheet: Worksheet, rule: Rule, value: str) -> None:
    if people := sheet.level(rule).people:
        people[-1].affiliations.append(Text(value, rule.language))
    else:
        bodies(sheet, rule, value)


@transform
def bodies(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.level(rule).bodies += [Body(name) for name in split_list(value, rule.split)]


@transform
def thai_bodies(sheet: Worksheet, rule: Rule, value: str) -> None:
    """The Thai names of the bodies in 110, in their order. Older records use 210 as AGRIN does."""
    if has_thai(value):
        sheet.thai_bodies += split_list(value)
    else:
        bodies(sheet, Rule(level="M"), value)
