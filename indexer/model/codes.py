"""Code lists and their labels: the tables in data/codes/, and languages and countries from CLDR."""

import re
from functools import cache, lru_cache
from importlib.resources import files

from indexer.common.i18n import LANGUAGES

IBIC = "IBIC"  # the buffalo database numbers its own categories: 100, 103, ...
AGRIS_TYPES = "BIJT"
LITERARY_INDICATORS = "CDEKPQRUVYZ"
_REGION = re.compile(r"(?<=^[a-z]{2})[-_]\w+$|(?<=^[a-z]{3})[-_]\w+$")  # en-GB
_NO_LANGUAGE = frozenset(("und", "zxx", "root"))


def categories() -> dict[str, list[str]]:
    """The codes in each AGRIS/CARIS group, and IBIC's last."""
    codes = _labels("category")
    groups: dict[str, list[str]] = {code: [] for code in codes if code == category_group(code)}
    for code in codes:
        if code not in groups:
            groups[category_group(code)].append(code)
    return groups


@cache
def category_scopes() -> dict[str, list[str]]:
    """English terms for what belongs under each AGRIS/CARIS category. They are model-written."""
    return {row["code"]: row["terms"].split("; ") for row in _rows("category-scopes")}


def category_group(code: str) -> str:
    """F for F30 and IBIC for 103. A group is its own group; what is neither has none."""
    code = code.strip().upper()
    if code == IBIC or (len(code) == 3 and code.isdecimal()):
        return IBIC
    is_code = len(code) == 1 or (len(code) == 3 and code[1:].isdecimal())
    return code[0] if is_code and code[0] in _labels("category") else ""


@lru_cache(4096)
def code_label(table: str, code: str, language: str) -> str:
    """What a code means, in English if not in `language`; the code itself if it is unknown."""
    language = language if language in LANGUAGES else "en"
    labels = _labels(table)
    for spelling in (code, code.upper(), code.lower()):
        if spelling in labels:
            return labels[spelling].get(language) or labels[spelling]["en"]
    if table == "language":
        return _cldr_names("languages", language).get(language_code(code), code)
    if table == "country":
        return _cldr_names("territories", language).get(code.upper(), code)
    return code


def codes_of(table: str) -> list[str]:
    """Those of a table in labels.tsv, in its order."""
    return [row["code"] for row in _rows("labels") if row["table"] == table]


def is_country(code: str) -> bool:
    return code_label("country", code, "en") != code


@lru_cache(4096)
def language_code(text: str) -> str:
    """The ISO 639-1 code (639-2 where there is none) for a code or name; empty if unknown."""
    text = " ".join(text.strip(" \t\r\n.,;()[]").casefold().split())
    name = _REGION.sub("", text.removeprefix("bahasa ").removeprefix("ภาษา").strip())
    if not name or name in _NO_LANGUAGE:
        return ""
    return _language_spellings().get(name) or _cldr_spellings().get(name, "")


def marc_language(code: str) -> str:
    """The MARC code, which is ISO 639-2's bibliographic one; `und` if there is none."""
    code = language_code(code)
    if code in _languages():
        return _languages()[code]["marc"]
    return code if len(code) == 3 else _three_letter_codes().get(code, "und")


def agris_language(code: str) -> str:
    """AGRIS's two letters. A language that has none is written out, as the Thai manual says."""
    iso = language_code(code)
    own = _languages().get(iso, {}).get("agris")
    return own or (code_label("language", iso, "en") if iso else code)


def _rows(name: str) -> list[dict[str, str]]:
    text = files("opac_data").joinpath("codes", f"{name}.tsv").read_text("utf-8")
    header, *lines = (line.split("\t") for line in text.splitlines())
    return [dict(zip(header, line, strict=True)) for line in lines]


@cache
def _labels(table: str) -> dict[str, dict[str, str]]:
    if table == "category":
        return {row["code"]: row for row in _rows("categories")}
    return {row["code"]: row for row in _rows("labels") if row["table"] == table}


@cache
def _languages() -> dict[str, dict[str, str]]:
    return {row["iso"]: row for row in _rows("languages")}


@cache
def _language_spellings() -> dict[str, str]:
    return {
        spelling.casefold(): iso
        for iso, row in _languages().items()
        for spelling in (iso, row["marc"], row["agris"], *row["also"].split("; "))
        if spelling
    }


@cache
def _cldr_names(attribute: str, language: str) -> dict[str, str]:
    from babel import Locale

    return dict(getattr(Locale(language), attribute))


@cache
def _three_letter_codes() -> dict[str, str]:
    from babel.core import get_global

    aliases = get_global("language_aliases").items()
    return {short: long for long, short in aliases if len(long) == 3 and len(short) == 2}


@cache
def _cldr_spellings() -> dict[str, str]:
    from babel.core import get_global

    spellings = {
        name.casefold(): code
        for language in LANGUAGES
        for code, name in _cldr_names("languages", language).items()
        if code.isalpha() and code not in _NO_LANGUAGE
    }
    spellings |= {code: code for code in spellings.values()}
    aliases = get_global("language_aliases").items()
    return {old: new.partition("_")[0] for old, new in aliases if old.isalpha()} | spellings
