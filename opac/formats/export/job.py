"""What a writer is given, and its account of what the format could not hold."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field

from indexer.common.i18n import N_, _, ngettext
from indexer.model import Descriptor, Record
from indexer.vocabulary import Thesaurus

_CITED_NUMBERS = ("isbn", "issn", "doi", "trn", "tab", "caris")

# The parts of a record that some format has no place for.
PARTS: dict[str, Callable[[Record], object]] = {
    N_("parallel titles"): lambda r: sum(not title.variant for title in r.work.titles) > 1,
    N_("variant titles"): lambda r: any(title.variant for title in r.work.titles),
    N_("statements of responsibility"): lambda r: r.work.responsibility,
    N_("names in a second script"): lambda r: any(
        one.name_th for one in r.work.people + r.work.bodies
    ),
    N_("corporate names beside personal ones"): lambda r: r.work.people and r.work.bodies,
    N_("roles other than editor"): lambda r: any(
        p.role not in ("", "editor") for p in r.work.people
    ),
    N_("dates of persons"): lambda r: any(person.dates for person in r.work.people),
    N_("affiliations"): lambda r: any(person.affiliations for person in r.work.people),
    N_("specialities"): lambda r: any(person.specialities for person in r.work.people),
    N_("addresses"): lambda r: any(body.address for body in r.work.bodies),
    N_("names of the host item"): lambda r: r.host and (r.host.people or r.host.bodies),
    N_("conferences"): lambda r: any(level.conference for level in r.all_levels),
    N_("degrees"): lambda r: r.work.degree,
    N_("editions"): lambda r: any(level.edition for level in r.all_levels),
    N_("imprints in a second language"): lambda r: any(
        len(texts) > 1 for level in r.all_levels for texts in (level.places, level.publishers)
    ),
    N_("collations"): lambda r: any(level.collation for level in r.all_levels),
    N_("notes"): lambda r: any(level.notes or level.summary_statement for level in r.all_levels),
    N_("availability statements"): lambda r: any(level.availability for level in r.all_levels),
    N_("subject categories"): lambda r: r.categories,
    N_("literary indicators"): lambda r: r.forms or r.content_type,
    N_("further abstracts"): lambda r: len(r.abstracts) > 1,
    N_("details of non-book material"): lambda r: r.gmd or r.special_area,
    N_("call numbers"): lambda r: r.call_numbers,
    N_("copies"): lambda r: r.copies,
    N_("further links"): lambda r: len(r.urls) > 1,
    N_("related numbers"): lambda r: r.relations,
    N_("secondary numbers"): lambda r: any(one.type not in _CITED_NUMBERS for one in r.numbers),
    N_("project details"): lambda r: r.project,
    N_("unmapped fields"): lambda r: r.unmapped,
}


@dataclass
class ExportJob:
    """The options of one export. Writers tell it of each loss, which it counts for the report."""

    thesaurus: Thesaurus
    scheme: str = ""
    encoding: str = ""
    # For staff only: the tags of the records' unmapped fields, which hold all that is private.
    private_tags: Sequence[str] | None = None
    _losses: dict[str, tuple[int, list[str]]] = field(default_factory=dict)

    def lose(self, record: Record, what: str, **values: object) -> None:
        """`what` is an untranslated message, and `values` fill its places."""
        what = _(what, **values)
        count, examples = self._losses.get(what, (0, []))
        if len(examples) < 3:
            examples.append(
                record.numbers[0].value if record.numbers else record.id or record.title
            )
        self._losses[what] = count + 1, examples

    def lacks(self, record: Record, parts: Collection[str]) -> None:
        """Note which of these parts the record has, since the format has no place for them."""
        for part in parts:
            if PARTS[part](record):
                self.no_place(record, part)

    def no_place(self, record: Record, part: str) -> None:
        if part == "unmapped fields" and self.private_tags is not None:
            part = N_("private fields")
        self.lose(record, N_("this format has no place for %(part)s"), part=_(part))

    def losses(self) -> Iterator[str]:
        """One line for each kind of loss, however many records it touched."""
        for what, (count, examples) in self._losses.items():
            named = ", ".join(examples) + (", ..." if count > len(examples) else "")
            records = ngettext("in %(n)s record", "in %(n)s records", count, n=count)
            yield f"{what}; {records} ({named})"

    def label(self, descriptor: Descriptor) -> str:
        """Its words with any subdivisions; the thesaurus's if it has only a URI, else empty."""
        if descriptor.label:
            return " -- ".join([descriptor.label, *descriptor.subdivisions])
        concept = self.thesaurus.find(descriptor.uri)
        return self.thesaurus.label(concept, "en") if concept else ""

    def keywords(self, record: Record, *types: str) -> list[str]:
        """Each descriptor once, or only those of the given types."""
        chosen = (one for one in record.descriptors if not types or one.type in types)
        return list(dict.fromkeys(self.label(one) or one.uri for one in chosen))


def all_but(*held: str) -> list[str]:
    """The parts that a format lacks, given those that it holds."""
    return [part for part in PARTS if part not in held]
