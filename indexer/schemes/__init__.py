"""Schemes: what the fields of a container mean, and the cataloguing rules they should keep."""

from indexer.schemes.changes import amend

__all__ = ["amend"]
