"""Rows of each language kind, made mechanically from real titles, and how many of them hold.

python -m benchmarks.languages [FOLDER]
"""

import csv
import random
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from analyzers.languages.indonesian import roots
from analyzers.languages.thai.segmentation import Segmenter, counts, dictionary
from analyzers.languages.thai.spelling import as_latin
from analyzers.wordlists import package_file
from benchmarks.inputs import REAL
from indexer.index.fields.text import WHOLE_TITLE, title_key
from indexer.index.protocol import Request
from indexer.index.query import And, Term
from indexer.index.searcher import Searcher
from indexer.model import Level, Record, Title
from indexer.model.entries import Batch, Entry
from opac.library import Library
from opac.search.query import parse_query
from opac.search.suggest import did_you_mean
from opac.settings import Settings

TEXT = REAL / "text"

_ROWS = 300  # of each kind
_THAI_RUN = re.compile("[ก-ฮะ-ฺเ-ๅ็-์]+")
_OLD_LETTERS = {"u": "oe", "c": "tj", "j": "dj", "y": "j", "kh": "ch"}
_MISTYPINGS = [("แ", "เเ"), ("ำ", "ํา"), ("([ัิีึืุู])([่้])", r"\2\1"), ("([่้])", r"\1\1")]


class Row(NamedTuple):
    kind: str
    query: str
    title: str
    check: Callable[[Searcher, str, str], bool]


def finds(searcher: Searcher, query: str, title: str) -> bool:
    found = parse_query(searcher, query, Settings()).query
    return searcher.count(And((found, Term(WHOLE_TITLE, title_key(title))))) > 0


def misses(searcher: Searcher, query: str, title: str) -> bool:
    return not finds(searcher, query, title)


def comes_first(searcher: Searcher, query: str, title: str) -> bool:
    hits = searcher.search(Request(parse_query(searcher, query, Settings()).query, limit=1)).hits
    return bool(hits) and title_key(hits[0].record.title) == title_key(title)


def is_suggested(searcher: Searcher, query: str, title: str) -> bool:
    total = searcher.count(parse_query(searcher, query, Settings()).query)
    return any(finds(searcher, other, title) for other in did_you_mean(searcher, query, total))


def thai_rows(titles: list[str], chance: random.Random) -> Iterator[Row]:
    cut = Segmenter(dictionary()).cut
    loans = _unknown_loan_words()
    for title in titles:
        yield Row("Thai: pasted title first", title, title, comes_first)
        words = cut(max(_THAI_RUN.findall(title), key=len))
        if len(words) < 4:
            continue
        at, word = chance.randrange(1, len(words) - 1), max(words, key=len)
        before, after = "".join(words[:at]), "".join(words[at:])
        yield Row("Thai: words cut out of a run", "".join(words[at : at + 2]), title, finds)
        yield Row("Thai: spaced query", " ".join(words[at - 1 : at + 2]), title, finds)
        yield Row("Thai: spaced record", "".join(words), " ".join(words), finds)
        loan = chance.choice(loans)
        yield Row("Thai: word not in the dictionary", loan, before + loan + after, finds)
        yield Row("Thai: truncation", f"{word[: chance.randint(3, 6)]}*", title, finds)
        yield Row("Thai: English keyboard", as_latin(word), title, is_suggested)
        yield Row("Thai: misspelt", _misspelt(word, chance), title, is_suggested_or_found)
        for pattern, slip in _MISTYPINGS:
            if (typed := re.sub(pattern, slip, word)) != word:
                yield Row("Thai: typing variant", typed, title, finds)
        if inner := _substring(word, title):
            yield Row("Thai: a substring is no word", inner, title, misses)


