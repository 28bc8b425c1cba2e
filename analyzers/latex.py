"""The plain text of a BibTeX value.

Databases write values that LaTeX itself would refuse, with a bare % or $ in an abstract. So each
command is converted by itself, and everything else is text.
"""

import re
from functools import cache, lru_cache
from typing import Any
from unicodedata import normalize

_LETTER = r"(?:\\[ij](?![A-Za-z]) ?|[^\W\d_])"
_ARGUMENT = rf"(?:\{{\s*\{{?{_LETTER}?\}}?\s*\}}(?<!\}}\}})|\{{\{{{_LETTER}\}}\}}|{_LETTER})"
_TOKEN = re.compile(
    r"\\url\{(?P<address>[^{}]*)\}|\\href\{[^{}]*\}"
    rf"|(?P<accented>\\(?:[`'^\"~=.] ?|[bcdHkruv](?: |(?=\{{))){_ARGUMENT})"
    r"|(?P<command>\\[A-Za-z]+)(?P<gap> ?)|\\(?P<escaped>.)|---?|``|''|[{}~]",
    re.DOTALL,
)
_MATHEMATICS = re.compile(r"(?<!\\)\$(?=\S)((?:[^$\\]|\\.){1,200}?)\$(?!\d)")
_SURELY_MATHEMATICS = re.compile(r"[_^]|\\[A-Za-z]|^\S+$|^[A-Za-z] ?[<=>]")
_RAISED = re.compile(r"\^(?:\{([-+]?\d{1,3})\}|(\d))")
_SWITCH = re.compile(
    r"\\(?:em|it|bf|rm|sc|sf|sl|tt|cal|\w+(?:shape|series|family|size|font|space|break)|relax|par"
    r"|protect|small|tiny|[lL]arge|left|right|noindent|newline|item|q?quad|unskip|[hv]fill)"
)
_OPEN = re.compile(r"\{(?!\})")  # an argument
_SIGNS = {"--": "–", "---": "—", "``": "“", "''": "”", "~": " "}
_ESCAPED = {"\\": " ", ",": " ", ";": " ", "-": "", "/": "", "!": "", "(": "", ")": ""}
# The commands for characters that pylatexenc drops, or gives a look-alike for.
_COMMANDS = {
    "\\textbackslash": "\\", "\\textbraceleft": "{", "\\textbraceright": "}", "\\textless": "<",
    "\\textgreater": ">", "\\textasciitilde": "~", "\\textasciicircum": "^", "\\textbar": "|",
    "\\textunderscore": "_", "\\textquotesingle": "'", "\\textquotedbl": '"', "\\par": " ",
    "\\LaTeX": "LaTeX", "\\TeX": "TeX", "\\slash": "/", "\\circ": "°",
}  # fmt: skip


def from_latex(text: str) -> str:
    if "$" in text:
        text = _MATHEMATICS.sub(_without_dollars, text)
    return normalize("NFC", " ".join(_TOKEN.sub(_converted, text).split()))


def _without_dollars(found: re.Match[str]) -> str:
    if not _SURELY_MATHEMATICS.search(found[1]):
        return found[0]  # two prices
    raised = _RAISED.sub(lambda power: f"<sup>{power[1] or power[2]}</sup>", found[1])
    return "{" + re.sub(r"(?<!\\)[_^]", "", raised) + "}"


def _converted(token: re.Match[str]) -> str:
    if token["accented"]:
        return _character(re.sub(r"\\([ij]) ?", r"\1", token["accented"]))
    if command := token["command"]:
        text = _COMMANDS.get(command) or _character(command)
        if not (text or _SWITCH.fullmatch(command) or _OPEN.match(token.string, token.end())):
            return command[1:] + token["gap"]  # the author's own abbreviation, such as \MF
        # A space only ends the name of a letter, as in "Gro\ss e".
        return text if text.isalpha() and len(command) <= 3 else text + token["gap"] * bool(text)
    if escaped := token["escaped"]:
        return _ESCAPED.get(escaped, escaped)
    return token["address"] or _SIGNS.get(token[0], "")


@lru_cache(maxsize=4_096)
def _character(command: str) -> str:
    """Empty for a command that only styles its argument."""
    try:
        text = str(_converter().latex_to_text(f"{command}{{}}{{}}")).strip()
    except Exception:  # pylatexenc fails in many ways on a command that lacks its arguments
        return ""
    return text if len(text) <= 3 else ""


@cache
def _converter() -> Any:
    from pylatexenc.latex2text import LatexNodes2Text

    return LatexNodes2Text()
