"""What an author field holds: the name itself, and all that files put beside it."""

import html
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from analyzers.names.bodies import could_be_person, is_body, is_workplace
from analyzers.names.order import is_one_syllable
from analyzers.names.titles import is_degree, without_titles

ET_AL = re.compile(
    r"(?:, ?| )?(?:\.{3} ?)?[\[(]?(?:\b(?:et\.? ?al(?:ii|l)?|dkk|and others|dan kawan-kawan)\b\.?"
    r"|และ ?คณะ|และคนอื่น ?ๆ?)[\])]?",
    re.IGNORECASE,
)

_LONGEST = 400  # characters; a longer text is no name, and is left as it is
_ENTITY = re.compile(r"&#?\w+;")
_EMAIL = re.compile(
    r"[(<\[]?(?:\be-?mail ?: ?|mailto:)?([\w.+-]+@[\w-]+(?:\.[\w-]+)+)[)>\]]?", re.I
)
_ORCID = re.compile(r"[(\[]?(?:orcid:? ?|https?://orcid.org/)?(?:\d{4}-){3}\d{3}[\dX][)\]]?", re.I)
_STUDENT_NUMBER = re.compile(
    r"[ ,/-]*\(?\b(?:NIM|NPM|NIP|NRP|NIDN)\b[.: ]*[A-Z]?\d[\w./ -]*\)?$", re.I
)
_AND = re.compile(r",? (?:and|dan|&) | และ ?(?!คณะ|คนอื่น)")
_WHOLE_NAME = re.compile(r"[^ .]{3,}(?: \S+)* [^ .]{3,}")
_ASIDE = re.compile(r" ?(?:\(([^()]*)\)|\[([^\[\]]*)\])")
_BEFORE_AFFILIATION = re.compile(r", ?| [-–—/] |(?<=[ก-๎]) (?=[ก-ฮเ-ไ])")
_YEAR = r"(?:(?:ca?\.|พ\.ศ\.) ?)?[12]\d{3}\??"
_DATES = re.compile(
    rf"(?:, ?| )\(?({_YEAR} ?[-–] ?(?:{_YEAR})?|(?:[bd]\.|fl\.|born|died|lahir|-) ?{_YEAR}"
    rf"|(?<=, ){_YEAR})\)?\.?(?=,|$)"
)
_SUFFIX = re.compile(r",? ((?i:jn?r|sn?r)\.?|II|III|IV|2nd|3rd)(?:(?=,)|\.?$)")

_SIGNS = "*∗†‡§¶#¹²³⁰⁴-⁹ᵃᵇᶜᵈᵉ⁾˒✉"
_MARK = rf"(?:(?:\d|[1-9]\d(?!, \D))(?!\d)[)/]?|[{_SIGNS}]\)?)"
_MARKS = rf"{_MARK}(?:[, ]{{0,2}}{_MARK})*"
_LEADING_MARKS = re.compile(
    rf"^(?:[{_SIGNS}]+ ?|\d[.)]? (?=\S+ \S)"
    r"|\d\)?(?:, ?\d)*(?=[^\W\d_]{3}|[A-Z]{2}\b|[A-Z][a-z]?\.|[ก-๎]))"
)
_INNER_MARKS = re.compile(rf"(?<=[^\W\d_]|[.ก-๎]){_MARKS}(?=[ ,]|$)|,? ?[{_SIGNS}](?:,?{_MARK})*")
_ENDS_A_NAME = re.compile(rf"\w[a-zà-ÿğış]+(?: \S+)* [A-ZÀ-ÞĞİŞ]{{4,}}|.*\D{_MARKS}")
_ANY_MARK = re.compile(rf"[\d{_SIGNS}]")
_LAST_MARKS = re.compile(rf",? \(?{_MARKS}\.?$")

