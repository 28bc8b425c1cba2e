"""The reader's language. Its .po file is compiled in memory on first use."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from importlib.resources import files
from io import BytesIO

from analyzers.languages import languages

_TRANSLATIONS = files("opac_data") / "translations"

# The languages of the interface, with their own names: the registered ones that are translated.
LANGUAGES = {
    code: language.name
    for code, language in languages().items()
    if code == "en" or (_TRANSLATIONS / f"{code}.po").is_file()
}

_language: ContextVar[str] = ContextVar("language", default="en")


def current_language() -> str:
    return _language.get()


@contextmanager
def using(language: str) -> Iterator[None]:
    token = _language.set(language if language in LANGUAGES else "en")
    try:
        yield
    finally:
        _language.reset(token)


def _(message: str, /, **values: object) -> str:
    """The message in the current language, with any `%(name)s` filled in from `values`."""
    translated = translations(_language.get()).gettext(message)
    return translated % values if values else translated


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    translated = translations(_language.get()).ngettext(singular, plural, count)
    return translated % {"num": count, **values} if values else translated


def N_(message: str, /) -> str:
    """Marks a message in a table for translation; `_` translates it where it is shown."""
    return message


@cache
def translations(language: str) -> NullTranslations:
    if language == "en":
        return NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    source = _TRANSLATIONS / f"{language}.po"
    compiled = BytesIO()
    write_mo(compiled, read_po(BytesIO(source.read_bytes()), locale=language))
    compiled.seek(0)
    return GNUTranslations(compiled)
