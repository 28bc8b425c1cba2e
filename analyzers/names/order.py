"""The order of a name's parts: which word it files under, and which words are initials."""

import re


def _words(listing: str) -> frozenset[str]:
    return frozenset(listing.split())


_INITIALS = re.compile(r"(?:[^\W\d_]{1,2}\.-?)+[^\W\d_]?|[A-Z]")
_CAPITALS = re.compile(r"(?<![\w'’-])[A-Z]{2,4}(?![\w'’-])")
# Short names, which look like initials when they are typed in capitals.
_SHORT_NAMES = _words(
    "AL AN BO DA DE DI DO DU EL FU GU HE HO HU JI KO LA LE LI LU MA NG NI OH QI SU WU XI XU YE YI "
    "YU ABU ADI ALI ANI BIN DAS DOS DWI EKO GUO KIM LEE LIM LIN LIU NUR RAO SRI SUN TAN TRI VAN VON"
)
# With a capital these start the entry element (Van Buren); in lower case they go last (Goethe).
_PREFIXES = _words(
    "A Al Am Da De Dei Del Della Des Di Du El La Le Li Lo Mac Mc Van Ver Vom Von Zum Zur"
)
_ARTICLES = _words("la le den der de")
_PATRONYMICS = _words("bin binti ibni ibn bint bte")
# All that follows a customary title is one name: Bermawi Sutan Radja Emas.
_CUSTOMARY_TITLES = _words("sutan datuk datuak daeng bagindo karaeng")
_BOUND_TO_NEXT = _words("abdul abd. abdoel abdur abu")
_CHINESE_SURNAMES = _words(
    "Ang Auw Chan Chang Chen Cheng Chew Chong Chua Deng Djie Feng Gan Gao Go Goh Gouw Guo Han Ho "
    "Hu Huang Jap Jo Khoe Khoo Khouw Koh Kwa Kwee Kwik Lauw Lee Li Liang Lie Liem Lim Lin Liong "
    "Liu Lo Loa Ma Mao Ng Njoo Oei Oen Oey Ong Ouw Phoa Poo Sie Sim Siauw Soe Souw Sun Tan Tang "
    "Teo The Thio Tio Tjan Tjia Tjio Tjoa Tjong Wang Wong Wu Xu Yang Yap Yuan Zhang Zhao Zhou Zhu"
)
_SYLLABLE = r"(?:[bcdfghjklmnpqrstwxyz]|[cskptz]h|t[js]h?|[dns]j|n[gy]|[ghkst]w)?[aeiou]{1,3}"
_CHINESE_PART = re.compile(rf"{_SYLLABLE}(?:ng|[hkmnptwy])?", re.IGNORECASE)
_PINYIN_PAIR = re.compile(rf"(?:{_SYLLABLE}(?:ng?)?){{2}}", re.IGNORECASE)
_PINYIN_SIGN = re.compile(r"^[xq]|zh|ng|[xq]i|ao|ua|ei|ui", re.I)  # Xiaoming, but not Maria


def inverted(name: str) -> str:
    """A name in direct order, with its entry element first."""
    words = name.split()
    if len(words) < 2:
        return name
    if _is_chinese(words) or _leads_in_capitals(words):
        return f"{words[0]}, {' '.join(words[1:])}"
    start = _entry_element(words)
    return f"{' '.join(words[start:])}, {' '.join(words[:start])}" if start else name


def direct(name: str) -> str:
    """`Sriyadi, B.` as `B. Sriyadi`. A Chinese surname stays first."""
    entry, comma, rest = name.partition(",")
    if not comma or "," in rest or any(map(str.isdigit, rest)):
        return name
    rest = rest.strip()
    return f"{entry} {rest}" if _is_chinese([entry, *rest.split()]) else f"{rest} {entry}".strip()


def leads_with_initial(name: str) -> bool:
    return re.match(r"[^\W\d_]\.", name) is not None


