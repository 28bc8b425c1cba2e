"""The modules that add formats and schemes, each through a tuple `FORMATS` or `SCHEMES`."""

from functools import cache
from importlib import import_module
from types import ModuleType

from indexer.intake.containers.tagged import Scheme
from indexer.intake.source import Format

# In the order of detection: almost any text can be taken for a table.
_MODULES = ("marc", "marc.indomarc", "ris", "spreadsheet")


@cache
def _modules() -> list[ModuleType]:
    return [import_module(f"indexer.intake.schemes.{name}") for name in _MODULES]


def added_formats() -> list[Format]:
    return [one for module in _modules() for one in getattr(module, "FORMATS", ())]


def added_schemes() -> list[Scheme]:
    return [one for module in _modules() for one in getattr(module, "SCHEMES", ())]
