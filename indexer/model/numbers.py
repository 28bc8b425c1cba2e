"""Record numbers in the one form in which they are compared."""

import re
import unicodedata
from urllib.parse import unquote

from analyzers.thai.spelling import normalize
from indexer.model.record import NumberType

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