_FILLER = re.compile(
    r"(?:^|(?<=[ ,]))(?:[-–—]+\.?(?= ?,|$)|[._?]+|(?i:fnu|lnu|nfn|nln|nmn|n/a)\.?)(?=[ ,]|$)"
)
_NOBODY = re.compile(
    r"(?i:[\[(]?(?:anon(?:ym(?:ous|e)?|im(?:ous|us)?)?|unknown(?: author)?|no authors?(?: name)?"
    r"|tanpa (?:nama|pengarang)|n/a|s\.n|null|none|ไม่(?:ปรากฏ|ระบุ)\S*|นิรนาม)\.?[\])]?)|NA"
)
_LETTER = re.compile(r"[^\W\d_]")
_ROLES = {
    "editor": "ed editor penyunting บรรณาธิการ",
    "compiler": "comp compiler penyusun ผู้รวบรวม",
    "translator": "tr trans transl translator penerjemah ผู้แปล",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
# "Ed" without a full stop is a forename.
_LAST_ROLE = re.compile(
    r", ?(eds?\.|editors?|compilers?|translators?|penyunting|penerjemah|บรรณาธิการ|ผู้รวบรวม|ผู้แปล)\.?$"
)


class Name(NamedTuple):
    written: str  # as the item gives it, with any titles and "et al."; empty if it names nobody
    plain: str = ""  # the name alone, in the order given
    suffix: str = ""  # Jr., III
    aside: str = ""  # a qualifier in brackets
    dates: str = ""
    role: str = ""
    marks: frozenset[str] = frozenset()  # these point from an author to an affiliation
    affiliations: tuple[str, ...] = ()
    email: str = ""
    is_body: bool = False


def parse_name(text: str) -> Name:
    """The first name that a text gives."""
    return parse_names(text)[0]


@lru_cache(maxsize=50_000)
def parse_names(text: str) -> tuple[Name, ...]:
    """Mostly one name, but a field may hold "A; B" or "A dan B". Never an empty tuple."""
    text = " ".join(_ENTITY.sub(lambda entity: html.unescape(entity[0]), text).split())
    text = text.replace(", ;", ", ")
    if len(text) > _LONGEST and ";" not in text:
        return (Name(text, text, is_body=is_body(text)),)
    first, *rest = [part.strip() for part in text.split(";") if part.strip()] or [""]
    if not rest:
        return tuple(map(_name, _joined_names(first)))
    names = list(parse_names(first))
    if names[0].is_body and not any(could_be_person(part) and "," in part for part in rest):
        return (_body(text, ""),)
    for part in rest:
        found, last = parse_names(part), names[-1]
        if not found[0].written:
            names[-1] = last._replace(email=last.email or found[0].email)
        elif not last.plain or last.is_body or _is_fellow(found[0], last):
            names += found
        else:
            place = _body(_EMAIL.sub("", part).strip(" ,"), "").written
            names[-1] = last._replace(
                affiliations=(*last.affiliations, place), email=last.email or found[0].email
            )
    return tuple(names)


def role_of(text: str) -> str:
    """The role that a word such as "ed.", "comps" or "ผู้แปล" stands for, if any."""
    word = text.strip(" .").lower()
    return _ROLE_OF.get(word) or _ROLE_OF.get(word.removesuffix("s"), "")


def _joined_names(text: str) -> list[str]:
    parts = _AND.split(text)
    if len(parts) > 1 and all(" " in part and could_be_person(part) for part in parts):
        # In "A B, C D and E F" the comma parts two people; in "B, A and D, C" it does not.
        listed = [name for part in parts for name in part.split(", ")]
        whole = all(len(re.findall(r"[^ .]{2,}(?: |$)", name)) > 1 for name in listed)
        return listed if whole else parts
    # With one comma, "A B, C D" may be one inverted name. Capitals, marks or degrees part two.
    listed = []
    for part in text.split(", "):
        if listed and is_degree(part):
            listed[-1] += f", {part}"
        else:
            listed.append(part)
    is_ended = len(listed) == 2 and (", " in listed[0] or all(map(_ENDS_A_NAME.fullmatch, listed)))
    if len(listed) > 2 or is_ended:
        names = [without_titles(_without_marks(name)[0]) for name in listed]
        if all(_WHOLE_NAME.fullmatch(name) and could_be_person(name) for name in names):
            return listed
    return [text]


def _is_fellow(name: Name, first: Name) -> bool:
    """After a semicolon, OJS gives an affiliation. Another author is written like the first."""
    if not name.plain:
        return True
    if name.is_body or not could_be_person(name.plain):
        return False
    if " " not in name.plain:
        return not name.plain.isupper() and "," not in first.plain
    return "," in name.plain or "," not in first.plain or "." in name.plain


def _name(text: str) -> Name:
    email = ""
    if "@" in text and (found := _EMAIL.search(text)):
        email, text = found[1], _EMAIL.sub("", text).strip(" ,:")
    text = _STUDENT_NUMBER.sub("", _ORCID.sub("", text)).strip()
    if ET_AL.fullmatch(text):
        return Name(text)
    text, affiliations, role = _without_asides(text)
    if is_body(_LEADING_MARKS.sub("", text)):
        person, place = ("", "") if _LEADING_MARKS.match(text) else _person_and_place(text)
        if not person:
            whole = " ".join([text, *(f"({one})" for one in affiliations)])
            return _body(whole, email)._replace(role=role)
        text, affiliations = person, [place, *affiliations]
    dates = ""
    if found := _DATES.search(text):
        dates, text = found[1].strip(), text[: found.start()] + text[found.end() :]
    text, marks = _without_marks(text)
    text = _without_fillers(text)
    if not _LETTER.search(text) or _NOBODY.fullmatch(text):
        return Name("", role=role, affiliations=tuple(affiliations), email=email)
    return Name(text, *_parts(text), dates, role, marks, tuple(affiliations), email)


def _body(text: str, email: str) -> Name:
    found = _LEADING_MARKS.match(text)
    name = text[found.end() :] if found else text
    return Name(name, name, marks=_marks(found[0] if found else ""), email=email, is_body=True)


def _without_asides(text: str) -> tuple[str, list[str], str]:
    """Brackets that hold a role or a body are taken out; any others qualify the name."""
    affiliations, role = [], ""
    for aside in list(_ASIDE.finditer(text)):
        inner = (aside[1] or aside[2] or "").strip()
        if role_of(inner):
            role = role_of(inner)
        elif aside.start() and is_body(inner):
            affiliations.append(inner)
        elif not _FILLER.fullmatch(inner):
            continue
        text = text.replace(aside[0], "", 1)
    if found := _LAST_ROLE.search(text):
        role, text = role_of(found[1]), text[: found.start()]
    return text, affiliations, role


def _person_and_place(text: str) -> tuple[str, str]:
    """A person and an affiliation, as in "Ani Contoh, Universitas Contoh"."""
    for gap in _BEFORE_AFFILIATION.finditer(text):
        person, place = text[: gap.start()], text[gap.end() :]
        if not could_be_person(person):
            break
        first = _BEFORE_AFFILIATION.split(place)[0]
        # "ISTIQLAL FESTIVAL, Yayasan" is one body, inverted as if it were a person.
        if " " in person and is_body(first) and (is_workplace(first) or " " in first):
            return person, place
    return "", ""


def _without_marks(text: str) -> tuple[str, frozenset[str]]:
    if not _ANY_MARK.search(text):
        return text, frozenset()
    marks = ""
    for pattern in (_LEADING_MARKS, _LAST_MARKS, _INNER_MARKS):
        bare = pattern.sub("", text)
        # One word and a number, such as "Kelas 3", is not a name with a mark.
        if bare != text and (pattern is not _LAST_MARKS or " " in bare or not text[-1].isdecimal()):
            marks += " ".join(found[0] for found in pattern.finditer(text)) + " "
            text = bare
    return text, _marks(marks)


def _marks(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\d+|[a-e]|\*+|[†‡§¶]", unicodedata.normalize("NFKC", text)))


def _without_fillers(text: str) -> str:
    """Forms that demand two names get a dash, "FNU" or the one name again."""
    bare = _FILLER.sub("", text).lstrip("-–_., ")
    parts = [" ".join(part.split()) for part in bare.split(",") if part.strip()]
    words = " ".join(parts).split()
    lower, half = [word.lower().rstrip(".") for word in words], len(words) // 2
    # Chinese names may truly repeat: Yang Yang.
    if half and len(lower[0]) > 2 and not is_one_syllable(lower[0]):
        if lower[:half] == lower[half:]:
            return " ".join(words[:half])
        if len(parts) == 2 and " " not in parts[0] and lower[0] == lower[-1] and "bin" not in lower:
            return f"{parts[0]}, {' '.join(words[1:-1])}"
    return text if bare == text and not text.endswith(",") else ", ".join(parts)


def _parts(written: str) -> tuple[str, str, str]:
    """The name alone, its suffix and its qualifier."""
    name = ET_AL.sub("", written).strip() or written
    if name != written:
        name = re.sub(r"(?<=\w{4})\.$", "", name)
    name = without_titles(name)
    aside = ""
    if (found := re.search(r",? (\([^()]*\))$", name)) and found.start():
        name, aside = without_titles(name[: found.start()]), found[1]
    suffix = ""
    found = _SUFFIX.search(name)
    # In "Smith JR" and "Ivanov IV" the capitals are initials.
    if found and (
        not found[1].isupper() or found[1] in ("III", "JR.") or " " in name[: found.start()]
    ):
        suffix, name = found[1], name[: found.start()] + name[found.end() :]
    if name != written:
        name = _without_fillers(without_titles(name)) or name
    return re.sub(r" ?, ?", ", ", name), suffix, aside
