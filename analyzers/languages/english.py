"""English: one spelling for British and American, the singular, and the Snowball stem."""

import re
import threading
from functools import lru_cache

import Stemmer

from analyzers.languages import Language
from analyzers.wordlists import word_map, word_set

_BRITISH = [
    (r"(?<=\w{3}[^cvwoaue])(?<!pr)is(?=(?:e|es|ed|ing|ers?|ations?|ational|able)$)", "iz"),
    (r"(?<=\w{3}[c])(?<!pre.)(?<!exer.)(?<!con.)is(?=(?:e|es|ed|ing|ations?)$)", "iz"),
    (r"(?<=\wl)ys(?=(?:e|ed|ing|ers?)$)", "yz"),
    (
        r"(?<=\w\w)(?<!^fl)(?<!^sc)(?<!^dev)(?<!cont)(?<!^det)our(?=(?:s|ed|ing|al|ab\w+|it\w+|ful|less|ers?|ants?|ation|hoods?)?$)",
        "or",
    ),
    (r"(?<=\w\w[tb])re(?=s?$)", "er"),
    (r"(?<=log)ue(?=s?$)", ""),
    (r"sulph", "sulf"),
    (r"plough", "plow"),
    (r"(?<=^m)ou(?=l[dt])", "o"),
    (r"(?<=[hnkcr])ae(?=m[aiou])|(?<=^[fc])ae(?=c)|(?<=p)ae(?=d)|(?<=al|ch|ph)ae(?=o)", "e"),
    (r"(?<=an)ae(?=sth)|^ae(?=tio)|oe(?=str|soph|dem)|(?<=^f)oe(?=t)|(?<=rrh)oe(?=a)", "e"),
]
_RULES = [(re.compile(pattern), american) for pattern, american in _BRITISH]
_MAYBE_BRITISH = re.compile("is[eia]|ys[ei]|ou[rgl]|[tb]re|ogue|sulph|[ao]e")
_PLURAL = re.compile(r"(?<=\w\w)ies$|(?<=\w\w\wo)es$|(?:(?<=ss|ch|sh)|(?<=x))es$|(?<=\w\w[^sui])s$")
_ENDING = re.compile(r"\w\w(?:tions?|ments?|ity|ies|ed|ics?|ive|ous|ly|ness|ure|th)$|[^aeiouns]s$")
_NOT_INDONESIAN = re.compile(r"ee|oo|ea|ou|c[^aeiou]|[tpwg]h|y$|ll|ss")

_local = threading.local()  # a Snowball stemmer must not be shared between threads


@lru_cache(maxsize=16)  # the analysis of a word asks several times in a row
def american(word: str) -> str:
    """The American spelling; also the singular of an irregular plural."""
    if listed := word_map("variants-en").get(word):
        return listed
    if _MAYBE_BRITISH.search(word):
        for pattern, spelling in _RULES:
            word = pattern.sub(spelling, word)
    return word


def singular(word: str) -> str:
    if not word.endswith("s"):
        return word
    return _PLURAL.sub(lambda ending: "y" if ending[0] == "ies" else "", word)


def stem(word: str) -> str:
    try:
        stemmed: str = _local.stem(word)
    except AttributeError:
        _local.stem = Stemmer.Stemmer("english", 0).stemWord
        stemmed = _local.stem(word)
    return stemmed


def _vote(word: str) -> int:
    return 2 if _ENDING.search(word) else int(_NOT_INDONESIAN.search(word) is not None)


LANGUAGE = Language("en", "English", word_set("stopwords-en"), vote=_vote)
