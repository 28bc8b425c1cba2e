"""Applying a scheme's rules to a record."""

from collections.abc import Iterable, Iterator

from indexer.intake.schemes.scheme_file import Table
from indexer.intake.validation import rules
from indexer.intake.validation.findings import Case, Finding, Violation, worded, wordings
from indexer.model import Record
from indexer.model.entries import Entry, Item, Rejection
from indexer.model.numbers import IDENTIFYING
from indexer.vocabulary import Thesaurus

_OF_WHAT_IS_GIVEN = (
    rules.numbers,
    rules.check_digits,
    rules.related_numbers,
    rules.codes,
    rules.category_codes,
    rules.terms,
    rules.title_endings,
    rules.dates,
    rules.abstracts,
    rules.project_dates,
)
_OF_A_WHOLE_RECORD = (
    rules.title_present,
    rules.category_count,
    rules.objectives,
    rules.needed_fields,
    rules.needed_forms,
    rules.non_conventional,
    rules.notes,
)


def findings(
    record: Record,
    thesaurus: Thesaurus | None = None,
    language: str = "en",
    table: Table | None = None,
) -> list[Finding]:
    """What a record, just read or stored, breaks of its own scheme's rules."""
    return _findings(Case(record, thesaurus, table), "", language, whole=True)


def item_findings(
    items: Iterable[Item], thesaurus: Thesaurus | None = None, language: str = "en"
) -> Iterator[Finding]:
    for item in items:
        if isinstance(item, Rejection):
            violation = Violation("record-unreadable", "", item.cause)
            yield worded(violation, item.where, item.where, language)
        elif isinstance(item, Entry):
            whole = item.action in ("put", "replace")
            yield from _findings(Case(item.record, thesaurus), item.where, language, whole=whole)


def _findings(case: Case, where: str, language: str, *, whole: bool) -> list[Finding]:
    checks = _OF_WHAT_IS_GIVEN + (_OF_A_WHOLE_RECORD if whole and not case.is_partial else ())
    violations = dict.fromkeys(violation for check in checks for violation in check(case))
    name = _name(case.record) or where or case.record.id
    return [
        worded(violation, name, where, language)
        for violation in sorted(violations, key=lambda one: one.tag)
        if not (sets := wordings()[violation.rule].sets) or case.rule_set in sets
    ]


def _name(record: Record) -> str:
    ranked = sorted(record.numbers, key=lambda number: number.type not in IDENTIFYING)
    own = (one for one in ranked if one.type in IDENTIFYING or one.type in ("other", "local"))
    return next((number.value for number in own), "")
