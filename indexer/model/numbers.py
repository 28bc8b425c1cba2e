"""Record numbers and standard numbers, in the one form in which they are compared."""

import re
import unicodedata
from urllib.parse import unquote

from analyzers.languages.thai.spelling import normalize
from indexer.model.record import NumberType

# Record numbers in the one form in which they are compared.

IDENTIFYING: frozenset[NumberType] = frozenset({"trn", "rn", "tab", "caris", "agris"})

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_DOI = re.compile(
    r"""(?ix) [(\[<"']?
    (?: (?:info:|urn:)? doi [\s:/.]* )?
    (?P<address> (?:https?://)? [\w-]+ (?:\.[\w-]+)+ (?::\d+)? / (?:[\w.-]+/)*? (?:doi:)? )??
    (?P<prefix> 10 \. \d{4,9} (?:\.\d+)* ) \s? (?:/|%2f) \s? (?P<suffix> \S+ )"""
)
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_UNSEEN = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")
_OPENING = {")": "(", "]": "[", ">": "<"}


def number_key(number: str) -> str:
    """The number without spacing, punctuation or case, in ASCII digits."""
    if number.isascii():
        return _NOT_ALPHANUMERIC.sub("", number).upper()
    text = unicodedata.normalize("NFKC", normalize(number)).upper()
    # Thai writes vowels and tones as marks, and they tell one word from another.
    kept = (char for char in text if char.isalnum() or unicodedata.category(char) in ("Mn", "Mc"))
    return "".join(str(unicodedata.digit(char, char)) for char in kept)


def bare_doi(text: str) -> str:
    """The DOI without its label or address. Empty unless the whole text is one DOI."""
    if not text.isascii():
        text = _DASHES.sub("-", _UNSEEN.sub("", unicodedata.normalize("NFKC", text)))
    found = _DOI.fullmatch(text.strip()) if "10." in text else None
    if not found:
        return ""
    suffix = found["suffix"]
    if found["address"]:
        suffix = re.split(r"\?|#(?!$)", suffix)[0]
    suffix = unquote(suffix)
    # The end of a sentence, or a bracket around the DOI, is no part of it.
    while (last := suffix[-1:]) and (
        last in ".,;/\"'"
        or (last in _OPENING and suffix.count(last) > suffix.count(_OPENING[last]))
    ):
        suffix = suffix[:-1]
    return f"{found['prefix']}/{suffix}" if suffix else ""


def doi_key(text: str) -> str:
    """A DOI keeps its punctuation: 10.5555/a.1.23 is not 10.5555/a.12.3. Its case is free."""
    return bare_doi(text).upper()


# The keys of ISBNs and ISSNs, which files give with prices and bindings attached.

_ISBN = re.compile(r"(?<![\d-])(?:97[89][ .-]?)?(?:\d[ .-]?){9}[\dXx](?![\d-])")
_ISSN = re.compile(r"(?<!\d)\d{4}[ -]?\d{3}[\dXx](?![\d-])")


def isbn_key(number: str) -> str:
    """The 13-digit form, so that both forms meet. A wrong ISBN is kept as it is."""
    found = _ISBN.search(number)
    key = number_key(found[0] if found else number)
    return isbn13(key) if len(key) == 10 and is_valid_isbn(key) else key


def issn_key(number: str) -> str:
    found = _ISSN.search(number)
    return number_key(found[0] if found else number)


def isbn13(isbn10: str) -> str:
    stem = f"978{isbn10[:9]}"
    return stem + _ean_check(stem)


def isbn10(isbn13: str) -> str:
    """Empty for the 979 range, which has no short form."""
    return isbn13[3:12] + _eleven_check(isbn13[3:12]) if isbn13.startswith("978") else ""


def is_valid_isbn(key: str) -> bool:
    if re.fullmatch(r"97[89][0-9]{10}", key):
        return key[12] == _ean_check(key[:12])
    return bool(re.fullmatch(r"[0-9]{9}[0-9X]", key)) and key[9] == _eleven_check(key[:9])


def is_valid_issn(key: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{7}[0-9X]", key)) and key[7] == _eleven_check(key[:7])


def _ean_check(digits: str) -> str:
    return str(-sum(int(digit) * (3 if at % 2 else 1) for at, digit in enumerate(digits)) % 10)


def _eleven_check(digits: str) -> str:
    total = sum(int(digit) * weight for weight, digit in enumerate(reversed(digits), 2))
    return "0123456789X"[-total % 11]
