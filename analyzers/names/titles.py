"""Titles, ranks and degrees in English, Indonesian and Thai. A heading leaves them out."""

import re
from typing import NamedTuple

from analyzers.folding import plain

_TITLES = (
    r"(?:associate|assistant|emeritus) professor|professor|profesor|prof(?:\.? \(ris(?:et)?\))?"
    r"|assoc|asst|assist|dipl\.?-? ?ing|dr\.?-ing|dr\. ?(?:rer\. ?(?:nat|agr|pol)|sc\. ?agr)"
    r"|dr\. ?(?:agr|eng|med|phil)(?=\.)|drs|dra|drh|drg|dr|ir|mrs|mr|ms|hj"
    r"|(?:apt|rev|lt|col|capt)(?=\.)"
)
_TITLE = re.compile(rf"(?<![\w'’-])(?<!\b\w\.)(?:(?:{_TITLES})(?:\.|\b(?!['’-])))+", re.IGNORECASE)
# These are also names, so they are titles only before a name.
_ADDRESS = re.compile(
    r"(?:^|(?<=, ))(?:(?:miss|bapak|ibu|bpk\.?) (?=\w)|(?:sir|khun(?:ying)?) (?=\w{2,} \w\w))"
    r"(?!\w\.?$)",
    re.IGNORECASE,
)
_INDONESIAN_TITLE = re.compile(r"\b(?:ir|dr[sah]|hj)\b", re.IGNORECASE)
_HAJI = re.compile(r"^(?:K\. ?)?H\. ?(?=(?:\w\. ?)*\w\w)", re.IGNORECASE)

# What follows "S." (sarjana), "M." or "B.". Russian initials such as "M.Yu." are not among them.
_FIELDS = (
    "sc|si|pd|pt|pi|hut|tp|kom|sos|kes|ag|ip|lib|hum|eng|phil|ed|psi|farm|ked|kep|keb|gz|kel|kh"
    "|km|ak|stat|vet|biotech|biomed|tech|ec|env|for|ling|ikom|kn|tr|par|sn|th|hi|mat|min|res|an|pol|pus|st"
)
_DEGREES = (
    r"ph\.? ?d|d\.? ?phil|[mbd]\.? ?sc(?:\.? ?agr)?|[mb]\.? ?(?:agr|app|rur|env|vet)(?:\.? ?sc)?"
    rf"|[ms]\.?(?:si|pd)(?:\.?i)?"
    rf"|[smb]\. ?(?:i\. ?(?=kom|pol|pus|p\b))?(?:{_FIELDS})(?:\.(?:p|i|pt|dev|st))?|a\. ?md"
    r"|[sm](?:pt|hut|kom|sos|kes)|dipl|apt|akt"
)
# These are as likely to be initials.
_LETTER_DEGREES = (
    "SP SE ST SH SS STP SKM SKH SIP SPI MP MM MS MT MH MA MBA MPH MPA MTP MAP MMA MD BA BS DVM "
    "MSI DEA IPM IPU"
)
_LETTERS = "|".join(r"\.?".join(degree) for degree in _LETTER_DEGREES.split())
_LAST_DEGREE = re.compile(
    rf"(?: ?(,) ?| )(?:({_DEGREES})|({_LETTERS}))\.?(?: ?\(hons?\.?\))?[ ,.]*$", re.IGNORECASE
)
_SURE_DEGREE = re.compile(rf" ?(?=.*[a-z])(?i:{_DEGREES})\.?")
# After a sure degree, any abbreviation is one more.
_UNLISTED_DEGREES = re.compile(
    r"(, ?(?:[SM]\.(?!Kh|Th|An|Ed|St)(?=[A-Z][a-z])"
    rf"(?i:{_FIELDS})|Ph\.?D)\b)"
    r"(?:\.[A-Z]\w{0,3})*\.?(?:, ?(?![JS]r\b|I[IV])(?:[A-Z]{2,5}\.?|(?:[A-Z]\w{0,3}\.)+\w{0,4}))*$"
)
_FORENAMES = re.compile(r" ?(?![JS]n?r\b|III)[^\W\d_]{3,}(?: \S+)*")
_LEADING_DEGREE = re.compile(r"^(?:ph\.? ?d|[ms]\.(?:sc|si|pd|ag))\.? +", re.IGNORECASE)
_LIKE_INITIALS = re.compile(
    r"[A-Z]{2,3}|(?i:[smb]\. \w\w|[sm]\.(?:kh|th|an|ed|st)|[sm](?:si|pd)i?)"
)
_TITLES_RUN_TOGETHER = re.compile(
    rf"(?:{_TITLES}|{_DEGREES}|[smb]?(?:{_FIELDS})|{_LETTERS}|k?h|haji|rer|nat|ing)*".replace(
        r"\. ?", ""
    ),
    re.IGNORECASE,
)

