"""Which scheme a file of numbered fields is in, judged from its first records."""

import re
from pathlib import Path, PurePath

from indexer.errors import UnreadableFile
from indexer.i18n import _
from indexer.intake.profiles import chosen_scheme, detectable_schemes, own_table
from indexer.readers.source import Source
from indexer.readers.tagged import Scheme, Tagged
from indexer.schemes.starter import starter_text, survey

_LEAST_FIT, _CLEAR_LEAD, _SURE_FIT = 0.5, 0.1, 0.9
_HEADER_FIELDS = 3  # a deletion has no more, and looks alike in several schemes
_STARTERS_A_NAME = 20


def choose_scheme(source: Source, sample: list[Tagged], names: dict[str, str]) -> Scheme:
    telling = [record for record in sample if len(record.fields) > _HEADER_FIELDS] or sample
    fits = [(scheme.fit(telling), scheme) for scheme in detectable_schemes(telling)]
    (best_fit, best), (next_fit, rival), *_others = sorted(fits, key=lambda pair: -pair[0])
    if asked := chosen_scheme(source.options):
        if asked.fit(telling) >= _LEAST_FIT:
            return asked
        if best_fit >= _SURE_FIT:
            return _despite(source, asked, best)
        if source.named or not _for_another_database(source, sample):
            return asked
    if next_fit >= _LEAST_FIT - _CLEAR_LEAD and best_fit - next_fit <= _CLEAR_LEAD:
        raise source.unreadable(
            _(
                "its records fit the schemes %(one)s and %(other)s about equally; "
                "choose with --profile %(one)s or --profile %(other)s",
                one=best.name,
                other=rival.name,
            )
        )
    if best_fit < _LEAST_FIT:
        raise _unknown_layout(source, sample, names)
    return best


def _for_another_database(source: Source, sample: list[Tagged]) -> bool:
    """Whether most of the tags in the scheme file are absent from this file."""
    table = own_table(source.options)
    if table is None or table.extends:
        return False
    used = {field.tag for record in sample for field in record.fields}
    return len(used & table.tags.keys()) * 2 < len(table.tags)


def _despite(source: Source, asked: Scheme, found: Scheme) -> Scheme:
    """A profile given for a whole folder is meant for the files in it that need one."""
    names = {"asked": asked.name, "found": found.name}
    if source.named:
        source.notice(_("read as %(asked)s, as asked, though it looks like %(found)s", **names))
        return asked
    source.notice(_("read as %(found)s, which it plainly is, and not as %(asked)s", **names))
    return found


def _unknown_layout(source: Source, sample: list[Tagged], names: dict[str, str]) -> UnreadableFile:
    stem = re.sub(r"[^\w-]+", "-", PurePath(source.name.rpartition(": ")[2]).stem.lower())[:60]
    uses = survey(sample, names)
    starter = starter_text(source.name, f"local-{stem}", uses)
    tags = "\n".join(f"  {use.tag:>4}  {use.line()}" for use in uses)
    opening = _(
        "its tags are not those of any known scheme. "
        "They are, with sample values and the number of records of %(count)s that use each:",
        count=len(sample),
    )
    if path := _saved(source.options.starter_folder, stem, starter):
        advice = _(
            'Say in %(path)s what each tag holds, then load again with --profile "%(path)s"',
            path=path,
        )
    else:
        advice = _("Save this as %(name)s.toml, edit it, and pass it to --profile:", name=stem)
        advice += f"\n\n{starter}"
    return source.unreadable(f"{opening}\n{tags}\n{advice}")


def _saved(folder: Path | None, stem: str, starter: str) -> Path | None:
    """A starter that is there already may have been edited, so none is ever overwritten."""
    heading = starter.partition("\n")[0].encode(errors="replace")
    try:
        for number in range(1, _STARTERS_A_NAME) if folder else ():
            path = Path(folder or "", f"{stem}.toml" if number == 1 else f"{stem}-{number}.toml")
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(starter, encoding="utf-8", errors="replace")
                return path
            if heading in path.read_bytes():
                return path
    except OSError:
        return None
    return None
