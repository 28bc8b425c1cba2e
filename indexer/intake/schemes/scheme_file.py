"""Scheme tables, built in or a library's own: reading them, and mapping numbered fields by them."""

import re
import tomllib
from collections.abc import Collection, Sequence
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from analyzers.languages.thai.spelling import has_thai
from analyzers.markup import plain_text
from indexer.common.errors import BadRequest, OpacError
from indexer.intake.allow_lists import IsPublic, TagRule, allow_by_tag
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import lines
from indexer.intake.declarations import TaggedScheme
from indexer.intake.schemes.assembly import assemble
from indexer.intake.schemes.transforms import TRANSFORMS
from indexer.intake.schemes.worksheet import Rule, Worksheet, subfields, without_marks
from indexer.intake.source import Source
from indexer.model import Field, Record
from indexer.model.codes import language_code
from indexer.model.entries import Item
from indexer.model.record import Kind

# Scheme tables: the built-in ones in data/schemes, and the files that libraries write.

BUILT_IN = ("agrin", "thai", "agris-sheet", "caris", "cds")
TITLES = ("title", "original_title")

_TYPED = str.maketrans("“”\u00a0", '"" ')  # as a word processor leaves them
_own_tables: dict[str, "Table"] = {}


class Table(Struct, frozen=True, forbid_unknown_fields=True):
    name: str
    tags: dict[str, Rule] = {}
    extends: str = ""
    kind: Kind = "publication"
    database: str = ""
    country: str = ""
    rules: Literal["general", "agris", "thai", "caris"] = "general"


@cache
def built_in(name: str) -> Table:
    text = files("opac_data").joinpath("schemes", f"{name}.toml").read_text("utf-8")
    return _table(tomllib.loads(text))


def table_named(name: str) -> Table | None:
    """The table that a record names as its scheme, if it is built in or has been read."""
    return built_in(name) if name in BUILT_IN else _own_tables.get(name)


def read_scheme_file(path: Path) -> Table:
    try:
        text = "".join(lines(Source.of_bytes(path.read_bytes(), path.name)))
        table = _table(tomllib.loads("\n".join(text.translate(_TYPED).splitlines())))
        if table.name in BUILT_IN:
            raise ValueError(f"the name {table.name!r} is a built-in scheme's; choose another")
        if not any(
            rule.to in TITLES for one in table.tags.values() for rule in one.with_subfields()
        ):
            raise ValueError('no tag is read as the "title"; say which one holds it')
    except OSError as error:
        raise BadRequest(f"{path}: {error.strerror}") from None
    except (ValueError, re.error, OpacError) as error:
        raise BadRequest(f"{path}: not a usable scheme file: {error}") from None
    _own_tables[table.name] = table
    return table


def _table(values: dict[str, Any]) -> Table:
    given = values.pop("tags", {})
    if not isinstance(given, dict):
        raise ValueError("the tags go under a line that reads [tags]")
    tags = {_tag(tag): _rule(tag, rule) for tag, rule in given.items()}
    values["name"] = values.get("name") or "local"
    if parent := str(values.get("extends", "")).lower():
        if parent not in BUILT_IN:
            raise ValueError(f"extends {parent!r}, which is none of {', '.join(BUILT_IN)}")
        inherited = msgspec.structs.asdict(built_in(parent))
        tags = inherited.pop("tags") | tags
        values = inherited | values | {"extends": parent}
    return replace(msgspec.convert(values, Table), tags=tags)


def _tag(tag: str) -> str:
    return f"{int(tag):03}" if tag.isdecimal() else tag