_COMPOUND_SURNAME = re.compile(
    r"\b(?:d[aeiou]|d[ao]s|del|della|der|van|von|l[ae]|el|al|y|st|san|neto|filho|junior|sobrinho"
    r"|silva|garcia|costa|souza|sousa|lima|rocha|cruz|ruiz|diaz|martin|moreno|smith|jones|brown"
    r"|\w{2,}(?:ez|es|os|eira|eiro|ero|ado|illo|alho|son|sen))\b"
)
_INDONESIAN_NAME = re.compile(
    r"\b(?:a[cg]?hmad|agus|agung|adi|andi|ani|arie?f|asep|ayu|bambang|budi|dedi|dewi|dian|dwi|ed[iy]"
    r"|eka|eko|endang|fitri|hadi|hendra|heru|indah|indra|joko|ketut|made|muham+ad|nur|nurul|nyoman"
    r"|putr[ai]|putu|rahmat|ratna|retno|rin[ai]|rudi|sari|siti|slamet|sri|tri|wahyu|wayan|yuli"
    r"|\w{2,}(?:wati|ant[io]|awan|[ytd]ono|ningsih|ningrum|syah|yan[ia]|wo|yadi|tuti|arti|yah)"
    r"|su\w{3,}[oi])\b"
)

_THAI_TITLES = (
    r"(?:รอง|ผู้ช่วย)?ศาสตราจารย์(?:พิเศษ|เกียรติคุณ|คลินิก)?|อาจารย์|(?:นาย|ทันต)(?:สัตว)?แพทย์(?:หญิง)?"
    r"|(?:สัตว)?แพทย์หญิง|เภสัชกร(?:หญิง)?|นางสาว|นาง(?!(?:นวล|แย้ม|ฟ้า|พญา)(?: |$))|นาย|คุณหญิง"
    r"|ท่านผู้หญิง|คุณ |หม่อม(?:ราชวงศ์|หลวง|เจ้า)|ด็?อกเตอร์|ว่าที่(?= ?(?:ร|พ))|(?:ดร|ผศ|รศ)(?:\.| |$)"
    r"|(?:นพ|พญ|ทพ|ทพญ|ภก|ภญ|นสพ|สพญ|นส|มรว|มล|น\.สพ|น\.ส|สพ\.ญ)\.|ม\.(?:ร\.ว|ล|จ)\."
    r"|[ศอ]\.(?! [^ .]+$)|(?<=\.)(?:พิเศษ|เกียรติคุณ)(?= ?ดร| \S+ \S)"
    r"|(?:พล|[พรนจสด])\.(?:[ตทอรสจ]\.){1,2}(?:หญิง)?"
    # A rank written out may be a forename, so a whole name must follow it.
    r"|(?:พล|พัน|ร้อย|เรือ|นาวา|จ่าสิบ|สิบ)(?:ตำรวจ|เรือ|อากาศ)?(?:ตรี|โท|เอก)(?:หญิง)?(?= ?\S+ \S|$)"
)
# A vowel or a tone mark after it shows that the "title" is the start of a name: นายิกา.
_THAI_TITLE = re.compile(
    rf"(?:^|(?<=,))\s*(?:(?:{_THAI_TITLES})\s*)+(?![ะ-ฺ็-์]|[ก-ฮ][ิุ]?์|[ก-ฮ](?: |$))"
)
_THAI_DEGREE = re.compile(r"(?:,? (?:ปร|วท|ศศ|กศ|วศ|บธ|ศษ|ค|สพ)\.[บมด]\.?)+$")
_FULL_WORD = re.compile(r"[^\W\d_]{2}|[ก-๎]{2}")


class _Degree(NamedTuple):
    start: int
    letters: str
    after_comma: bool
    like_initials: bool


def without_titles(name: str) -> str:
    """The name as written, less its titles and degrees."""
    name = name.strip()
    bare = _LEADING_DEGREE.sub("", _ADDRESS.sub("", _TITLE.sub(_unless_name, name))).strip(" ,")
    bare = _without_degrees(_without_inner_degrees(bare), name)
    if not bare.isascii():
        bare = _THAI_DEGREE.sub("", _THAI_TITLE.sub("", bare))
    if (haji := _HAJI.match(bare)) and _is_haji(name, bare[haji.end() :]):
        bare = bare[haji.end() :]
    if bare == name.strip(" ,"):
        return name
    parts = (" ".join(part.split()) for part in bare.split(","))
    bare = ", ".join(part for part in parts if part.strip("."))
    return bare if _FULL_WORD.search(bare) else name


