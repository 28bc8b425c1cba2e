"""Whether two records are one work, related works, or neither; and why."""

from collections.abc import Container, Iterable, Iterator
from typing import Literal, NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from indexer.common.i18n import N_
from indexer.vocabulary.analysis import Vocabulary
from opac.overlap.duplicates.facts import Facts, Words
from opac.overlap.duplicates.titles import Likeness, Title, closest_titles, content_words

Relation = Literal["duplicate", "overlap", "doubtful", "part", "edition", "translation", "version"]

# What each kind of agreement is worth. A pair needs ENOUGH, and no difference.
POINTS = {
    N_("same DOI"): 4,
    N_("same ISBN"): 3,
    N_("same authors"): 2,
    N_("same volume and pages"): 3,
    N_("some authors in common"): 1,
    N_("same year"): 1,
    N_("same journal or host"): 1,
    N_("same publisher"): 1,
    N_("same number of pages"): 1,
}
ENOUGH = 5
_IDENTIFYING = ("same DOI", "same ISBN", "same volume and pages")
_ENOUGH_TO_RELATE = 4
_MOST_AUTHORS, _SOME_AUTHORS = 0.75, 0.4
_SPECIFIC_TITLE, _LONG_TITLE = 3, 6  # words, function words aside
_REWORDED = 70  # percent
_SHARED_CONCEPTS = 3
_MOST_WORDS = 60  # of a long list of authors
_SHORTEST_MISSPELT = 5
_RECOUNTED = 0.1  # cataloguers count preliminary pages differently


class Verdict(NamedTuple):
    relation: Relation
    reasons: tuple[str, ...]
    points: int = 0

    @property
    def identified(self) -> bool:
        return _identify(self.reasons)


def compare(
    one: Facts, other: Facts, vocabulary: Vocabulary, recurring: Container[str]
) -> Verdict | None:
    """`recurring` holds the titles of columns and editorials, which identify nothing."""
    if one.kind != other.kind or not one.titles or not other.titles:
        return None
    verdict = _by_description(one, other, vocabulary, recurring)
    if verdict and verdict.relation == "duplicate":
        return verdict
    return _doubtful(one, other, verdict) or verdict


def _by_description(
    one: Facts, other: Facts, vocabulary: Vocabulary, recurring: Container[str]
) -> Verdict | None:
    authors = _authors_shared(one, other)
    other_authors = authors is not None and authors < _SOME_AUTHORS
    if other_authors and not _share_identifier(one, other):
        return None
    alike, title = closest_titles(one.titles, other.titles, vocabulary.analyzer)
    if not alike and (other_authors or not _may_be_retitled(one, other)):
        return None
    agreed = list(_agreements(one, other, authors))
    identified = _identify(agreed)
    if other_authors and not identified:
        return None
    if alike:
        named = N_("same title") if alike == Likeness.SAME else N_("nearly the same title")
        points = _title_points(
            title, alike, vocabulary, title.letters in recurring and not one.is_book
        )
    else:
        named, points = _retitled(one, other, vocabulary, identified)
    points += sum(POINTS[reason] for reason in agreed)
    if not named or points < _ENOUGH_TO_RELATE:
        return None
    if alike == Likeness.PARTS and "same DOI" not in agreed:
        return Verdict("part", (N_("titles differ in a number or a subtitle"), *agreed))
    if found := difference(one, other):
        # A collection's title is nearly that of each work in it, and would chain them together.
        sure = alike != Likeness.NEAR or found.relation != "edition" or "same publisher" in agreed
        return Verdict(found.relation, (*found.reasons, named, *agreed)) if sure else None
    return Verdict("duplicate", (named, *agreed), points) if points >= ENOUGH else None


