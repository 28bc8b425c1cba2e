"""What two records have in common, and what tells them apart."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rapidfuzz import fuzz

from analyzers.names import name_words
from indexer.catalog.identity.titles import is_distinctive, same_wording
from indexer.model import Record
from indexer.model.numbers import doi_key, isbn_key, number_key
from indexer.store.rows import digest_of

_DIGITS = re.compile(r"\d+")
_ENDS = (6, 16)  # characters of a title's start and end; a typo rarely touches both
_RELATED = 50  # percent of letters in common
_SAME_NAME = 85  # percent
_NAMES_COMPARED = 10
_DISTINCTIVE_ABSTRACT = 80  # characters

Verdict = bool | None  # None if either record does not say


def blocking_keys(record: Record) -> list[str]:
    """Keys that find the records worth comparing: a corrected record most likely keeps one."""
    title, authors = number_key(record.title), "".join(sorted(map(number_key, _names(record))))
    found = {end for n in _ENDS for end in (title[:n], title[-n:])}
    found.add(f"{title} {authors} {_part(record)} {_page(record)}")
    found.update(min(each) for each in (_standard(record), _holdings(record)) if each)
    if authors:
        found.add(f"{authors} {record.year}")
    return [f"c:{digest_of(key.encode())}" for key in found if key]


class Likeness(NamedTuple):
    same_wording: bool  # of the titles proper
    title: float  # 0 to 100, for the closest of their titles
    distinctive: bool  # the title is long enough to name one work
    authors: Verdict
    year: Verdict
    part: Verdict  # edition, volume and issue
    standard: Verdict  # ISBN and DOI
    page: Verdict
    host: Verdict  # the journal or the book
    holdings: Verdict  # barcodes, or else call numbers
    same_abstract: bool

    @property
    def same_title(self) -> bool:
        """Also when only a parallel title is shared."""
        return self.same_wording or self.title == 100

    @property
    def related(self) -> bool:
        return self.same_wording or self.title > _RELATED

    @property
    def agreements(self) -> int:
        return self._verdicts.count(True)

    @property
    def conflicts(self) -> int:
        return self._verdicts.count(False)

    @property
    def another_work(self) -> bool:
        """Whether they differ in what tells works apart, and not merely copies."""
        return False in (self.authors, self.year, self.part, self.standard)

    @property
    def score(self) -> tuple[bool, float]:
        return self.same_wording, self.title + 10 * (self.agreements - self.conflicts)

    @property
    def _verdicts(self) -> tuple[Verdict, ...]:
        return (
            self.authors,
            self.year,
            self.part,
            self.standard,
            self.page,
            self.host,
            self.holdings,
        )


def likeness(one: Record, other: Record) -> Likeness:
    titles = [{number_key(title.value) for title in each.work.titles} for each in (one, other)]
    return Likeness(
        same_wording(one.title, other.title),
        max((_title_likeness(a, b) for a in titles[0] for b in titles[1]), default=0),
        is_distinctive(one.title),
        _share_a_name(_names(one), _names(other)),
        one.year == other.year if one.year and other.year else None,
        _begin_alike(_part(one), _part(other)),
        _share(_standard(one), _standard(other)),
        _begin_alike(_page(one), _page(other)),
        _same_host(_host(one), _host(other)),
        _share(_holdings(one), _holdings(other)),
        bool(_abstracts(one) & _abstracts(other)),
    )


def _title_likeness(one: str, other: str) -> float:
    """ "Report 2003" is not a misspelling of "Report 2004"."""
    digits = _DIGITS.findall(one), _DIGITS.findall(other)
    if all(digits) and digits[0] != digits[1]:
        return min(fuzz.ratio(one, other), _RELATED)
    lengthened = one and other and (one.startswith(other) or other.startswith(one))
    return max(fuzz.ratio(one, other), 80 if lengthened else 0)


def _names(record: Record) -> list[str]:
    return [agent.any_name for agent in record.work.people or record.work.bodies]


def _share_a_name(one: list[str], other: list[str]) -> Verdict:
    ours, theirs = (
        list(filter(None, map(name_words, names[:_NAMES_COMPARED]))) for names in (one, other)
    )
    return any(_same_name(a, b) for a in ours for b in theirs) if ours and theirs else None


def _same_name(one: list[str], other: list[str]) -> bool:
    """Order, a typo, a missing word and an initial for a forename make no other person."""
    if fuzz.token_set_ratio(" ".join(one), " ".join(other)) >= _SAME_NAME:
        return True
    initials = [sorted(word[0] for word in name) for name in (one, other)]
    shortened = any(len(word) == 1 for word in one + other)
    return shortened and initials[0] == initials[1] and any(len(w) > 1 and w in other for w in one)


def _part(record: Record) -> list[str]:
    texts = [text.value for text in record.work.edition[:1]]
    texts += [text for level in record.all_levels for text in (level.volume, level.issue)]
    return [each for text in texts if text for each in _numbers_in(text) or [number_key(text)]]


def _page(record: Record) -> list[str]:
    return _numbers_in(" ".join(level.pages for level in record.all_levels))[:1]


def _numbers_in(text: str) -> list[str]:
    return [number_key(digits).lstrip("0") for digits in _DIGITS.findall(text)]


def _begin_alike(one: list[str], other: list[str]) -> Verdict:
    """An issue added to a volume is no conflict."""
    return all(a == b for a, b in zip(one, other, strict=False)) if one and other else None


def _host(record: Record) -> str:
    level = record.host or record.serial
    return level.titles[0].value.lower() if level and level.titles else ""


def _same_host(one: str, other: str) -> Verdict:
    return fuzz.token_set_ratio(one, other) >= _SAME_NAME if one and other else None


def _standard(record: Record) -> set[str]:
    keys = {"isbn": isbn_key, "doi": doi_key}
    return _filled(
        keys[number.type](number.value) for number in record.numbers if number.type in keys
    )


def _holdings(record: Record) -> set[str]:
    barcodes = [copy.barcode for copy in record.copies if copy.barcode]
    return _filled(map(number_key, barcodes or record.call_numbers))


def _abstracts(record: Record) -> set[str]:
    return {text.value for text in record.abstracts if len(text.value) >= _DISTINCTIVE_ABSTRACT}


def _share(one: set[str], other: set[str]) -> Verdict:
    return bool(one & other) if one and other else None


def _filled(keys: Iterable[str]) -> set[str]:
    return set(filter(None, keys))
