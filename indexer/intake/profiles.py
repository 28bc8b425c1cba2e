"""The schemes for numbered fields, and what `--profile` may name."""

from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path

from indexer.errors import BadRequest
from indexer.i18n import _
from indexer.intake.plugins import added_formats, added_schemes
from indexer.model.entries import Item
from indexer.readers.source import ReadOptions
from indexer.readers.tagged import Scheme, Tagged
from indexer.schemes.mapping import coverage, fit, is_thai_record, read_tagged, table_scheme
from indexer.schemes.scheme_file import BUILT_IN, Table, built_in, read_scheme_file

_XML_PROFILES = ("agris-ap", "dublin-core")
_THAI_SHARE = 0.5


def profile_names() -> list[str]:
    names = [*BUILT_IN, *_XML_PROFILES, *(scheme.name for scheme in added_schemes())]
    return list(dict.fromkeys(names + [name for one in added_formats() for name in one.profiles]))


def own_table(options: ReadOptions) -> Table | None:
    """The library's own scheme, if the profile is not a built-in one."""
    path = scheme_path(options)
    return _read_once(path, path.stat().st_mtime_ns, path.stat().st_size) if path else None


def scheme_path(options: ReadOptions) -> Path | None:
    if not options.profile or options.profile in profile_names():
        return None
    saved = (options.starter_folder or Path()) / f"{options.profile.removesuffix('.toml')}.toml"
    for path in (Path(options.profile), saved):
        if path.is_file():
            return path
    raise BadRequest(
        _(
            "--profile %(name)s: neither a scheme file nor one of %(names)s",
            name=options.profile,
            names=", ".join(profile_names()),
        )
    )


@lru_cache(maxsize=8)
def _read_once(path: Path, modified: int, size: int) -> Table:
    return read_scheme_file(path)


def chosen_scheme(options: ReadOptions) -> Scheme | None:
    if options.profile in BUILT_IN:
        return table_scheme(built_in(options.profile))
    if table := own_table(options):
        return Scheme(table.name, partial(coverage, table), partial(read_tagged, table))
    return next((scheme for scheme in added_schemes() if scheme.name == options.profile), None)


def detectable_schemes(sample: Sequence[Tagged]) -> list[Scheme]:
    """Every scheme once: the Thai one is AGRIN with more tags, so only one of the two runs."""
    thai = built_in("thai")
    if sum(map(is_thai_record, sample)) >= _THAI_SHARE * len(sample):
        agris = table_scheme(thai)
    else:
        agris = Scheme("agrin", partial(fit, thai), _read_agrin_or_thai)
    others = [table_scheme(built_in(name)) for name in BUILT_IN if name not in ("agrin", "thai")]
    return [agris, *others, *added_schemes()]


def _read_agrin_or_thai(tagged: Tagged) -> list[Item]:
    """A Thai record among plain ones keeps its Thai titles, and a draft stays a draft."""
    return read_tagged(built_in("thai" if is_thai_record(tagged) else "agrin"), tagged)
