"""What a record has gained since it was read, which its source fields do not tell."""

from msgspec.structs import replace

from indexer.model import Number, Record
from indexer.model.entries import Entry
from indexer.model.numbers import IDENTIFYING, number_key


def with_history(entry: Entry, held: Record) -> Record:
    """The entry's record with the held one's state, numbers and link to its successor."""
    fresh = entry.record
    successors = [
        link
        for link in held.relations
        if link.type == "replaced_by" and link not in fresh.relations
    ]
    return replace(
        fresh,
        state=held.state,
        numbers=_numbers(fresh.numbers, held.numbers, number_key(entry.affected)),
        relations=fresh.relations + successors,
        source=held.source,
    )


def _numbers(fresh: list[Number], held: list[Number], affected: str) -> list[Number]:
    """No identifying number is dropped. They stand in the order that a load gives them."""
    if fresh == held:
        return held
    known = {(one.type, number_key(one.value)): one for one in held if one.type in IDENTIFYING}
    numbers = []
    for number in fresh:
        earlier = known.pop((number.type, number_key(number.value)), number)
        numbers.append(replace(number, former=earlier.former))
    if affected and held and number_key(held[0].value) == affected:  # renumbered by tag 004
        numbers = [one for one in numbers if number_key(one.value) != affected]
        return [held[0], *numbers, *(one for one in known.values() if one is not held[0])]
    return [*numbers, *known.values()]
