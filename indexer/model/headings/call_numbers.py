"""Call numbers: their parts, the author mark, and shelf order."""

import re

from analyzers.sorting import sort_key
from indexer.model import Record
from indexer.model.headings.entry import filing_title, main_entry
from indexer.model.numbers import ascii_digits

_WORD = r"(?:[^\W\d_]|[\u0e31-\u0e4e])+"
# An optional collection (Ref., วพ), then a Dewey or UDC number. Dewey may be cut by spaces.
# Indonesian libraries write Dewey's 297, Islam, as 2X: 2X4.1 is 297.41.
_DECIMAL = re.compile(
    rf"(?P<collection>(?:{_WORD}\.? +|[^\W\d_]{{3,}}\.)*)"
    r"(?P<number>(?:\d[\dXx]\d\.\d+(?: \d{1,3}(?![\w.]))+|2[Xx]\d|\(?\d{1,3}(?!\d))"
    r"[\d.:+/=()'\"-]*)(?= |$)"
)
# An optional collection, then the letters and number of an LC or NLM class.
_LETTERED = re.compile(
    rf"(?P<collection>(?:{_WORD}\.? +)*?)(?P<letters>[A-Z]{{1,3}}) ?(?P<whole>\d{{1,4}})(?!\d)"
    r"(?P<fraction>\.\d+)?",
    re.IGNORECASE,
)
_LC_WITH_SPACE = re.compile(r"(?:^| )(?!REF)[A-Z]{1,3} \d[\d.]*[ .]\.?[^\W\d_]\d", re.IGNORECASE)
_MARK = re.compile(rf"({_WORD})(\.? ?)(\d*)|(\d+)")
_BETWEEN_MARKS = re.compile(r"(?<!\.) | (?!\d)")  # "v. 2" stays on one line
_RUNNING = re.compile(rf"(?!R(?:EF)?\b){_WORD}\.? \d+", re.IGNORECASE)  # CD 9, KASET 11
_VOLUME = ("vol", "no", "jil", "jld", "pt", "cop", "ed", "เล่ม")
# UDC's signs file in this order, after the plain number and before its subdivisions.
_SIGNS = str.maketrans({"+": "#", "/": "$", ":": "%", "=": "&", "(": "'", '"': "(", "-": ")"})
_WIDTH = 6


def call_numbers(record: Record) -> list[str]:
    """Every call number of the record and its copies, with an author mark where it lacks one."""
    if not record.call_numbers and not record.copies:
        return []
    given = (*record.call_numbers, *(copy.call_number for copy in record.copies))
    tidy = (" ".join(number.split()) for number in given)
    return list(dict.fromkeys(_marked(number, record) for number in tidy if number))


def call_lines(number: str) -> list[str]:
    """As on a card or a spine label: the class, then a mark a line."""
    found = _class_of(number)
    end = found.end() if found else 0
    return [line for line in (number[:end], *_BETWEEN_MARKS.split(number[end:])) if line]


def shelf_key(number: str) -> str:
    """Files in shelf order: classes and Cutter numbers as decimals, volumes as whole numbers."""
    number = " ".join(ascii_digits(number).split())
    found = _class_of(number)
    if found is None:
        return " ".join(_marks(number, cutters=False))
    if found.re is _DECIMAL:
        first = re.sub(r"[. )']", "", found["number"].lower()).replace("2x", "297", 1)
        first = first.translate(_SIGNS)
    else:
        fraction = (found["fraction"] or ".")[1:]
        first = f"{_letters(found['letters'])} {found['whole']:0>{_WIDTH}}{fraction}"
    collection = _marks(found["collection"], cutters=False)
    return " ".join([*collection, first, *_marks(number[found.end() :], cutters=True)])


def _class_of(number: str) -> re.Match[str] | None:
    if _RUNNING.fullmatch(number):
        return _LETTERED.match(number)
    if _LC_WITH_SPACE.search(number):
        return _LETTERED.match(number) or _DECIMAL.match(number)
    return _DECIMAL.match(number) or _LETTERED.match(number)


def _marks(text: str, *, cutters: bool) -> list[str]:
    marks = []
    for word, gap, digits, alone in _MARK.findall(text):
        if alone:
            marks.append(alone.zfill(_WIDTH))
        elif not digits:
            marks.append(_letters(word))
        else:
            whole = not cutters or gap or word.lower() in _VOLUME
            marks += [_letters(word), digits.zfill(_WIDTH) if whole else digits]
    return marks


def _letters(word: str) -> str:
    return word.lower() if word.isascii() else sort_key(word)


def _marked(number: str, record: Record) -> str:
    """A bare class gets three letters of the heading and, under a name, one of the title."""
    found = _class_of(number)
    if not found or found.re is not _DECIMAL or found.end() < len(number):
        return number
    heading, title = main_entry(record), filing_title(record)
    if not heading:
        return f"{number} {_first_letters(title, 3).upper()}".strip()
    entry_element = heading.partition(",")[0]
    marks = (_first_letters(entry_element, 3).upper(), _first_letters(title, 1).lower())
    return " ".join(filter(None, (number, *marks)))


def _first_letters(text: str, count: int) -> str:
    # Thai marks are made of consonants; vowels and tone marks are passed over.
    letters = (char for char in text[:40] if char.isalpha() and not "\u0e2f" <= char <= "\u0e5b")
    return "".join(letters)[:count]
