"""For a database whose layout is unknown: a list of its tags, and a scheme file to edit."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.schemes.scheme_file import tidy

# What the name of a field suggests, in English, Indonesian and Thai. The first match wins.
_GUESSES = {
    "series": r"^seri",
    "journal": r"journal|jurnal|majalah|วารสาร",
    "subtitle": r"sub-? ?title|anak judul",
    "variant_title": r"(added|other|alternative|uniform).* title|judul (asli|lain)",
    "title": r"title|judul|ชื่อเรื่อง",
    "bodies": r"corporate|korporasi",
    "authors": r"author|creator|pengarang|penulis|ผู้แต่ง",
    "contributors": r"contributor",
    "editors": r"^editor|penyunting|บรรณาธิการ",
    "keywords": r"subje[ck]|subyek|keyword|kata kunci|des[ck]riptor|หัวเรื่อง|คำสำคัญ",
    "abstract": r"abstra[ck]|^description|บทคัดย่อ|สาระสังเขป",
    "place": r"^place|^kota|tempat terbit|สถานที่พิมพ์",
    "publisher": r"publisher|penerbit|สำนักพิมพ์",
    "date": r"^(date|year|tahun)( of publication| issued| terbit)?$|ปีพิมพ์",
    "edition": r"^edi[ts]i|ครั้งที่พิมพ์",
    "collation": r"[ck]ol+a[ts]i|physical|fisik",
    "languages": r"^language|^bahasa|^ภาษา",
    "standard_number": r"is[bs]n",
    "call_number": r"call n|panggil|เลขเรียก|เลขหมู่",
    "barcode": r"barcode|accession|n\w*\.? induk|เลขทะเบียน",
    "identifier": r"^identifier",
    "id": r"^id$|control n",
    "fallback_title": r"^source$|file ?name|^document url|nama berkas|ชื่อแฟ้ม",
    "note": r"^notes?$|^catatan|หมายเหตุ",
}
_OPENING = """\
# A scheme file for {name}. Between the quotes after each tag, say what the tag holds,
# then load the database again with --profile and the path of this file.
#
#   title  subtitle  authors  editors  bodies  edition  place  publisher  date  collation
#   journal  series  languages  keywords  headings  descriptors  categories  abstract  note
#   standard_number  call_number  barcode  url  id
#
# One tag must be the title; for records without one, another may be the fallback_title.
# A tag left at "" is kept with the record as it is.
# Words already filled in are guesses from the names of the fields: check them.
# A tag with subfields, such as ^aBogor^bPUSTAKA^c2003, is written
#   26 = {{ subfields = {{ a = "place", b = "publisher", c = "date" }} }}

name = "{scheme}"

[tags]
"""
_SAMPLE_LENGTH = 60


@dataclass(frozen=True, slots=True)
class TagUse:
    tag: str
    name: str
    records: int
    samples: list[str]

    def line(self) -> str:
        samples = " | ".join(self.samples)
        return f"{self.name + ': ' if self.name else ''}{samples} ({self.records})"


def survey(sample: Sequence[TaggedRecord], names: dict[str, str]) -> list[TagUse]:
    """Each tag with its name, two of its values and the number of records that have it."""
    counts: Counter[str] = Counter()
    values: dict[str, list[str]] = {}
    for tagged in sample:
        filled = [(field.tag, tidy(field.value[:200])) for field in tagged.fields]
        counts.update({tag for tag, value in filled if value})
        for tag, value in filled:
            seen = values.setdefault(tag, [])
            if value and len(seen) < 2 and (short := _shortened(value)) not in seen:
                seen.append(short)
    tags = sorted(counts, key=lambda tag: (len(tag), tag))
    return [TagUse(tag, tidy(names.get(tag, "")), counts[tag], values[tag]) for tag in tags]


def _shortened(value: str) -> str:
    value = value.replace("\x1f", "<1F>")  # MARC's subfield mark, which cannot be printed
    return value if len(value) <= _SAMPLE_LENGTH else f"{value[: _SAMPLE_LENGTH - 3]}..."


def starter_text(name: str, scheme: str, uses: list[TagUse]) -> str:
    lines = [f'{use.tag} = "{_guess(use.name)}"'.ljust(24) + f" # {use.line()}" for use in uses]
    return _OPENING.format(name=tidy(name), scheme=scheme) + "\n".join(lines) + "\n"


def _guess(name: str) -> str:
    return next((to for to, words in _GUESSES.items() if re.search(words, name.lower())), "")
