"""Applying a scheme's rules to a record."""

from collections.abc import Iterable, Iterator

from indexer.intake.validation import rules as description
from indexer.intake.validation import rules as forms
from indexer.intake.validation import rules as header
from indexer.intake.validation import rules as projects
from indexer.intake.validation import rules as subjects
from indexer.intake.validation.findings import Case, Finding, Violation, rules, worded
from indexer.model import Record
from indexer.model.entries import Entry, Item, Rejection
from indexer.model.numbers import IDENTIFYING
from indexer.vocabulary import Thesaurus

_OF_WHAT_IS_GIVEN = (
    header.numbers,
    header.check_digits,
    header.related_numbers,
    header.codes,
    subjects.category_codes,
    subjects.terms,
    description.title_endings,
    description.dates,
    description.abstracts,
    projects.project_dates,
)
_OF_A_WHOLE_RECORD = (
    description.title_present,
    subjects.category_count,
    projects.objectives,
    forms.needed_fields,
    forms.needed_forms,
    forms.non_conventional,
    forms.notes,
)


def findings(
    record: Record, thesaurus: Thesaurus | None = None, language: str = "en"
) -> list[Finding]:
    """What a record, just read or stored, breaks of its own scheme's rules."""
    return _findings(Case(record, thesaurus), "", language, whole=True)


def item_findings(
    items: Iterable[Item], thesaurus: Thesaurus | None = None, language: str = "en"
) -> Iterator[Finding]:
    for item in items:
        if isinstance(item, Rejection):
            breach = Violation("record-unreadable", "", item.cause)
            yield worded(breach, item.where, item.where, language)
        elif isinstance(item, Entry):
            whole = item.action in ("put", "replace")
            yield from _findings(Case(item.record, thesaurus), item.where, language, whole=whole)


def _findings(case: Case, where: str, language: str, *, whole: bool) -> list[Finding]:
    checks = _OF_WHAT_IS_GIVEN + (_OF_A_WHOLE_RECORD if whole and not case.is_partial else ())
    breaches = dict.fromkeys(breach for check in checks for breach in check(case))
    applying = [breach for breach in breaches if _applies(breach.rule, case.rule_set)]
    name = _name(case.record) or where or case.record.id
    return [worded(one, name, where, language) for one in sorted(applying, key=lambda b: b.tag)]


def _applies(rule: str, rule_set: str) -> bool:
    return not rules()[rule].sets or rule_set in rules()[rule].sets


def _name(record: Record) -> str:
    ranked = sorted(record.numbers, key=lambda number: number.type not in IDENTIFYING)
    own = (one for one in ranked if one.type in IDENTIFYING or one.type in ("other", "local"))
    return next((number.value for number in own), "")
