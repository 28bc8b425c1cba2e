"""Text without the HTML, JATS, MathML and Word markup that web forms and publishers leave in it.

Catalogues use angle brackets for much else: "pH <5", the "<The>" of CDS/ISIS, the lists of SLiMS.
So a pair of brackets goes only on evidence that it is a tag.
"""

import re
from html import unescape
from html.entities import html5

_MOST_ESCAPINGS = 5
_ENTITY = re.compile(
    r"&(?:amp;)*(?P<name>#\d{1,7}|#[xX][\da-fA-F]{1,6}|[A-Za-z][A-Za-z\d]{1,31})(?P<end>;|(?![\w=]))"
)
_KNOWN_WITHOUT_SEMICOLON = re.compile(r"amp|quot|nbsp|lt|gt|#0?39")
_BLOCKS = frozenset({
    "p", "br", "hr", "div", "li", "ul", "ol", "dl", "dt", "dd", "tr", "td", "th", "table", "tbody",
    "thead", "caption", "blockquote", "pre", "center", "section", "h1", "h2", "h3", "h4", "h5",
    "h6", "html", "body", "title", "sec", "abstract", "list", "list-item", "break", "para", "label",
    "section-title", "simple-para", "abstracttext", "disp-formula", "mspace", "img", "kwd",
})  # fmt: skip
# These are tags even when nothing closes them, since they are no words.
_NO_WORDS = frozenset({
    "p", "br", "hr", "div", "li", "ul", "ol", "tr", "td", "i", "b", "u", "em", "strong", "span",
    "font", "sub", "sup", "inf", "italic", "bold", "scp", "h1", "h2", "h3", "h4", "wbr", "html",
})  # fmt: skip
_PREFIXES = frozenset({"jats", "mml", "ce", "o", "w", "m", "v", "st1", "xhtml", "html"})
_TAG = re.compile(
    r"<(?P<closing>/ ?)?(?P<name>[A-Za-z][A-Za-z\d-]*+(?::[A-Za-z][\w-]*+)?)"
    r"""(?P<attributes>(?:\s++[\w:-]++\s*+=\s*+(?:["'][^<>]*["'](?:\s++[a-z-]++)*+|[^\s<>"']++))*+)"""
    r"\s*+(?P<empty>/)?>"
)
_CLOSING = re.compile(r"</ ?([\w:-]+)\s*>")
_LIST = re.compile(r"(?:<[^<>/=]++>){2,}")
_UNSEEN = re.compile(
    r"<!--(?:(?!<!--).)*?-->|<!\[(?:if |endif)[^<>]*>|<!\[CDATA\[|\]\]>(?=\s*(?:<|$))"
    r"|<\?xml[^<>]*>|<!DOCTYPE[^<>]*>"
    r"|<((?:mml:)?annotation|style|script|xml)(?:\s[^<>]*)?>(?:(?!<\1).)*?</\1\s*>"
    r"|<(?:p|span|div|font|a|img) +(?:style|class|lang|href|src|align)=[^<>]*$",  # cut short
    re.DOTALL | re.IGNORECASE,
)
_POWER = re.compile(r"(?<=\d)<((?:\w+:)?sup)>([-−–+]?\d{1,3})</\1>", re.IGNORECASE)
_RAISED = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")
# What is left of Word's settings and styles when a journal's site has removed only their tags.
_WORD_LEFTOVERS = re.compile(
    r"\bNormal\s+0\s+(?:\d+\s+)?(?:false\s+){3}(?:(?:[A-Z]{2}(?:-[A-Z]{2,3})?|X-NONE)\s+){0,3}"
    r"(?:MicrosoftInternetExplorer4)?|/\* \w+ Definitions \*/"
    r"|(?:@font-face|@page \w+|(?:\b(?:table|p|li|div)?\.(?:Mso|Word|Section)\w+,? ?){1,5})"
    r"\s*\{[^{}]*\}"
)
_SPACES = re.compile(r"[^\S\n]+")
_LINE_END = re.compile(r" ?\r?\n ?")


def plain_text(text: str) -> str:
    """Tags go, entities become their characters, and no-break spaces become spaces."""
    cleaned = _unescaped(text) if "&" in text else text
    if "<" in cleaned:
        cleaned = _untagged(cleaned)
    if "mso-" in cleaned:
        cleaned = _WORD_LEFTOVERS.sub(" ", cleaned)
    if cleaned == text and "\xa0" not in text:
        return text
    return _LINE_END.sub("\n", _SPACES.sub(" ", cleaned)).replace("\xad", "").strip()


def may_have_markup(data: bytes) -> bool:
    """A quick test of many texts at once, as UTF-8."""
    return b"&" in data or b"<" in data or b"mso-" in data or b"\xc2\xa0" in data


def _unescaped(text: str) -> str:
    for _ in range(_MOST_ESCAPINGS):
        text, before = _ENTITY.sub(_character, text), text
        if text == before or "&" not in text:
            break
    return text


def _character(entity: re.Match[str]) -> str:
    name, text = entity["name"], entity.string
    # A program that trims punctuation takes the semicolon of an entity at the end of a field.
    trimmed = entity.end() == len(text) and len(name) > 3 and "://" not in text
    whole = entity["end"] or trimmed or _KNOWN_WITHOUT_SEMICOLON.fullmatch(name)
    if whole and (name[0] == "#" or f"{name};" in html5):
        return unescape(f"&{name};")
    return f"&{name}{entity['end']}"


def _untagged(text: str) -> str:
    if _LIST.fullmatch(text) and not _BLOCKS.issuperset(text[1:-1].lower().split("><")):
        return text
    text = _POWER.sub(lambda power: power[2].translate(_RAISED), _UNSEEN.sub(" ", text))
    closed = {name.lower() for name in _CLOSING.findall(text)}

    def replacement(tag: re.Match[str]) -> str:
        prefix, _, name = tag["name"].lower().rpartition(":")
        # "<I>" that nothing closes is the Italian article, marked as CDS/ISIS marks it.
        known = prefix in _PREFIXES or (not prefix and name in _NO_WORDS and tag[0] != "<I>")
        quoted = '"' in tag["attributes"] or "'" in tag["attributes"]
        if known or quoted or tag["empty"] or tag["name"].lower() in closed:
            return " " if name in _BLOCKS else ""
        return tag[0]

    return _TAG.sub(replacement, text)
