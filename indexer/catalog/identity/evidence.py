"""What two records have in common, and what tells them apart.

One letter tells rice from mice, and ข้าว from ข่าว. So a changed word is a slip only if one of its
two forms is no word of English, Indonesian or Thai. Dictionaries lack most names of places and
varieties, so a changed name is never a slip: Sulut is not Sumut, and Hunan is not Henan.
"""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA, Hamming, Levenshtein
from spellchecker import SpellChecker

from analyzers.analyzer import Analyzer
from analyzers.folding import plain
from analyzers.languages.english import american, singular
from analyzers.languages.indonesian import root_of, roots
from analyzers.languages.thai.segmentation import counts, dictionary
from analyzers.languages.thai.spelling import has_thai
from analyzers.markup import plain_text
from analyzers.names import name_words
from analyzers.word import Word
from analyzers.wordlists import word_set
from indexer.model import Record
from indexer.model.numbers import doi_key, isbn_key, number_key
from indexer.store.rows import digest_of
from indexer.vocabulary.thesaurus import glossary

# Whether a title was mended, or names something else.

_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_ROMAN = re.compile(r"[ivx]+")
_SUBTITLE = re.compile(r"\s*:|\s[-–—=/]\s|\s*[(\[]")
_PART = re.compile(
    r"\d|\b(?:[ivx]+|part|vol|volume|supplement|appendix|errat\w+|correction|reply|summary"
    r"|bagian|jilid|buku|seri|tahap|lanjutan|lampiran|ralat|ringkasan)\b|ภาค|ตอน|เล่ม|ระยะ|ปีที่"
)
# Words that a typist drops or adds without changing what the title says.
_SMALL = re.compile("the|an|of|and|in|on|for|dan|yang|di|pada|การ|ของ|และ|ใน")
_LINKS = {"with", "from", "under", "terhadap", "dengan", "dalam", "untuk", "dari", "sebagai"}
_TELLING_WORDS = 3
_SHORTEST_SLIP = 4  # letters
_SHORTEST_UNLISTED = 8  # shorter names of places and varieties differ by one letter: Inpari, Inpara
_CONTRAST = re.compile(r"m[ai]cro|[ai]tes?$|[aey]nes?$|ides?$")
_BEFORE_A_NAME = re.compile(
    r"\b(?:di|kab|kabupaten|kec|kecamatan|kelurahan|desa|kota|pro[pv]insi|pulau|sungai|danau"
    r"|varietas|kultivar|klon|variety|cultivar|cv)\.? (?=(\w+))"
)
_AFTER_A_NAME = re.compile(
    r"(\w+),? (?:province|regency|(?:sub-?)?district|village|island|river)\b"
)
_THAI_NAME = re.compile(r"(?:จังหวัด|อำเภอ|ตำบล|หมู่บ้าน|(?<![ก-๛])[จอต]\.) ?([ก-๛]+)")

_analyzer = cache(Analyzer)


def same_wording(one: str, other: str) -> bool:
    """Whether two titles differ only by slips, small words, or a subtitle after a telling title."""
    short, long = sorted((_text(one), _text(other)), key=len)
    if _numbers(short) != _numbers(long):
        return False
    if number_key(short) == number_key(long):
        return True
    for mark in _SUBTITLE.finditer(long):
        if number_key(long[: mark.start()]) == number_key(short):
            return is_telling(short) and not _PART.search(long[mark.end() :])
    ours, theirs = _analyzer().words(short), _analyzer().words(long)
    changes = Levenshtein.opcodes([word.key for word in ours], [word.key for word in theirs])
    stretches: list[tuple[list[Word], list[Word]]] = [([], [])]
    for change, start, end, other_start, other_end in changes.as_list():
        if change == "equal":
            stretches.append(([], []))
        else:
            stretches[-1][0].extend(ours[start:end])
            stretches[-1][1].extend(theirs[other_start:other_end])
    mended = all(_is_mended(_texts(was), _texts(now)) for was, now in stretches)
    return bool(ours) and mended and not (_lacks_a_name(one, other) and _lacks_a_name(other, one))


def is_telling(title: str) -> bool:
    """ "Editorial" and "Laporan tahunan" are the titles of many works."""
    words = _texts(_analyzer().words(title)) if has_thai(title) else title.split()
    return sum(not _SMALL.fullmatch(word.lower()) for word in words) >= _TELLING_WORDS


def _text(title: str) -> str:
    return plain(plain_text(title)).replace("&", " and ")


def _lacks_a_name(title: str, other: str) -> bool:
    """Whether the other title names a place or variety that this one does not."""
    words = set(re.findall(r"\w+", _text(title)))
    return any(
        number_key(name) not in number_key(_text(title)) if has_thai(name) else name not in words
        for name in _title_names(other)
    )


