"""Simple Dublin Core, as OAI-PMH's `oai_dc`."""

from collections.abc import Iterable, Iterator

from indexer.model import Record
from indexer.model.codes import code_label
from indexer.model.headings.persons import plain_name
from indexer.vocabulary import Thesaurus
from opac.formats.export import facts
from opac.formats.export.job import ExportJob, all_but
from opac.formats.export.xml import NAMESPACES, Element, add, document, new_root, set_schema

OAI_DC_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"

_DCMI_TYPES = {
    "map": "Image", "graphic": "StillImage", "sound": "Sound", "computer": "Software",
    "video": "MovingImage",
}  # fmt: skip
_AUTHORS = ("", "author", "leader", "co-worker")
_LACKS = all_but(
    "parallel titles", "variant titles", "corporate names beside personal ones", "collations",
    "subject categories", "further abstracts", "further links", "related numbers",
    "imprints in a second language",
)  # fmt: skip

Statement = tuple[str, str, str]  # element, text, language


def write_dc(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    def element(record: Record) -> Element:
        job.lacks(record, _LACKS)
        return oai_dc_element(record, job.thesaurus)

    return document(records, job, element, "records")


def oai_dc_element(record: Record, thesaurus: Thesaurus) -> Element:
    root = new_root(NAMESPACES["oai_dc"], "dc", "dc", "xsi", prefix="oai_dc")
    set_schema(root, OAI_DC_SCHEMA)
    job = ExportJob(thesaurus)
    statements = [*_content(record, job), *_publication(record), *_identifiers(record)]
    for name, text, language in dict.fromkeys(statements):
        if text:
            add(root, f"dc:{name}", text, language)
    return root


def _content(record: Record, job: ExportJob) -> Iterator[Statement]:
    work = record.work
    yield from (("title", title.value, title.language) for title in work.titles)
    for person in work.people:
        element = "creator" if person.role in _AUTHORS else "contributor"
        yield element, plain_name(facts.name_of(record, person)), ""
    for body in work.bodies:
        yield "contributor" if work.people else "creator", facts.name_of(record, body), ""
    yield from (("subject", job.label(one) or one.uri, one.language) for one in record.descriptors)
    yield from (("subject", code, "") for code in record.categories)
    yield from (("description", text.value, text.language) for text in record.abstracts)


def _publication(record: Record) -> Iterator[Statement]:
    for level in record.all_levels:
        yield from (("publisher", facts.known(t.value), t.language) for t in level.publishers)
    yield "date", str(record.year or ""), ""
    if record.kind == "project":
        yield "type", "Research project", ""
    else:
        yield "type", _DCMI_TYPES.get(record.material, "Text"), ""
        yield "type", code_label("type", record.type, "en"), ""
        yield from (("type", code_label("form", form, "en"), "") for form in record.forms)
    yield from (("format", text.value, text.language) for text in record.work.collation)
    yield from (("language", code, "") for code in record.languages)
    for level in filter(None, (record.host, record.serial)):
        part = facts.numbering_statement(level) or facts.in_script(record, level.collation)
        yield "source", ", ".join(filter(None, [facts.title_of(record, level), part])), ""


def _identifiers(record: Record) -> Iterator[Statement]:
    yield from (("identifier", url, "") for url in record.urls)
    forms = {"doi": "https://doi.org/", "isbn": "urn:isbn:", "issn": "urn:issn:"}
    for number in record.numbers:
        if number.type in forms:
            element = "source" if number.type == "issn" else "identifier"
            yield element, forms[number.type] + number.value.replace(" ", "-"), ""
        elif number.type in ("trn", "tab", "caris") and not number.former:
            yield "identifier", number.value, ""
    yield from (("relation", relation.number, "") for relation in record.relations)