def with_spaced_initials(name: str) -> str:
    """`Teladan IM` as `Teladan I M`."""
    entry, comma, rest = name.partition(",")
    if comma and len(entry.split()) == 1:
        return f"{entry},{_CAPITALS.sub(lambda run: _spaced(run, name), rest)}"
    spaced = _CAPITALS.sub(lambda run: _spaced(run, name), name)
    return spaced if re.search(r"[^\W\d_]{2}", spaced) else name


def surname_and_initials(name: str) -> tuple[str, str] | None:
    """`Teladan IM` as `Teladan` and `I. M.`."""
    words = with_spaced_initials(name).split()
    start = len(words)
    while start > 1 and _INITIALS.fullmatch(words[start - 1]):
        start -= 1
    if start == len(words) or len(words[start - 1].rstrip(".")) < 2:
        return None
    initials = re.findall(r"-?[^\W\d_]+", " ".join(words[start:]))
    return " ".join(words[:start]), " ".join(f"{one}." for one in initials).replace(" -", "-")


def is_one_syllable(word: str) -> bool:
    return _CHINESE_PART.fullmatch(word) is not None


def _spaced(run: re.Match[str], name: str) -> str:
    letters = run[0]
    if not re.search("[AEIOUY]", letters):
        are_initials = letters != "NG" or not name.isupper()
    elif run.string == name and re.match(r" \w\w.*,", name[run.end() :]):
        are_initials = False  # a prefix of the surname: LO TIERZO, V.
    elif name.isupper():
        are_initials = len(letters) == 2 and letters not in _SHORT_NAMES
    else:
        leads = run.start() == 0
        are_initials = len(letters) == 2 or (
            len(letters) == 3 and letters not in _SHORT_NAMES and not leads
        )
    return " ".join(letters) if are_initials else letters


def _leads_in_capitals(words: list[str]) -> bool:
    """Cataloguers mark an entry element by capitals: PRASETYO Eko."""
    first = words[0]
    marked = len(first) > 3 and first.isupper() and "." not in first
    return marked and any(not word.isupper() for word in words[1:])


def _is_chinese(words: list[str]) -> bool:
    """A Chinese surname and two syllables. With one syllable, the order cannot be told."""
    if words[0].title() not in _CHINESE_SURNAMES:
        return False
    parts = [part for word in words[1:] for part in word.split("-")]
    if len(parts) == 1:
        return _PINYIN_PAIR.fullmatch(parts[0]) is not None and bool(_PINYIN_SIGN.search(parts[0]))
    return len(parts) == 2 and all(len(p) > 1 and _CHINESE_PART.fullmatch(p) for p in parts)


def _entry_element(words: list[str]) -> int:
    """The index of the word that a name in direct order files under."""
    lower = [word.lower() for word in words]
    if _PATRONYMICS.intersection(lower[1:-1]):
        return 0
    start = len(words) - 1
    # Initials whose full form is unknown stay with the word before them.
    while start and _is_initials(words[start], " ".join(words)):
        start -= 1
    for index in range(start - 1, 0, -1):
        if lower[index] in _CUSTOMARY_TITLES:
            return index + 1
    if start and lower[start - 1] in _BOUND_TO_NEXT:
        return start - 1
    return _prefix_start(words, start)


def _is_initials(word: str, name: str) -> bool:
    if _INITIALS.fullmatch(word):
        return True
    return _CAPITALS.fullmatch(word) is not None and word not in with_spaced_initials(name).split()


def _prefix_start(words: list[str], surname: int) -> int:
    start = surname
    for index in range(surname - 1, -1, -1):
        word = words[index]
        if index == 0 and word in ("A", "Li"):  # first in a name, these are not prefixes
            break
        if word in _PREFIXES or (word.isupper() and word.title() in _PREFIXES):
            start = index
        elif word.lower() not in _ARTICLES:
            break
    return start
