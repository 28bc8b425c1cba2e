"""The statements that most formats want, wherever among its levels a record keeps them."""

import re
from typing import NamedTuple

from analyzers.languages.thai.spelling import has_thai
from analyzers.numbering import parse_numbering, tidy_numbering
from indexer.model import Body, Conference, Level, Person, Record, Text, Title
from indexer.model.record import NumberType

_UNKNOWN = re.compile(r"\[?(?:s\.\s?[ln]\.?|n\.?p\.?|ม\.ป\.[ทพ]\.?)\]?", re.IGNORECASE)


class Imprint(NamedTuple):
    edition: str
    place: str
    publisher: str
    date: str


def in_script(record: Record, texts: list[Text]) -> str:
    """Of the parallel forms of a statement, the one in the script of the record's title."""
    thai = has_thai(record.title)
    fitting = (text.value for text in texts if has_thai(text.value) == thai)
    return next(fitting, texts[0].value if texts else "")


def imprint(record: Record) -> Imprint:
    """Each statement from the first level that has it."""
    levels = ((one.edition, one.places, one.publishers, one.dates) for one in record.all_levels)
    stated = zip(*levels, strict=True)
    return Imprint(*(in_script(record, next(filter(None, texts), [])) for texts in stated))


def known(statement: str) -> str:
    """Empty for "[s.l.]" and the like, which only a catalogue prints."""
    return "" if _UNKNOWN.fullmatch(statement) else statement


def title_of(record: Record, level: Level | None) -> str:
    titles = level.titles if level else []
    return in_script(record, [Text(title.value) for title in titles if not title.variant])


def bracketed(title: Title) -> str:
    """A translation by the indexer goes out in square brackets."""
    return f"[{title.value}]" if title.translated else title.value


def name_of(record: Record, one: Person | Body) -> str:
    return one.name_th if one.name_th and has_thai(record.title) else one.any_name


def numbers(record: Record, *types: NumberType) -> list[str]:
    return [one.value for one in record.numbers if one.type in types and not one.former]


def notes(record: Record) -> list[str]:
    """Those of every level, then the statements of which summaries there are."""
    found = [note.value for level in record.all_levels for note in level.notes]
    return found + [one.summary_statement for one in record.all_levels if one.summary_statement]


def conference(record: Record) -> Conference | None:
    return next((level.conference for level in record.all_levels if level.conference), None)


def is_article(record: Record) -> bool:
    return record.host is None and (
        record.levels == "AS" or (record.type == "J" and record.levels != "S")
    )


def numbering(record: Record) -> tuple[str, str, str]:
    """Volume, issue and pages, from their own fields or else from "v. 21(2) p. 45-50"."""
    levels = record.all_levels[::-1]
    analytic = is_article(record) or record.host is not None
    sources = [record.work, record.serial] if analytic else [record.serial]
    collation = " ".join(text.value for level in sources if level for text in level.collation[:1])
    given = tidy_numbering(
        next((level.volume for level in levels if level.volume), ""),
        next((level.issue for level in levels if level.issue), ""),
        next((level.pages for level in levels if level.pages), ""),
    )
    found = parse_numbering(collation)
    return given.volume or found.volume, given.issue or found.issue, given.pages or found.pages


def numbering_statement(level: Level) -> str:
    """As AGRIS writes it: v. 21(2) p. 45-50."""
    volume, issue, pages = tidy_numbering(level.volume, level.issue, level.pages)
    number = f"v. {volume}({issue})" if volume and issue else f"v. {volume}" if volume else ""
    parts = [number or (issue and f"no. {issue}"), pages and f"p. {pages}"]
    return " ".join(filter(None, parts))


def years(record: Record) -> str:
    if record.year is None:
        return ""
    end = f"-{record.last_year}" if (record.last_year or 0) > record.year else ""
    return f"{record.year}{end}"
