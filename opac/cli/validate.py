"""`opac validate`."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from shutil import get_terminal_size
from textwrap import wrap

import click
import msgspec

from indexer.common.errors import BadRequest, UnreadableFile
from indexer.common.i18n import _, current_language
from indexer.intake import Corrections, batches
from indexer.intake.validation import Finding, item_findings
from indexer.model.entries import Batch, Item, Notice
from indexer.store import STORE_FILE
from indexer.vocabulary import Thesaurus
from opac.cli.options import (
    catalog_option,
    corrections_options,
    encoding_option,
    json_option,
    lang_option,
    output_option,
    paths_argument,
    profile_option,
)
from opac.cli.output import say, warn, write_output
from opac.formats.export.spreadsheet import csv_bytes, xlsx_bytes
from opac.library import Library

_NARROWEST_TEXT = 40


@click.command()
@paths_argument
@profile_option
@encoding_option
@corrections_options
@lang_option
@output_option("Write the findings to a spreadsheet: .xlsx or .csv.")
@catalog_option
@json_option
def validate(
    paths: tuple[Path, ...],
    profile: str | None,
    encoding: str | None,
    corrections: Corrections,
    output: Path | None,
    library: Library,
    as_json: bool,
) -> None:
    """Check files against the cataloguing rules of their scheme. Nothing is stored."""
    _check_output(output, paths)
    options = replace(library.read_options(profile, encoding, corrections), keep_untitled=True)
    run = _Run(batches(list(paths), options), _thesaurus(library))
    findings: Iterable[Finding] = run.findings()
    if output:
        findings = list(findings) if as_json else findings
        _write_sheet(output, findings)
    if as_json:
        _print_json(findings, run)
    else:
        _print_table(() if output else findings)
        _print_summary(run, output)
    click.get_current_context().exit(1 if run.counts["error"] or run.errors else 0)


class _Run:
    """One pass over the files. Findings are streamed, so a large file takes little memory."""

    def __init__(self, files: list[Batch], thesaurus: Thesaurus | None) -> None:
        self._files, self._thesaurus = files, thesaurus
        self.counts: Counter[str] = Counter()
        self.warnings: list[str] = []
        self.errors: list[str] = []

    def findings(self) -> Iterator[Finding]:
        for finding in item_findings(self._items(), self._thesaurus, current_language()):
            self.counts[finding.severity] += 1
            yield finding
        if self.errors and not self.counts["records"]:
            raise UnreadableFile("\n".join(self.errors))
        for line in (*self.warnings, *(f"Error: {error}" for error in self.errors)):
            warn(line)

    def _items(self) -> Iterator[Item]:
        for batch in self._files:
            try:
                for item in batch.read():
                    if isinstance(item, Notice):
                        self.warnings.append(f"{item.where}: {item.message}")
                    else:
                        self.counts["records"] += 1
                        yield item
            except UnreadableFile as error:
                self.errors.append(str(error))


def _thesaurus(library: Library) -> Thesaurus | None:
    return library.searcher().thesaurus if (library.folder / STORE_FILE).exists() else None


def _check_output(output: Path | None, paths: tuple[Path, ...]) -> None:
    if output and output.suffix.lower() not in (".xlsx", ".csv"):
        raise BadRequest(f"--output {output}: the name must end in .xlsx or .csv")
    if output and output.resolve() in [path.resolve() for path in paths]:
        raise BadRequest(f"--output {output}: that is one of the files to be checked")


def _headers() -> list[str]:
    about = [_("Record"), _("Tag"), _("Severity"), _("Rule")]
    return [*about, _("Finding"), _("Remedy"), _("Place in the file")]


def _severity(finding: Finding) -> str:
    return _("error") if finding.severity == "error" else _("warning")


def _write_sheet(output: Path, findings: Iterable[Finding]) -> None:
    rows = ([f.record, f.tag, _severity(f), f.rule, f.message, f.remedy, f.where] for f in findings)
    write = xlsx_bytes if output.suffix.lower() == ".xlsx" else csv_bytes
    write_output(write(_headers(), rows), output)


def _print_json(findings: Iterable[Finding], run: _Run) -> None:
    """Opened only at the first finding: until then, an unreadable file must leave no output."""
    before = '{"findings": [\n  '
    for finding in findings:
        click.echo(before + msgspec.json.encode(finding).decode(), nl=False)
        before = ",\n  "
    rest = {"records": run.counts["records"], "warnings": run.warnings, "errors": run.errors}
    closing = "\n], " if before == ",\n  " else '{"findings": [], '
    click.echo(closing + json.dumps(rest, ensure_ascii=False)[1:])


def _print_table(findings: Iterable[Finding]) -> None:
    width = max(get_terminal_size((120, 24)).columns - 6, _NARROWEST_TEXT)
    for (record, where), group in groupby(findings, lambda one: (one.record, one.where)):
        say(record if record == where else f"{record}  ({where})")
        for finding in group:
            say(f"  {finding.tag:<4} {_severity(finding):<10} {finding.rule}")
            for line in wrap(f"{finding.message} {finding.remedy}", width, break_long_words=False):
                say(f"       {line}")
        say()


def _print_summary(run: _Run, output: Path | None) -> None:
    counts = {name: f"{run.counts[name]:,}" for name in ("records", "error", "warning")}
    say(_("Records checked: %(records)s. Errors: %(error)s. Warnings: %(warning)s.", **counts))
    if output:
        say(_("The findings are in %(file)s", file=output))
