"""Mending the slips that programs make when they write XML by joining strings.

Only text is mended. Where the elements themselves are in doubt, the XML is left as it is, because
a guess could put words into the wrong field.
"""

import re
from collections.abc import Mapping
from html.entities import html5

HTML_NAMES = (
    rb"(?i:[abiup]|[bh]r|em|strong|su[bp]|span|div|font|img|[uo]l|li|table|tbody|t[rdh]|h[1-6]"
    rb"|pre|center|small|blockquote|script|style|o:p)"
)
# A well-formed tag, after its "<".
TAG_REST = rb"""/?[A-Za-z_][\w.:-]*+(?:\s+[^\s<>&="']++\s*=\s*(?:"[^"<]*"|'[^'<]*'))*+\s*/?>"""

_LEVEL = rb"(?:Warning|Notice|Deprecated|Strict [Ss]tandards|(?:\w+ )?[Ff]atal error|Parse error)"
_PHP_MESSAGE = re.compile(
    rb"(?:<br ?/?>\s{0,4})?(?:"
    rb"<b>%b</b>:.{0,2000}? on line <b>\d+</b>(?:<br ?/?>)?"
    rb"|<font size='1'><table class='xdebug-error.{0,20000}?</table></font>"
    rb")\r?\n?"
    rb"|(?:\r?\n|\A)(?:PHP )?%b: [^\n]{0,2000}?\.(?:php|inc)\S* on line \d+\r?\n?"
    % (_LEVEL, _LEVEL),
    re.DOTALL,
)
_CDATA = rb"<!\[CDATA\[(?:(?!<!\[CDATA\[).)*?]]>"
_SLIP = re.compile(
    rb"(?P<kept>%b)"
    rb"|(?P<dropped><!--(?:(?!<!--).)*?-->|<\?[A-Za-z][^<>]*\?>|<!DOCTYPE[^<>]*>|<!\[CDATA\[)"
    rb"|&(?:#(?P<number>[xX][\da-fA-F]{1,8}|\d{1,10});|(?P<name>[A-Za-z][\w.-]{0,31});)?"
    rb"|<(?!%b)|]]>" % (_CDATA, TAG_REST),
    re.DOTALL,
)
_HTML_TAG = re.compile(rb"(%b)|<(?=/?%b[\s/>])" % (_CDATA, HTML_NAMES), re.DOTALL)
_REFERENCE = re.compile(rb"%b|&([\w.-]+);" % _CDATA, re.DOTALL)
_NOT_CHARACTERS = re.compile(rb"\xef\xbf[\xbe\xbf]")
_ESCAPED = {b"&": b"&amp;", b"<": b"&lt;", b"]]>": b"]]&gt;"}
_DEEPEST_ENTITY = 8
_GROWTH, _FREE_GROWTH = 4, 8_192  # what entities may add to a record: a multiple, and bytes


class Unbounded(ValueError):
    """Entities that grow far beyond the text that names them."""


def without_php_messages(data: bytes) -> bytes:
    """PHP prints them in the middle of its output, and often they are well-formed XML."""
    return _PHP_MESSAGE.sub(b"", data) if b" on line " in data else data


def with_entities(data: bytes, entities: Mapping[bytes, bytes]) -> bytes:
    """With the entities that the document itself defines put in."""
    room = _GROWTH * len(data) + _FREE_GROWTH

    def value(reference: re.Match[bytes]) -> bytes:
        nonlocal room
        if reference[1] not in entities:
            return reference[0]
        room -= len(entities[reference[1]])
        if room < 0:
            raise Unbounded
        return entities[reference[1]]

    for _ in range(_DEEPEST_ENTITY):
        data, before = _REFERENCE.sub(value, data), data
        if data == before:
            return data
    raise Unbounded


def with_text_escaped(data: bytes) -> bytes:
    """Every & and < that starts no markup becomes text, and characters that XML forbids go."""
    # Text copied from a PDF has U+FFFE where a word was divided, so no space takes its place.
    return _SLIP.sub(_mended, _NOT_CHARACTERS.sub(b"", data))


def with_html_escaped(data: bytes) -> bytes:
    """HTML need not close its tags. As text, it is cleaned like any HTML in a field."""
    return _HTML_TAG.sub(lambda found: found[1] or b"&lt;", data)


def _mended(slip: re.Match[bytes]) -> bytes:
    match slip.lastgroup:
        case "kept":
            return slip[0]
        case "dropped":
            return b""
        case "number":
            digits = slip["number"].lower()
            return _character(int(digits[1:], 16) if digits.startswith(b"x") else int(digits))
        case "name":
            return _entity(slip)
    return _ESCAPED[slip[0]]


def _character(code: int) -> bytes:
    if code < 32 and code not in b"\t\r\n":
        return b" "
    if code in (0xFFFE, 0xFFFF):
        return b""
    return b"&#%d;" % (0xFFFD if 0xD800 <= code <= 0xDFFF or code > 0x10FFFF else code)


def _entity(slip: re.Match[bytes]) -> bytes:
    if known := html5.get(slip[0][1:].decode()):
        return b"".join(_character(ord(char)) for char in known)
    # "R&D; rice" is text. An unknown entity that stands alone means words that we do not have.
    inside_word = slip.string[slip.start() - 1 : slip.start()].isalnum()
    return b"&amp;" + slip[0][1:] if inside_word or not slip["name"].islower() else slip[0]