def _doubtful(one: Facts, other: Facts, verdict: Verdict | None) -> Verdict | None:
    """Records that a load keeps apart, though one may be a correction of the other."""
    numbered, local = _share(one.numbers, other.numbers), _share(one.local, other.local)
    titles = one.titles[0].letters, other.titles[0].letters
    if not (numbered or local) and (verdict or OSA.distance(*titles, score_cutoff=1) != 1):
        return None
    authors = _authors_shared(one, other)
    agreed = list(_agreements(one, other, authors))
    same_origin = "same authors" in agreed and "same year" in agreed
    if not (numbered or local):
        in_doubt = (
            same_origin
            and not difference(one, other)
            and _numbers_and_letters(one) == _numbers_and_letters(other)
        )
        return (
            Verdict("doubtful", (N_("titles differ by one letter"), *agreed)) if in_doubt else None
        )
    similar = fuzz.ratio(*titles) >= _REWORDED and (authors is None or authors >= _SOME_AUTHORS)
    if not (numbered or similar or same_origin or verdict):
        return None
    reasons = verdict.reasons if verdict else [N_("similar titles")] * similar + agreed
    return Verdict("doubtful", (N_("same record number"), *reasons))


def _numbers_and_letters(facts: Facts) -> list[str]:
    """Numbers and lone letters, as in "vitamin A", are never typos."""
    words = facts.titles[0].text.split()
    return [word for word in words if len(word) == 1 or any(map(str.isdigit, word))]


def difference(one: Facts, other: Facts) -> Verdict | None:
    """What rules out that two records are of one work, however alike they are."""
    return next((Verdict(kind, (why,)) for kind, why in _differences(one, other)), None)


def _differences(one: Facts, other: Facts) -> Iterator[tuple[Relation, str]]:
    if _share(one.translates, other.numbers) or _share(other.translates, one.numbers):
        yield "translation", N_("catalogued as a translation")
    if one.doi and one.doi == other.doi:
        return
    if one.material != other.material:
        yield "version", N_("different media")
    if _same_volume_and_page(one, other):
        return  # a typo in the year or the language is likelier than two works on one page
    same_isbn = _share(one.isbns, other.isbns)
    if not same_isbn and _disjoint(one.languages, other.languages):
        yield "translation", N_("different languages")
    if _differ(one.edition or "1", other.edition or "1") and (
        (one.edition and other.edition) or _differ(one.year, other.year)
    ):
        yield "edition", N_("different editions")
    reissue: Relation = "version" if one.analytic or other.analytic else "edition"
    if not same_isbn and _differ(one.year, other.year):
        yield "part" if one.kind == "project" else reissue, N_("different years")
    if _differ(one.volume, other.volume) or _differ(one.issue, other.issue):
        yield "part", N_("different volumes or issues")
    if _differ(one.page, other.page):
        yield "part", N_("different pages")
    if _differ(one.doi, other.doi) or _disjoint(one.isbns, other.isbns):
        yield reissue, N_("different standard numbers")
    if not same_isbn and _differ(one.publisher, other.publisher):
        one_script = one.publisher[0].isascii() == other.publisher[0].isascii()
        if one_script and not _same_name(one.publisher, other.publisher):
            yield "edition", N_("different publishers")
    if not same_isbn and _differ(one.extent, other.extent) and not _same_extent(one, other):
        yield "edition", N_("different numbers of pages")


def _agreements(one: Facts, other: Facts, authors: float | None) -> Iterator[str]:
    if one.doi and one.doi == other.doi:
        yield "same DOI"
    # A chapter carries the ISBN of its book.
    if _share(one.isbns, other.isbns) and not one.analytic and not other.analytic:
        yield "same ISBN"
    if authors is not None and authors >= _SOME_AUTHORS:
        yield "same authors" if authors >= _MOST_AUTHORS else "some authors in common"
    if one.year and one.year == other.year:
        yield "same year"
    if _same_name(one.source, other.source):
        yield "same journal or host"
    if _same_volume_and_page(one, other):
        yield "same volume and pages"
    if _same_name(one.publisher, other.publisher):
        yield "same publisher"
    if _same_extent(one, other):
        yield "same number of pages"


def _identify(reasons: Iterable[str]) -> bool:
    return any(reason in _IDENTIFYING for reason in reasons)


def _title_points(title: Title, alike: Likeness, vocabulary: Vocabulary, recurring: bool) -> int:
    words = len(content_words(title, vocabulary.analyzer))
    if recurring and words < _LONG_TITLE:
        return 0
    return 1 + (alike == Likeness.SAME) + (words >= _SPECIFIC_TITLE) + (words >= _LONG_TITLE)


