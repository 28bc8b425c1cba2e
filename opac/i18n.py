"""The interface language. It is kept in the indexer, which words the causes of rejection."""

from indexer.i18n import LANGUAGES, N_, _, current_language, ngettext, translations, using

__all__ = ["LANGUAGES", "N_", "_", "current_language", "ngettext", "translations", "using"]