def _rule(tag: str, given: Any, parent: Rule | None = None) -> Rule:
    values = dict(given) if isinstance(given, dict) else {"to": given}
    subfields = values.pop("subfields", {})
    if parent:
        values = {"level": parent.level, "language": parent.language} | values
    try:
        rule = msgspec.convert(values, Rule)
        subfields = msgspec.convert(subfields, dict[str, Any])
    except msgspec.ValidationError as error:
        raise ValueError(f"tag {tag}: {error}") from None
    re.compile(rule.looks_like)
    rule = replace(rule, to=re.sub("[ -]", "_", rule.to.strip().lower()))
    if rule.to and rule.to not in TRANSFORMS:
        raise ValueError(f"tag {tag}: {_unknown(rule.to)}")
    if rule.language and not language_code(rule.language):
        raise ValueError(f"tag {tag}: {rule.language!r} is not a language")
    return replace(
        rule,
        tag=_tag(tag),
        of=_tag(rule.of),
        language=language_code(rule.language),
        language_from=_tag(rule.language_from),
        subfields={code.lower(): _rule(tag, one, rule) for code, one in subfields.items()},
    )


def _unknown(name: str) -> str:
    from difflib import get_close_matches

    near = get_close_matches(name.lower(), TRANSFORMS, 3, 0.5) or sorted(TRANSFORMS)
    return f"nothing is called {name!r}; did you mean {' or '.join(near)}?"


# Reading numbered fields by a scheme table, and judging whether a table fits a file.

_OWN_SUBFIELDS = ("authors",)
_CONTROL = re.compile(r"[\x00-\x1e\x7f]")


def built_in_scheme(name: str) -> TaggedScheme:
    """Its table is read when it is first needed."""
    return TaggedScheme(
        name=name,
        fit=lambda sample: fit(built_in(name), sample),
        read=lambda tagged: read_tagged(built_in(name), tagged),
        remap=lambda held: read_tagged(built_in(name), TaggedRecord("", held.source)),
        allow_list=lambda record, opened: allow_by_tag(record, opened, _rule_of_table(record)),
        numeric_tags=True,
    )


def own_scheme(table: Table) -> TaggedScheme:
    return TaggedScheme(
        name=table.name,
        fit=partial(coverage, table),
        read=partial(read_tagged, table),
        remap=lambda held: read_tagged(table, TaggedRecord("", held.source)),
        allow_list=own_allow_list,
        numeric_tags=True,
    )


def read_tagged(table: Table, tagged: TaggedRecord) -> list[Item]:
    record = Record(kind=table.kind, scheme=table.name, country=table.country, source=tagged.fields)
    sheet = Worksheet(record)
    if table.kind == "project":
        sheet.project()
    for field in tagged.fields:
        value = tidy(field.value)
        rule = table.tags.get(field.tag)
        if not value:
            continue
        if rule is None or not (rule.to or rule.subfields):
            record.unmapped.append(field)
        elif rule.subfields:
            _read_subfields(sheet, rule, value)
        elif rule.to in _OWN_SUBFIELDS:
            TRANSFORMS[rule.to](sheet, rule, value)
        elif plain := without_marks(value):
            TRANSFORMS[rule.to](sheet, rule, plain)
    record.databases = record.databases or _databases(table, record)
    return assemble(sheet, tagged.where, tagged.local)


def tidy(value: str) -> str:
    """One line with single spaces, keeping subfield marks."""
    if value.isprintable() and "  " not in value:
        return value.strip()
    return "\x1f".join(" ".join(part.split()) for part in _CONTROL.sub(" ", value).split("\x1f"))


def _read_subfields(sheet: Worksheet, rule: Rule, value: str) -> None:
    pairs = subfields(value)
    for code, text in pairs:
        own = rule.subfields.get(code)
        if own is None and code == "a" and pairs[0][0] != "_":  # ^a where plain text is expected
            own = rule.subfields.get("_")
        if own and own.to:
            TRANSFORMS[own.to](sheet, own, text)
        elif rule.to and code == "_":
            TRANSFORMS[rule.to](sheet, rule, text)
        else:
            sheet.leave(rule.tag, text if code == "_" else f"^{code}{text}")


def _databases(table: Table, record: Record) -> list[str]:
    if table.database or table.rules != "thai":
        return [table.database] if table.database else []
    kinds = {number.type for number in record.numbers}
    signs = {
        "AGRIS": "trn" in kinds,
        "TAB": "tab" in kinds,
        "IBIC": any(code.isdecimal() for code in record.categories),
    }
    return [name for name, shown in signs.items() if shown]


