"""A record's distinct subjects, however many times and ways its descriptors state each.

AGRIS records give parallel lists: the English terms, then the same in French, Spanish or Thai,
then their URIs. What the thesaurus knows is merged by concept; the rest, by that parallel.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from indexer.model import Descriptor
from indexer.model.concept import is_uri


class Heading(NamedTuple):
    key: str
    label: str
    known: bool


Resolve = Callable[[str, str], Heading]  # of a label or URI, and its language

# AGRIS derives these from the English descriptors, so they never add a subject.
_DERIVED_LANGUAGES = ("fr", "es")


def record_headings(descriptors: Sequence[Descriptor], resolve: Resolve) -> list[tuple[str, str]]:
    lists: dict[str, list[Heading]] = {}
    uris: list[Heading] = []
    free: list[Heading] = []
    for descriptor in descriptors:
        heading = _heading(descriptor, resolve)
        if not heading.key:
            continue
        if not descriptor.label or is_uri(descriptor.label):
            uris.append(heading)
        elif descriptor.type == "agrovoc":
            lists.setdefault(descriptor.language, []).append(heading)
        else:
            free.append(heading)
    distinct: dict[str, str] = {}
    for key, label, _ in _controlled(lists, uris) + free:
        distinct.setdefault(key, label)
    return list(distinct.items())


def _heading(descriptor: Descriptor, resolve: Resolve) -> Heading:
    if descriptor.uri:
        heading = resolve(descriptor.uri, "")
        if heading.known or not descriptor.label:
            return heading
    return resolve(descriptor.label, descriptor.language)


def _controlled(lists: dict[str, list[Heading]], uris: list[Heading]) -> list[Heading]:
    if not lists:
        return [uri for uri in uris if uri.known or not uri.key.endswith("/c_")]
    lead = lists.pop("en" if "en" in lists else next(iter(lists)))
    headings = _named_by_uris(lead, uris) if len(uris) == len(lead) else list(lead)
    for language, others in lists.items():
        parallel = language in _DERIVED_LANGUAGES or (language and len(others) == len(lead))
        headings += [other for other in others if other.known or not parallel]
    return headings + [uri for uri in uris if uri.known]


def _named_by_uris(labels: list[Heading], uris: list[Heading]) -> list[Heading]:
    """An unknown label gives way to the URI in its place, unless that is another label's."""
    taken = {label.key for label in labels}
    return [
        uri if uri.known and not label.known and uri.key not in taken else label
        for label, uri in zip(labels, uris, strict=True)
    ]
