"""The word lists and stop words in data/words, and the lists that ship in other packages."""

from functools import cache
from importlib import resources
from importlib.util import find_spec
from pathlib import Path

from analyzers.languages import languages


def entries(text: str) -> list[str]:
    """The lines of a list, without blank ones and `#` comments."""
    lines = (line.partition("#")[0].strip() for line in text.splitlines())
    return [line for line in lines if line]


@cache
def word_set(name: str) -> frozenset[str]:
    """A list of words separated by white space."""
    return frozenset(_words(name))


@cache
def word_ranks(name: str) -> dict[str, int]:
    """A list whose order matters, as word -> place."""
    return {word: place for place, word in enumerate(dict.fromkeys(_words(name)))}


@cache
def word_map(name: str) -> dict[str, str]:
    """A list whose lines read `standard: variant variant`, as variant -> standard."""
    pairs = (line.split(":") for line in listed_lines(name))
    return {word: standard.strip() for standard, words in pairs for word in words.split()}


def package_file(package: str, *parts: str) -> Path:
    """Find a package's data without importing it: PyThaiNLP writes to the home folder if asked."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {package!r}", name=package)
    return Path(spec.origin).parent.joinpath(*parts)


def listed_lines(name: str) -> list[str]:
    path = resources.files("opac_data") / "words" / f"{name}.txt"
    return entries(path.read_text(encoding="utf-8"))


def _words(name: str) -> list[str]:
    return " ".join(listed_lines(name)).split()


@cache
def stopwords() -> frozenset[str]:
    """The function words of every language."""
    return frozenset().union(*(language.stopwords for language in languages().values()))


def is_stopword(word: str) -> bool:
    return word.lower() in stopwords()
