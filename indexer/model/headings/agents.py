"""A record's people and bodies, each in its place, with only a name in the name's field."""

from msgspec.structs import replace

from analyzers.names import ET_AL, Name, is_workplace, parse_name, parse_names
from indexer.model import Body, Level, Person, Record, Text

_Listed = tuple[Person, Name]


def with_parsed_names(record: Record) -> Record:
    """The same object if nothing changes. The source fields stay as they are."""
    work = _parsed(record.work)
    host = record.host and _parsed(record.host)
    if work is record.work and host is record.host:
        return record
    return replace(record, work=work, host=host)


def _parsed(level: Level) -> Level:
    if all(map(_is_clean, level.people)) and not any(map(_is_marked, level.bodies)):
        return level
    listed = [each for person in level.people for each in _named(person)]
    people: list[_Listed] = []
    places: list[tuple[int, Person, Name]] = []  # each with the number of people before it
    for person, name in listed:
        if name.is_body:
            places.append((len(people), person, name))
        elif name.plain or person.name_th or person.specialities:
            people.append((person, name))
        elif people:
            _add_remainder(people[-1][0], person)
        else:
            places += [(0, Person(one.value), Name(one.value)) for one in person.affiliations]
    bodies = []
    for body in level.bodies:
        if not _is_marked(body):
            bodies.append(body)
        elif owners := _marked_alike(people, name := parse_name(body.name)):
            _affiliate(owners, name.written)
        else:
            bodies.append(replace(body, name=name.written))
    for before, person, name in places:
        if owners := _staff(people, name, before, [each[0] for each in places]):
            _affiliate(owners, name.written)
            owners[0].email = owners[0].email or person.email
            owners[0].specialities = [*owners[0].specialities, *person.specialities]
        elif all(body.name != name.written for body in bodies):
            address = "; ".join(text.value for text in person.affiliations)
            bodies.append(Body(name.written, person.name_th, address, person.main))
            if person.specialities:
                people.append((Person("", specialities=person.specialities), Name("")))
    parsed = replace(level, people=[person for person, _ in people], bodies=bodies)
    return level if parsed == level else parsed


def _is_clean(person: Person) -> bool:
    name = parse_name(person.name)
    if person.name_th and parse_name(person.name_th).written != person.name_th:
        return False
    return name.written == person.name and bool(name.plain) and not name.is_body


def _is_marked(body: Body) -> bool:
    return (
        not body.name[:1].isalpha() and (name := parse_name(body.name)).is_body and bool(name.marks)
    )


def _named(person: Person) -> list[_Listed]:
    """Copies of the person, one for each name in its field. The first keeps what was known."""
    thai = parse_name(person.name_th)
    listed: list[_Listed] = []
    for name in parse_names(person.name):
        one = Person("", role=person.role) if listed else replace(person, name_th=thai.written)
        one.name, one.role = name.written, one.role or name.role or thai.role
        one.dates, one.email = one.dates or name.dates, one.email or name.email
        for place in name.affiliations:
            _affiliate([one], place)
        listed.append((one, name))
    return listed


def _add_remainder(person: Person, nameless: Person) -> None:
    """An entry that holds only "et al." or an address belongs to the author before it."""
    if nameless.name and person.name and not ET_AL.search(person.name):
        person.name += f" {nameless.name}"
    person.email = person.email or nameless.email
    for text in nameless.affiliations:
        _affiliate([person], text.value)


def _staff(people: list[_Listed], place: Name, before: int, positions: list[int]) -> list[Person]:
    """Those whose affiliation a body is. If the list does not tell, it stays a body."""
    if owners := _marked_alike(people, place):
        return owners
    if not before or not (place.marks or is_workplace(place.written)):
        return []
    if len(people) == 1 or positions[0] < len(people):
        start = max((each for each in positions if each < before), default=0)
        return [person for person, _ in people[start:before]]
    return [person for person, _ in people] if len(positions) == 1 else []


def _marked_alike(people: list[_Listed], place: Name) -> list[Person]:
    return [person for person, name in people if name.marks & place.marks]


def _affiliate(people: list[Person], place: str) -> None:
    for person in people:
        if all(text.value != place for text in person.affiliations):
            person.affiliations = [*person.affiliations, Text(place)]
