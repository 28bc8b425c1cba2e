"""Made-up records with every kind of number, and a searcher that counts its requests."""

from functools import cache

from indexer.index.searcher import Searcher
from indexer.model import Copy, Level, Number, Record, Relation, Text, Title
from indexer.model.entries import Entry
from tests.builders import project, publication


def numbered(title, *numbers, **fields):
    return publication(title, numbers=[Number(*number) for number in numbers], **fields)


def article(serial):
    journal = Level([Title("Buletin Contoh")], volume="7", issue=str(1 + serial // 9))
    numbers = ("trn", f"ID2005{serial:06}"), ("issn", "0853-0808")
    return numbered(f"Artikel {serial}", *numbers, serial=journal, levels="AS", year=2005)


def withdrawal(record):
    return Entry(Record(kind=record.kind, numbers=record.numbers), "later.iso", "withdraw")


def records():
    gone = [publication("Ditarik", "ID2003000709"), project("Storage of shallots", "ID2003000720")]
    return [
        publication("Padi gogo", "ID2003000705"),
        project("Shallot seed", "ID2003000705"),
        publication("Jagung", "ID2003000707"),
        publication("Kedelai", "ID2003000720"),
        publication("From a sub-centre", "ID2003100002"),
        numbered("Pisang", ("trn", "ID2002000002"), ("trn", "ID2002000001", True)),
        publication("Lama", "ID2001000001", state="replaced", relations=[replaced("ID2001000002")]),
        publication(
            "Madya", "ID2001000002", state="replaced", relations=[replaced("ID2001000003")]
        ),
        publication("Baru", "ID2001000003"),
        numbered(
            "เพลี้ย", ("trn", "TH1999000412"), ("tab", "TAB000025420412"), ("other", "KC3701012")
        ),
        numbered("วารสาร", ("tab", "TAB020325429999")),
        numbered("Buffaloes", ("other", "BUF450017")),
        numbered(
            "Secret goats",
            *(("tab", "TAB000025420413"), ("trn", "TH1999000999"), ("isbn", "9780306406157")),
            state="draft",
        ),
        numbered("Buku lama", ("isbn", "0-8044-2957-X (pbk.) : Rp 25.000"), ("local", "2003")),
        numbered("Buku baru", ("isbn", "978-0-19-852663-6"), ("local", "IR64")),
        numbered("Laporan", ("report", "FAO-AG--INS/78/012"), copies=[Copy("B 000123")]),
        numbered("Proyek", ("project_code", "ID08070602000001"), kind="project"),
        numbered("Makalah", ("doi", "10.1234/abc.5"), abstracts=[Text("Rice in 2003-2004")]),
        *map(article, range(1, 13)),
        *gone,
        *map(withdrawal, gone),
    ]


def replaced(number):
    return Relation("replaced_by", number)


@cache
def library(make_library):
    return make_library(*records())


class CountingReader:
    def __init__(self, reader):
        self._reader, self.version, self.requests = reader, reader.version, 0

    def __getattr__(self, name):
        self.requests += 1
        return getattr(self._reader, name)


def counting(searcher):
    return Searcher(CountingReader(searcher.reader), searcher.vocabulary)