def indonesian_rows(titles: list[str], chance: random.Random) -> Iterator[Row]:
    for title in titles:
        yield Row("Indonesian: pasted title first", title, title, comes_first)
        words = [word for word in re.findall(r"\w+", title.lower()) if word.isalpha()]
        word = max(words, key=len, default="")
        yield Row("Indonesian: misspelt", _misspelt(word, chance), title, is_suggested_or_found)
        old = {w: re.sub("kh|[ucjy]", lambda m: _OLD_LETTERS[m[0]], w) for w in words}
        native = [w for w in words if old[w] != w and (w in roots() or re.match("pe.+an$", w))]
        if native:
            respelt = " ".join(old[w] for w in words)
            yield Row("Indonesian: old spelling", chance.choice(native), respelt, finds)
        pairs = [
            (a, b) for a, b in pairwise(words) if {a, b} <= roots() and f"{a} {b}" in title.lower()
        ]
        if pairs := [pair for pair in pairs if min(map(len, pair)) > 3]:
            a, b = chance.choice(pairs)
            yield Row("Indonesian: one word or two", a + b, title, finds)
            joined = title.lower().replace(f"{a} {b}", a + b)
            yield Row("Indonesian: one word or two", f"{a} {b}", joined, finds)


def is_suggested_or_found(searcher: Searcher, query: str, title: str) -> bool:
    return finds(searcher, query, title) or is_suggested(searcher, query, title)


def sample_rows(folder: Path, seed: int = 1) -> list[Row]:
    chance = random.Random(seed)
    thai = [t for part in "ab" for t in _column(folder / f"thai-abstracts-{part}.csv", "title")]
    indonesian = _column(folder / "indonesian-abstracts.csv", "ARTICLE_TITLE")
    rows = [
        *thai_rows([title for title in thai if _THAI_RUN.search(title)], chance),
        *indonesian_rows(chance.sample(indonesian, 2 * _ROWS), chance),
    ]
    seen: Counter[str] = Counter()
    kept = []
    for row in rows:
        seen[row.kind] += 1
        kept += [row] if seen[row.kind] <= _ROWS else []
    return kept


def failures(rows: list[Row], folder: Path) -> list[Row]:
    titles = dict.fromkeys(row.title for row in rows)
    entries = [Entry(Record(work=Level([Title(t)])), t, keys=(f"title:{t}",)) for t in titles]
    library = Library(folder)
    library.catalog.load([Batch("titles", "titles", lambda: iter(entries))])
    searcher = library.searcher()
    return [row for row in rows if not row.check(searcher, row.query, row.title)]


def main(folder: Path = TEXT) -> int:
    if not folder.is_dir():
        print(f"Nothing was measured: {folder} is absent.", file=sys.stderr)
        return 2
    rows = sample_rows(folder)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        failed = Counter(row.kind for row in failures(rows, Path(scratch)))
    print("| Kind | Rows | Hold |\n|---|--:|--:|")
    for kind, count in sorted(Counter(row.kind for row in rows).items()):
        print(f"| {kind} | {count} | {1 - failed[kind] / count:.1%} |")
    return 0


def _column(path: Path, name: str) -> list[str]:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        values = (" ".join(row[name].split()) for row in csv.DictReader(file))
        return [value for value in dict.fromkeys(values) if len(value) > 15]


def _unknown_loan_words() -> list[str]:
    path = package_file("pythainlp", "corpus", "th_en_transliteration_v1.4.tsv")
    words = {line.split("\t")[0] for line in path.read_text(encoding="utf-8").splitlines()}
    return sorted(w for w in words - dictionary() if len(w) > 5 and _THAI_RUN.fullmatch(w))


def _substring(word: str, title: str) -> str:
    """A common word inside this one that breaks a syllable, and is nowhere else in the title."""
    inside = (word[a:b] for a in range(len(word)) for b in range(a + 2, len(word)))
    broken = (part for part in inside if re.search(f"{part}(?:[ะ-ฺ็-์]|.$)", word))
    common = (part for part in broken if counts().get(part, 0) > 1000 and part in dictionary())
    return next((part for part in common if title.count(part) == 1), "")


def _misspelt(word: str, chance: random.Random) -> str:
    """A letter lost, doubled or swapped with the next."""
    at = chance.randrange(max(1, len(word) - 1))
    head, tail = word[:at], word[at + 2 :]
    letter, following = word[at : at + 1], word[at + 1 : at + 2]
    return head + chance.choice((following, letter * 2 + following, following + letter)) + tail


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:2])))
