"""Brings each language's .po file in step with the code and the templates.

Run `make translations` or `python data/translations/update.py`, then fill in each empty msgstr.
Name a language code to start its file. Messages are sorted, unwrapped and without line numbers
or dates, so that edits by several people merge.
"""

import ast
import sys
from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file
from babel.messages.pofile import read_po, write_po

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parents[1]

MessageId = str | tuple[str, ...]  # a text, or its singular and plural

_MARKERS = {"_": 1, "N_": 1, "ngettext": 2}  # how many of the first arguments are messages
_JINJA = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}
_HEADER = r"""msgid ""
msgstr ""
"Language: {0.locale}\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: {0.plural_forms}\n"
"""


def messages_in(path: Path) -> list[MessageId]:
    """Before Python 3.12, Babel's own Python reader misses the messages in f-strings."""
    if path.suffix != ".py":
        found = extract_from_file("jinja2", path, DEFAULT_KEYWORDS, options=_JINJA)
        return [message for _line, message, _comments, _context in found]
    messages: list[MessageId] = []
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Call):
            name = getattr(node.func, "id", getattr(node.func, "attr", ""))
            arguments = node.args[: _MARKERS.get(name, 0)]
            if texts := tuple(str(one.value) for one in arguments if isinstance(one, ast.Constant)):
                messages.append(texts if texts[1:] else texts[0])
    return messages


@cache
def used_messages() -> Catalog:
    template = Catalog()
    for pattern in ("opac/**/*.py", "indexer/**/*.py", "templates/**/*.html", "templates/**/*.xml"):
        for path in ROOT.glob(pattern):
            for message in messages_in(path):
                template.add(message)
    return template


def read(path: Path) -> Catalog:
    text = path.read_bytes() if path.exists() else b""
    return read_po(BytesIO(text), locale=path.stem, abort_invalid=True)


def updated(path: Path) -> str:
    """What the file should hold."""
    catalog = read(path)
    catalog.update(used_messages(), no_fuzzy_matching=True)
    for message in catalog:
        message.flags &= {"fuzzy"}  # Babel guesses format flags, and not alike in every version
    body = BytesIO()
    write_po(body, catalog, width=0, omit_header=True, sort_output=True, ignore_obsolete=True)
    comment = f"{catalog.header_comment}\n" if path.exists() else ""
    return f"{comment}{_HEADER.format(catalog)}\n{body.getvalue().decode().rstrip()}\n"


def main(new_languages: list[str]) -> None:
    for path in sorted({*FOLDER.glob("*.po"), *(FOLDER / f"{code}.po" for code in new_languages)}):
        path.write_text(updated(path), "utf-8", newline="\n")
        waiting = [one.id for one in read(path) if one.id and not any(one.string or "")]
        print(f"{path.name}: {len(waiting)} to translate", *map(ascii, waiting), sep="\n  ")


if __name__ == "__main__":
    main(sys.argv[1:])
