"""Whether a title was corrected, or names another work.

One letter tells rice from mice, and ข้าว from ข่าว. So a changed word is a typo only if one of its
two forms is no word of English, Indonesian or Thai. Dictionaries lack most names of places and
varieties, so a changed name is never a typo: Sulut is not Sumut, and Hunan is not Henan.

This decides what a load overwrites, so it is stricter than `opac duplicates`, which only reports.
"""

import re
from functools import cache

from rapidfuzz.distance import OSA, Hamming, Levenshtein
from spellchecker import SpellChecker

from analyzers.analyzer import Analyzer
from analyzers.folding import plain
from analyzers.languages.english import american, singular
from analyzers.languages.indonesian import root_of, roots
from analyzers.languages.thai.segmentation import counts, dictionary
from analyzers.languages.thai.spelling import has_thai
from analyzers.markup import plain_text
from analyzers.word import Word
from analyzers.wordlists import word_set
from indexer.model.numbers import number_key
from indexer.vocabulary.glossary import glossary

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
_DISTINCTIVE_WORDS = 3
_SHORTEST_TYPO = 4  # letters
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
    """Whether they differ only by typos, small words, or a subtitle after a distinctive title."""
    short, long = sorted((plain_title(one), plain_title(other)), key=len)
    if _numbers(short) != _numbers(long):
        return False
    if number_key(short) == number_key(long):
        return True
    for mark in _SUBTITLE.finditer(long):
        if number_key(long[: mark.start()]) == number_key(short):
            return is_distinctive(short) and not _PART.search(long[mark.end() :])
    ours, theirs = _analyzer().words(short), _analyzer().words(long)
    changes = Levenshtein.opcodes([word.key for word in ours], [word.key for word in theirs])
    stretches: list[tuple[list[Word], list[Word]]] = [([], [])]
    for change, start, end, other_start, other_end in changes.as_list():
        if change == "equal":
            stretches.append(([], []))
        else:
            stretches[-1][0].extend(ours[start:end])
            stretches[-1][1].extend(theirs[other_start:other_end])
    corrected = all(_is_corrected(_texts(was), _texts(now)) for was, now in stretches)
    return (
        bool(ours) and corrected and not (_lacks_a_name(one, other) and _lacks_a_name(other, one))
    )


def is_distinctive(title: str) -> bool:
    """ "Editorial" and "Laporan tahunan" are the titles of many works."""
    words = _texts(_analyzer().words(title)) if has_thai(title) else title.split()
    return sum(not _SMALL.fullmatch(word.lower()) for word in words) >= _DISTINCTIVE_WORDS


def plain_title(title: str) -> str:
    """The form in which titles are compared: without markup, case or accents."""
    return plain(plain_text(title)).replace("&", " and ")


def _lacks_a_name(title: str, other: str) -> bool:
    """Whether the other title names a place or variety that this one does not."""
    words = set(re.findall(r"\w+", plain_title(title)))
    return any(
        number_key(name) not in number_key(plain_title(title))
        if has_thai(name)
        else name not in words
        for name in _title_names(other)
    )


def _title_names(title: str) -> set[str]:
    text = plain_title(title)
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


def _is_corrected(was: list[str], now: list[str]) -> bool:
    if "".join(was) == "".join(now) or all(map(_SMALL.fullmatch, was + now)):
        return True
    if len(was) == len(now) > 1 and not has_thai("".join(was)):
        return all(_is_typo([one], [other]) for one, other in zip(was, now, strict=True))
    return _is_typo(was, now)


def _is_typo(was: list[str], now: list[str]) -> bool:
    one, other = "".join(was), "".join(now)
    longest = max(len(one), len(other))
    if not (was and now) or OSA.distance(one, other) > 1:
        return False
    listed = all(map(_is_listed, was)) + all(map(_is_listed, now))
    if has_thai(one + other):
        # A typo may also break a long word into two short ones that mean something else.
        broken = min(len(was), len(now)) == 1 and len(was) != len(now) and longest >= _SHORTEST_TYPO
        return listed == 1 or (listed == 2 and broken)
    if listed == 2 or longest < _SHORTEST_TYPO or _ROMAN.fullmatch(one + other):
        return False
    # Dictionaries lack many terms of science: abiotic, macronutrient, sulfite.
    if one[1:] == other or other[1:] == one or _CONTRAST.sub("", one) == _CONTRAST.sub("", other):
        return False
    if len(one) == len(other) and Hamming.distance(one, other) == 1:
        return one[0] == other[0] and longest >= (_SHORTEST_TYPO if listed else _SHORTEST_UNLISTED)
    return bool(listed) or longest > _SHORTEST_TYPO + 1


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