def _title_names(title: str) -> set[str]:
    text = _text(title)
    names = {*_BEFORE_A_NAME.findall(text), *_AFTER_A_NAME.findall(text)}
    names.update(_THAI_NAME.findall(plain_text(title)))
    later = re.findall(r"[^\W\d]{4,}", plain_text(title).partition(" ")[2])
    # Capitals tell nothing in a title that gives one to every word.
    if any(word.islower() and not _SMALL.fullmatch(word) and word not in _LINKS for word in later):
        names.update(plain(word) for word in later if word.istitle())
    return names


def _numbers(text: str) -> list[str]:
    return _NUMBER.findall(text.replace(",", "."))


def _texts(words: list[Word]) -> list[str]:
    return [word.text for word in words]


def _is_mended(was: list[str], now: list[str]) -> bool:
    if "".join(was) == "".join(now) or all(map(_SMALL.fullmatch, was + now)):
        return True
    if len(was) == len(now) > 1 and not has_thai("".join(was)):
        return all(_is_slip([one], [other]) for one, other in zip(was, now, strict=True))
    return _is_slip(was, now)


def _is_slip(was: list[str], now: list[str]) -> bool:
    one, other = "".join(was), "".join(now)
    longest = max(len(one), len(other))
    if not (was and now) or OSA.distance(one, other) > 1:
        return False
    listed = all(map(_is_listed, was)) + all(map(_is_listed, now))
    if has_thai(one + other):
        # A slip may also break a long word into two short ones that mean something else.
        broken = min(len(was), len(now)) == 1 and len(was) != len(now) and longest >= _SHORTEST_SLIP
        return listed == 1 or (listed == 2 and broken)
    if listed == 2 or longest < _SHORTEST_SLIP or _ROMAN.fullmatch(one + other):
        return False
    # Dictionaries lack many terms of science: abiotic, macronutrient, sulfite.
    if one[1:] == other or other[1:] == one or _CONTRAST.sub("", one) == _CONTRAST.sub("", other):
        return False
    if len(one) == len(other) and Hamming.distance(one, other) == 1:
        return one[0] == other[0] and longest >= (_SHORTEST_SLIP if listed else _SHORTEST_UNLISTED)
    return bool(listed) or longest > _SHORTEST_SLIP + 1


def _is_listed(word: str) -> bool:
    if has_thai(word):
        # The dictionary also lists common misspellings, which edited text hardly has.
        used = word in counts() or word in word_set("farm-th")
        return len(word) > 1 and used and word in dictionary()
    forms = {word, american(word), singular(word)}
    return not _latin_words().isdisjoint(forms) or root_of(word, roots()) is not None


@cache
def _latin_words() -> frozenset[str]:
    terms = [term for concept in glossary() for term in concept.labels.values()]
    terms += [term for one in glossary() for each in one.synonyms.values() for term in each]
    farm_words = re.findall("[a-z]+", plain(" ".join(terms)))
    return frozenset([*SpellChecker().word_frequency.keys(), *farm_words])


# What two records have in common, and what tells them apart.

_DIGITS = re.compile(r"\d+")
_ENDS = (6, 16)  # characters of a title's start and end; a slip rarely touches both
_RELATED = 50  # percent of letters in common
_SAME_NAME = 85  # percent
_NAMES_COMPARED = 10
_TELLING_ABSTRACT = 80  # characters

Verdict = bool | None  # None if either record does not say


def clues(record: Record) -> list[str]:
    """Keys of which a corrected record will most likely keep one."""
    title, authors = number_key(record.title), "".join(sorted(map(number_key, _names(record))))
    found = {end for n in _ENDS for end in (title[:n], title[-n:])}
    found.add(f"{title} {authors} {_part(record)} {_page(record)}")
    found.update(min(each) for each in (_standard(record), _holdings(record)) if each)
    if authors:
        found.add(f"{authors} {record.year}")
    return [f"c:{digest_of(clue.encode())}" for clue in found if clue]


class Likeness(NamedTuple):
    same_wording: bool  # of the titles proper
    title: float  # 0 to 100, for the closest of their titles
    telling: bool
    authors: Verdict
    year: Verdict
    part: Verdict  # edition, volume and issue
    standard: Verdict  # ISBN and DOI
    page: Verdict
    host: Verdict  # the journal or the book
    holdings: Verdict  # barcodes, or else call numbers
    same_abstract: bool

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
        is_telling(one.title),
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
    return [agent.name or agent.name_th for agent in record.work.people or record.work.bodies]


def _share_a_name(one: list[str], other: list[str]) -> Verdict:
    ours, theirs = (
        list(filter(None, map(name_words, names[:_NAMES_COMPARED]))) for names in (one, other)
    )
    return any(_same_name(a, b) for a in ours for b in theirs) if ours and theirs else None


def _same_name(one: list[str], other: list[str]) -> bool:
    """Order, a slip, a missing word and an initial for a forename make no other person."""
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
    return {text.value for text in record.abstracts if len(text.value) >= _TELLING_ABSTRACT}


def _share(one: set[str], other: set[str]) -> Verdict:
    return bool(one & other) if one and other else None


def _filled(keys: Iterable[str]) -> set[str]:
    return set(filter(None, keys))
