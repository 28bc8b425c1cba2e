"""Which MARC fields and subfields are public: those that describe the work and say where it is."""

import re
from collections.abc import Collection

from msgspec.structs import replace

from analyzers.markup import plain_text
from indexer.intake.allow_lists import is_opened, is_published_element
from indexer.intake.containers.marc import LEADER, MARK, DataField
from indexer.intake.schemes.marc import supplement
from indexer.intake.schemes.marc.mapping import marc_record
from indexer.model import Field, Record

# The tags of MARC 21 and the usual local ones for call numbers and subjects. Left out are those
# for acquisition (037, 265, 350, 365, 366, 541), staff actions and use (583, 584), security
# (355, 357), contact persons (270) and other systems' data (886, 887).
_DESCRIPTIVE = """
    001 003 005 006 007 008 010 013 015 016 017 018 020 022 023 024 025 026 027 028 030 031 032
    033 034 035 036 038 040 041 042 043 044 045 046 047 048 050 051 052 055 060 061 066 070 071
    072 074 080 082 083 084 085 086 088 090 092 096 099 100 110 111 130 210 222 240 242 243 245
    246 247 250 251 254 255 256 257 258 260 261 262 263 264 300 306 307 310 321 334 335 336 337
    338 340 341 342 343 344 345 346 347 348 351 352 353 361 362 363 370 377 380 381 382 383 384
    385 386 387 388 400 410 411 440 490 500 501 502 503 504 505 506 507 508 510 511 513 514 515
    516 518 520 521 522 524 525 526 530 532 533 534 535 536 538 540 542 544 545 546 547 550 552
    555 556 561 562 563 565 567 580 581 585 586 588 590 600 610 611 630 647 648 650 651 653 654
    655 656 657 658 662 688 690 691 700 710 711 720 730 740 751 752 753 754 758 760 762 765 767
    770 772 773 774 775 776 777 780 785 786 787 788 800 810 811 830 850 853 854 855 856 857 863
    864 865 866 867 868 881 882 883 884 885
"""
_PUBLIC_TAGS = frozenset({LEADER, *_DESCRIPTIVE.split()})
# Ownership and copyright holders: public only where the first indicator says "not private".
_PUBLIC_IF_MARKED = ("361", "542", "561")
# Prices, nonpublic notes and passwords.
_PRIVATE_CODES = (
    {tag: "x" for tag in _PUBLIC_TAGS if tag[0] == "5" and tag not in ("510", "534")}
    | dict.fromkeys(("361", "853", "854", "855", "857", "863", "864", "865", "866", "867"), "x")
    | {"020": "c", "024": "c", "856": "klmx", "868": "x"}
)
# Of an item, only its place, call number, barcode, copy number and public note.
_ITEM_CODES = {
    "852": "abchijklmptz23",
    "876": "lptz3",
    "877": "lptz3",
    "878": "lptz3",
    "945": "abil",
    "949": "ailm",
    "952": "abcoptz",
    "999": "ailm",
}
# Local notes often say how a copy was come by.
_ACQUIRED = re.compile(
    r"\b(?:gift|don(?:at|or)|purchas|bought|price|vendor|invoice|borrow|hadiah|hibah|sumbangan"
    r"|(?:di|pem)?beli|harga|(?:di|pem)injam|rp\b|rp\d)|บริจาค|อภินันทนาการ|ซื้อ|ราคา|ผู้ยืม",
    re.IGNORECASE,
)


def is_data_field(field: Field) -> bool:
    return field.value[2:3] == MARK


def is_supplement(field: Field) -> bool:
    return field.tag == supplement.TAG and supplement.is_supplement(DataField.of(field))


def without_private_fields(record: Record, opened: Collection[str]) -> Record:
    names = {field.tag: field.name for field in record.unmapped if field.name}
    left = {(field.tag, field.value) for field in record.unmapped}
    public = {
        (field.tag, field.value): _public_value(field, names, left, opened)
        for field in record.source
    }

    def shown(field: Field) -> Field | None:
        if (field.tag, field.value) not in public:  # another scheme's field, carried in 887
            return field if is_published_element(field.tag) or is_opened(field, opened) else None
        value = public[field.tag, field.value]
        if value is None:
            return None
        return field if value == field.value else replace(field, value=value)

    source = list(filter(None, map(shown, record.source)))
    result = replace(
        record, source=source, unmapped=list(filter(None, map(shown, record.unmapped)))
    )
    changed = (key for key, value in public.items() if value != key[1])
    if any(tag.startswith(("5", "880")) and (tag, value) not in left for tag, value in changed):
        # The stored notes do not say which field each came from.
        notes = [replace(n, value=plain_text(n.value)) for n in marc_record(source).work.notes]
        result.work = replace(record.work, notes=notes)
    return result


def new_supplement(shown: Record, stored: Record) -> list[Field]:
    """The 887 fields that came with a record may hold what is private, so they are written anew."""
    if not any(map(is_supplement, stored.source)):
        return []
    return supplement.supplement_fields(shown, marc_record(shown.source))


def _public_value(
    field: Field, names: dict[str, str], left: set[tuple[str, str]], opened: Collection[str]
) -> str | None:
    tag, value = field.tag, field.value
    if tag == "880":  # another field, in its original script
        tag = DataField.of(field).first("6")[:3]
    if tag in _PUBLIC_TAGS and tag not in _PRIVATE_CODES and tag not in _PUBLIC_IF_MARKED:
        return value
    if not (opened or tag in _PUBLIC_TAGS or tag in _ITEM_CODES):
        return None
    named = Field(tag, "", names.get(tag, ""))
    if is_opened(named, opened):
        return None if is_supplement(field) else value
    indicators, *subfields = value.split(MARK)
    # A 9xx field that was not read as a copy belongs to some other system.
    is_item = tag in _ITEM_CODES and not (tag[0] == "9" and (field.tag, value) in left)
    described = _is_descriptive(tag, value)

    def is_public(code: str) -> bool:
        if is_item:
            return code in _ITEM_CODES[tag]
        return described and code not in _PRIVATE_CODES.get(tag, "")

    kept = [
        subfield
        for subfield in filter(None, subfields)
        if is_public(subfield[0].lower()) or is_opened(named, opened, subfield[0])
    ]
    return MARK.join([indicators, *kept]) if kept else None


def _is_descriptive(tag: str, value: str) -> bool:
    if tag in _PUBLIC_IF_MARKED:
        return value.startswith("1")
    if tag == "590":
        return not (value.startswith("0") or _ACQUIRED.search(value.replace(MARK + "a", " ")))
    return tag in _PUBLIC_TAGS
