"""The fields that find a record by number, and its relatives."""

from indexer.fields.declare import KeyField, Keys
from indexer.headings.links import families, links
from indexer.headings.standard_numbers import isbn_key, issn_key
from indexer.model import Number, Record
from indexer.model.numbers import IDENTIFYING, doi_key, number_key
from indexer.vocabulary import Vocabulary

NUMBER = "number"
LINK = "link"

# Tells the stubs of projects from those of publications. The keys of numbers are upper case.
OF_PROJECT = "project"
RECORD_NUMBERS = IDENTIFYING | {"other", "project_code"}
LONGEST_KEY = 200


def known_numbers(record: Record) -> list[Number]:
    """Of a draft, only the numbers that it keeps others from using."""
    if record.state == "draft":
        return [number for number in record.numbers if number.type in RECORD_NUMBERS]
    barcodes = (Number("barcode", copy.barcode) for copy in record.copies if copy.barcode)
    return [*record.numbers, *barcodes]


def lookup_key(number: Number) -> str:
    if number.type == "isbn":
        return isbn_key(number.value)[:LONGEST_KEY]
    if number.type == "issn":
        return issn_key(number.value)[:LONGEST_KEY]
    # Some files give a DOI as the record's own number, or with a remark after it.
    words = number.value.split() if number.type == "doi" else []
    doi = next(filter(None, map(doi_key, [number.value, *words])), "")
    return (doi or number_key(number.value))[:LONGEST_KEY]


def _numbers(record: Record, _: Vocabulary) -> Keys:
    keys = [(key, "") for number in known_numbers(record) if (key := lookup_key(number))]
    return [*keys, (OF_PROJECT, "")] if record.kind == "project" else keys


def _links(record: Record, _: Vocabulary) -> Keys:
    cited = [(number_key(link.number)[:LONGEST_KEY], "") for link in links(record)]
    return cited + [(key, "") for key in families(record).values()]


FIELDS = (KeyField(NUMBER, _numbers, stubs=True), KeyField(LINK, _links, stubs=True))