def is_degree(text: str) -> bool:
    """Whether a text is written like a degree. It may still be initials."""
    return "." in text and _LAST_DEGREE.fullmatch(f",{text}") is not None


def only_titles(letters: str) -> bool:
    """Whether some letters, with no spaces or full stops, spell nothing but titles and degrees."""
    return len(letters) <= 16 and _TITLES_RUN_TOGETHER.fullmatch(letters) is not None


def _is_haji(name: str, rest: str) -> bool:
    """An "H." is Haji, not an initial, beside an Indonesian title or a whole Indonesian name."""
    if "," in rest:
        return False
    if _INDONESIAN_TITLE.search(name):
        return True
    has_degree = re.search(r", ?(?:S\.?\w|M\.?(?:Si|[PM]))", name, re.IGNORECASE)
    is_whole = len(re.findall(r"\w{3,}", rest)) > 1
    return is_whole and bool(has_degree or _INDONESIAN_NAME.search(rest.lower()))


def _unless_name(title: re.Match[str]) -> str:
    """In "Santoso DR" and "MS Swaminathan" the capitals are initials; in "DR. BUDI" a title."""
    before, after = title.string[: title.start()], title.string[title.end() :]
    if not before and after.startswith(","):
        return title[0]
    letters = title[0].rstrip(".")
    if letters.isupper() and letters.isalpha() and len(letters) <= 3:
        words = len(re.findall(r"\w{2,}", after))
        is_title = words >= (1 if title[0].endswith(".") else 2) or before.count(",") > 1
        return " " if is_title else title[0]
    return " "


def _without_inner_degrees(name: str) -> str:
    """A journal's form moves degrees along with the surname: "Contoh, S.P., M.P., Ani"."""
    *parts, last = name.split(",")
    if not parts or not _FORENAMES.fullmatch(last) or _LAST_DEGREE.fullmatch(f",{last}"):
        return name
    degrees = [part for part in parts if is_degree(part)]
    rest = [part for part in parts if part not in degrees]
    is_sure = len(degrees) > 1 or any(map(_SURE_DEGREE.fullmatch, degrees))
    if degrees and len(rest) < 2 and (is_sure or _INDONESIAN_NAME.search(last.lower())):
        return ",".join([*rest, last]).strip()
    return name


def _without_degrees(name: str, whole: str) -> str:
    """Degrees end a name. Only the first of them can be the person's initials instead."""
    name = _UNLISTED_DEGREES.sub(r"\1", name)
    degrees: list[_Degree] = []
    end = len(name)
    while found := _LAST_DEGREE.search(name, 0, end):
        text = found[2] or found[3]
        if found[3] and text.istitle() and "." not in text and not (found[1] and degrees):
            break  # a name: Yo-Yo Ma
        doubtful = bool(found[3] or _LIKE_INITIALS.fullmatch(text))
        if re.fullmatch("[MS](?:Si|Pd)I?", text):
            doubtful = False
        letters = re.sub(r"\W", "", text).upper()
        degrees.insert(0, _Degree(found.start(), letters, bool(found[1]), doubtful))
        end = found.start()
    if degrees and degrees[0].like_initials and not _is_degree(name[:end], degrees, whole):
        del degrees[0]
        if degrees and degrees[0].like_initials and not degrees[0].after_comma:
            return name
    return name[: degrees[0].start] if degrees else name


def _is_degree(name: str, degrees: list[_Degree], whole: str) -> bool:
    """There is a degree in "Ani Contoh, S.P.", but none in "Smith, S.P." or "Reis Neto, M.S."."""
    first, more = degrees[0], degrees[1:]
    if "," in name:
        return first.after_comma or (first.letters[0] == "S" and _has_masters(more))
    if _INDONESIAN_TITLE.search(whole.partition(name)[0]):
        return True
    if len(name.split()) == 1:
        return first.letters[0] == "S" and _has_masters(more)
    words = plain(name)
    titled = not whole.startswith(name)
    if titled or more:
        return titled or _has_masters(more) or not _COMPOUND_SURNAME.search(words)
    if not first.after_comma:
        return False
    if re.search(r"\b\w\.", name) or _INDONESIAN_NAME.search(words):
        return True
    distinct = first.letters[0] == "S" or len(first.letters) > 2 or len(name.split()) > 2
    return distinct and name.isascii() and not _COMPOUND_SURNAME.search(words)


def _has_masters(degrees: list[_Degree]) -> bool:
    return any(degree.letters[0] == "M" for degree in degrees)
