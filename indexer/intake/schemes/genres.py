"""What kind of document a word names, in any program's spelling and in three languages."""

import re
from functools import lru_cache
from typing import NamedTuple

from indexer.model.codes import AGRIS_TYPES, LITERARY_INDICATORS
from indexer.model.record import Material


class Genre(NamedTuple):
    type: str = ""  # the AGRIS type
    form: str = ""  # the AGRIS literary indicator
    in_book: bool = False  # its source is a book or proceedings, not a journal
    material: Material = ""


_GENRES = {
    "thesis|dissertation|skripsi|tesis|disertasi|tugas akhir|นิพนธ์(?!ต้นฉบับ)": Genre("B", "U"),
    "proceeding|prosiding": Genre("B", "K", in_book=True),
    "poster|presentation": Genre("I", "K", in_book=True),
    "conference|konferensi|การประชุม": Genre("", "K", in_book=True),
    r"chapter|book[ _]?(?:section|part)|bab buku|บทในหนังสือ|encyclopedia": Genre("B", in_book=True),
    "article|journal|artikel|jurnal|บทความ": Genre("J"),
    "^(?:review|letter|editorial(?: material)?|note|erratum|short survey|data paper)$": Genre("J"),
    "report|working ?paper|laporan|รายงาน": Genre("B", "R"),
    "patent": Genre("", "P"),
    "standard": Genre("B", "C"),
    "book|monograph|buku|หนังสือ": Genre("B"),
    "bibliograph": Genre("", "Z"),
    "map|atlas": Genre("", "Y", material="map"),
    "video|film|audiovisual|moving image": Genre("T", material="video"),
    "sound|audio": Genre("T", material="sound"),
    "software|computer ?program|^data ?set$": Genre("T", material="computer"),
    "^artwork$": Genre("T", material="graphic"),
    "^musical score$": Genre("B", material="music"),
    "preprint|^other|unpublished": Genre("I"),
}


@lru_cache(maxsize=1_024)
def genre_of(text: str) -> Genre | None:
    if len(text) == 1:  # an AGRIS code
        if text in AGRIS_TYPES:
            return Genre(text)
        return Genre(form=text) if text in LITERARY_INDICATORS else None
    return next((genre for words, genre in _GENRES.items() if re.search(words, text.lower())), None)
