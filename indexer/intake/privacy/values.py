"""What is private within a public field: a price after an ISBN, a file's path, a deposit's log."""

import re

from msgspec.structs import replace

from indexer.intake.containers.marc import MARK
from indexer.model import Field, Number, Record, Text

_AMOUNT = r"\d+(?:[.,]\d+)*(?:[.,]-+)?"
_PRICE = re.compile(
    rf"""[ :;,]{{0,4}}\(?(?:
        (?:\b(?:price|harga)|ราคา)[ :]*)?(?:
        (?:(?<![a-z])(?:Rp|IDR|THB|USD|EUR|GBP|RM|DM|Rs)\.?|(?:US)?[$£€¥฿])\ ?{_AMOUNT}
        | (?<![\d.,-]){_AMOUNT}\ ?(?:บาท|฿|€|(?:baht|rupiah|IDR|THB|USD|EUR)\b)
        | (?<=\ :\ )(?![\d-]{{9}}){_AMOUNT}(?=[.\s]*$)  # ISBD puts the price after a colon
    )\)?""",
    re.IGNORECASE | re.VERBOSE,
)
_LOCAL_PATH = re.compile(r"file:|internal-pdf:|[a-z]:[\\/]|\\\\|/(?:home|users)/", re.IGNORECASE)
# DSpace notes who deposited and who approved each item.
_DEPOSIT_LOG = re.compile(
    r"(?:Submitted by|Approved for entry into archive by|Rejected by|Made available in DSpace)"
    r".{0,300} on \d{4}-\d\d-\d\dT"
)
_STANDARD = ("isbn", "issn")


def without_private_values(record: Record) -> Record:
    if any(number.type in _STANDARD for number in record.numbers):
        record = _without_prices(record)
    texts: list[Text | Field] = [*record.abstracts, *record.work.notes, *record.unmapped]
    if any(map(_is_private, [*record.urls, *(text.value for text in texts)])):
        labels = record.url_labels.items()
        record = replace(
            record,
            urls=[url for url in record.urls if not _is_private(url)],
            url_labels={url: label for url, label in labels if not _is_private(url)},
            abstracts=_public_texts(record.abstracts),
            work=replace(record.work, notes=_public_texts(record.work.notes)),
            source=_public_fields(record.source),
            unmapped=_public_fields(record.unmapped),
        )
    return record


def unpriced(numbers: list[Number]) -> list[Number]:
    bare = (
        replace(number, value=_PRICE.sub("", number.value)) if number.type in _STANDARD else number
        for number in numbers
    )
    return [number for number in bare if number.value]


def _without_prices(record: Record) -> Record:
    starts = [number.value[:9] for number in record.numbers if number.type in _STANDARD]

    def bare(field: Field) -> Field:
        if not any(start in field.value for start in starts):
            return field
        pieces = field.value.split(MARK)
        if len(pieces) == 1:
            return replace(field, value=_PRICE.sub("", field.value))
        pieces[1:] = (piece[:1] + _PRICE.sub("", piece[1:]) for piece in pieces[1:])
        return replace(field, value=MARK.join(pieces))

    return replace(record, numbers=unpriced(record.numbers), source=list(map(bare, record.source)))


def _is_private(text: str) -> bool:
    return bool(_LOCAL_PATH.match(text) or _DEPOSIT_LOG.match(text))


def _public_texts(texts: list[Text]) -> list[Text]:
    return [text for text in texts if not _is_private(text.value)]


def _public_fields(fields: list[Field]) -> list[Field]:
    def pieces(field: Field) -> list[str]:
        opening, *subfields = field.value.split(MARK)
        return [*re.split(r"\n|; *", opening), *(subfield[1:] for subfield in subfields)]

    return [field for field in fields if not any(map(_is_private, pieces(field)))]