def _share_identifier(one: Facts, other: Facts) -> bool:
    same_doi = bool(one.doi) and one.doi == other.doi
    return same_doi or _share(one.isbns, other.isbns) or _same_volume_and_page(one, other)


def _may_be_retitled(one: Facts, other: Facts) -> bool:
    translatable = one.year == other.year and _no_common_language(one, other)
    return translatable or _share_identifier(one, other)


def _retitled(
    one: Facts, other: Facts, vocabulary: Vocabulary, identified: bool
) -> tuple[str, int]:
    """Two indexers may translate one title differently, or only one of them may translate it."""
    if not _no_common_language(one, other):
        pairs = ((ours.text, theirs.text) for ours in one.titles for theirs in other.titles)
        reworded = identified and any(fuzz.token_set_ratio(*pair) >= _REWORDED for pair in pairs)
        return ("similar titles", 1) if reworded else ("", 0)
    ours, theirs = _concepts(one, vocabulary), _concepts(other, vocabulary)
    if ours == theirs and len(ours) >= _SHARED_CONCEPTS:
        return N_("titles with the same concepts in different languages"), 2
    unrelated = bool(ours and theirs) and ours.isdisjoint(theirs)
    return (N_("titles in different languages"), 0) if identified and not unrelated else ("", 0)


def _concepts(facts: Facts, vocabulary: Vocabulary) -> set[str]:
    concepts = (mention.concept for mention in vocabulary.mentions(facts.titles[0].text))
    return {concept.id for concept in concepts if concept.kind != "general"}


def _no_common_language(one: Facts, other: Facts) -> bool:
    ours, theirs = ({title.language for title in facts.titles} for facts in (one, other))
    return "" not in ours | theirs and ours.isdisjoint(theirs)


def _same_volume_and_page(one: Facts, other: Facts) -> bool:
    if not one.page or one.page != other.page or _differ(one.issue, other.issue):
        return False
    if one.volume and other.volume:
        return one.volume == other.volume and abs((one.year or 0) - (other.year or 0)) <= 1
    return one.year == other.year and _same_name(one.source, other.source)


def _same_extent(one: Facts, other: Facts) -> bool:
    fewer, more = sorted((one.extent, other.extent))
    return fewer > 0 and more - fewer <= _RECOUNTED * more


def _differ(one: object, other: object) -> bool:
    return bool(one and other) and one != other


def _share(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return any(item in other for item in one)


def _disjoint(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return bool(one and other) and not _share(one, other)


def _authors_shared(one: Facts, other: Facts) -> float | None:
    """The share of the shorter list found in the longer; None if they cannot be compared."""
    shares = [
        _share_of_names(ours, theirs)
        for ours, theirs in zip(_by_script(one.people), _by_script(other.people), strict=True)
        if ours and theirs
    ]
    if shares:
        return max(shares)
    if one.bodies and other.bodies and one.bodies[0].isascii() == other.bodies[0].isascii():
        return float(_same_name(one.bodies, other.bodies))
    return None


def _same_name(one: Words, other: Words) -> bool:
    """Of a journal, publisher or body, when one form may be shortened or an acronym."""
    short, long = sorted((one, other), key=lambda words: (len(words), len("".join(words))))
    if not short:
        return False
    if "".join(short) in ("".join(long), "".join(word[0] for word in long)):
        return True
    return all(any(w.startswith(word) or _misspelt(word, w) for w in long) for word in short)


def _by_script(words: Words) -> tuple[list[str], list[str]]:
    words = words[:_MOST_WORDS]
    return [w for w in words if w.isascii()], [w for w in words if not w.isascii()]


def _share_of_names(ours: list[str], theirs: list[str]) -> float:
    short, long = sorted((ours, theirs), key=len)
    found = sum(word in long or any(_misspelt(word, w) for w in long) for word in short)
    return found / len(short)


def _misspelt(one: str, other: str) -> bool:
    return len(one) >= _SHORTEST_MISSPELT and OSA.distance(one, other, score_cutoff=1) <= 1
