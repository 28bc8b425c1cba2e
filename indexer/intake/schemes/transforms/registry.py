"""Transforms by the names that scheme tables give them."""

from collections.abc import Callable

from indexer.intake.schemes.worksheet import Rule, Worksheet

Transform = Callable[[Worksheet, Rule, str], None]

TRANSFORMS: dict[str, Transform] = {}


def transform(function: Transform) -> Transform:
    TRANSFORMS[function.__name__.rstrip("_")] = function
    return function
