"""Faults that a person can act on. Each message names the cause."""


class OpacError(Exception):
    """The base of every expected fault; shown as a message, never as a traceback."""


class UnreadableFile(OpacError):
    """A file that cannot be read at all. The message starts with its name."""


class BadRequest(OpacError):
    """A parameter that makes no sense, or one past a stated limit."""


class CatalogError(OpacError):
    """A catalogue that cannot be opened or changed."""


class EngineUnavailable(OpacError):
    """The search engine cannot give a complete answer now."""
