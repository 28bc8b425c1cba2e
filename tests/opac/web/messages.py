"""Finds the interface's messages in the source and the templates, and reads the translations."""

import ast
from functools import cache

from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file
from babel.messages.pofile import read_po

from tests.paths import ROOT

_JINJA = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}
_MARKERS = ("_", "N_", "ngettext")


def messages_in(path):
    """Each message in its singular form. Babel's Python reader would miss those in f-strings."""
    if path.suffix != ".py":
        found = extract_from_file("jinja2", path, DEFAULT_KEYWORDS, options=_JINJA)
        return [text if isinstance(text, str) else text[0] for _, text, _, _ in found]
    return [
        node.args[0].value
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", getattr(node.func, "attr", "")) in _MARKERS
        and node.args
        and isinstance(node.args[0], ast.Constant)
    ]


def templates():
    found = (ROOT / "templates").rglob("*")
    return sorted(path for path in found if path.suffix in (".html", ".xml"))


@cache
def used_messages():
    """Every message, with a file that uses it."""
    sources = [path for top in ("opac", "indexer") for path in (ROOT / top).rglob("*.py")]
    return {
        message: path.relative_to(ROOT).as_posix()
        for path in (*sources, *templates())
        for message in messages_in(path)
    }


@cache
def translated_messages(language):
    """Every (area file, message) of a language."""
    found = []
    for path in sorted((ROOT / "data" / "translations" / language).glob("*.po")):
        with path.open("rb") as file:
            catalog = read_po(file, locale=language, abort_invalid=True)
        found += [(path.name, message) for message in catalog if message.id]
    return found
