"""Made-up records for tests."""

from analyzers.language import guess_language
from indexer.model import Body, Descriptor, Level, Number, Person, Project, Record, Text, Title
from indexer.model.entries import Batch, Entry


def publication(title, number=None, *, authors=(), abstract="", descriptors=(), **fields):
    """`fields` are passed on to `Record`; `title` may be a list of parallel titles."""
    titles = [title] if isinstance(title, str) else title
    number_type = "caris" if fields.get("kind") == "project" else "trn"
    defaults = {
        "numbers": [Number(number_type, number)] if number else [],
        "work": Level(
            titles=[Title(each, guess_language(each)) for each in titles],
            people=[Person(each) if isinstance(each, str) else each for each in authors],
        ),
        "abstracts": [Text(abstract, guess_language(abstract))] if abstract else [],
        "descriptors": [Descriptor(d) if isinstance(d, str) else d for d in descriptors],
    }
    return Record(**defaults | fields)


def project(title, number=None, *, institution="", **fields):
    record = publication(title, number, **{"kind": "project", "project": Project()} | fields)
    if institution:
        record.work.bodies = [Body(institution)]
    return record


def batch(*items, name="made-up.dat"):
    """A file's worth of records, entries, notices and rejections."""
    entries = [
        Entry(item, f"{name}, record {n}") if isinstance(item, Record) else item
        for n, item in enumerate(items, 1)
    ]
    return Batch(name, f"/files/{name}", lambda: iter(entries))


def counts(report):
    """A load's counts that are not zero."""
    names = ("added", "updated", "unchanged", "deleted", "rejected")
    return {name: getattr(report, name) for name in names if getattr(report, name)}


def titles(catalog):
    return sorted(record.title for record in catalog.searcher().scan())