def fit(table: Table, sample: Sequence[TaggedRecord]) -> float:
    return sum(_fits(table, tagged.fields) for tagged in sample) / max(len(sample), 1)


def coverage(table: Table, sample: Sequence[TaggedRecord]) -> float:
    """The share of records nearly all of whose tags a library's own table lists."""
    tags = [{field.tag for field in tagged.fields} for tagged in sample]
    covered = sum(len(used & table.tags.keys()) >= 0.75 * len(used) for used in tags)
    return max(covered / max(len(sample), 1), fit(table, sample))


def _fits(table: Table, fields: list[Field]) -> bool:
    """Most tags are the table's, and two more of them look right than look wrong."""
    values = {field.tag: field.value.strip() for field in fields if field.value.strip()}
    rules = [table.tags[tag] for tag in values if tag in table.tags]
    score = int(any(_is_title(rule) and len(values[rule.tag]) > 1 for rule in rules))
    for rule in rules:
        if rule.looks_like:
            score += 1 if re.match(rule.looks_like, values[rule.tag], re.IGNORECASE) else -1
    return score >= 2 and len(rules) * 2 >= len(values)


def _is_title(rule: Rule) -> bool:
    return any(one.to in TITLES and one.level != "S" for one in rule.with_subfields())


def is_thai_record(tagged: TaggedRecord) -> bool:
    """Whether an AGRIN record uses what the Thai centre added."""
    agrin, thai = built_in("agrin").tags, built_in("thai").tags
    for field in tagged.fields:
        rule = thai.get(field.tag)
        if rule and field.tag not in agrin and rule.looks_like and not rule.language:
            if re.match(rule.looks_like, field.value.strip(), re.IGNORECASE):
                return True
        elif rule and (rule.language == "th" or rule.to == "authors") and _thai_field(field):
            return True
    return False


def _thai_field(field: Field) -> bool:
    return field.value[:2] in ("^n", "$n", "\x1fn") or has_thai(field.value)


# Which fields are public.

_WORD = re.compile(r"[^\W_]+")


def own_allow_list(record: Record, opened: Collection[str]) -> Record:
    return allow_by_tag(record, opened, _rule_of_own_scheme(record))


def _rule_of_table(record: Record) -> TagRule:
    """A tag of the table is public, but for the subfields that the table does not know."""
    known = built_in(record.scheme).tags
    unknown: dict[str, set[str]] = {}
    for field in record.unmapped:
        if field.tag in known and field.value.startswith("^"):
            unknown.setdefault(field.tag, set()).add(field.value[1:2].lower())

    def rule(tag: str) -> IsPublic | bool:
        return (lambda code, _: code not in unknown[tag]) if tag in unknown else tag in known

    return rule


def _rule_of_own_scheme(record: Record) -> TagRule:
    """The store does not hold a library's scheme file, and a tag that the file ignores leaves no
    trace. So a text is public only if most of its words are in the description.
    """
    described = msgspec.to_builtins(replace(record, source=[], unmapped=[], id="", modified=""))
    words = set(_WORD.findall(" ".join(_texts(described)).casefold()))
    names = [set(_WORD.findall(person.name.casefold())) for person in record.work.people]
    unmapped = {(field.tag, tidy(field.value)) for field in record.unmapped}

    def is_described(text: str) -> bool:
        given = _WORD.findall(plain_text(text).casefold())
        if any(name and name.issubset(given) for name in names):
            return True  # a person's titles and degrees may outnumber the words of the name
        found = sum(word in words or language_code(word) in record.languages for word in given)
        return found * 2 > len(given) or len(text.strip()) == 1  # one letter is a code

    def rule(tag: str) -> IsPublic:
        def is_public(code: str, text: str) -> bool:
            left = f"^{code}{tidy(text)}" if code else tidy(text)
            return (tag, left) not in unmapped and is_described(text)

        return is_public

    return rule


def _texts(node: object) -> list[str]:
    if isinstance(node, dict):
        node = list(node.values())
    return (
        [text for item in node for text in _texts(item)] if isinstance(node, list) else [str(node)]
    )
