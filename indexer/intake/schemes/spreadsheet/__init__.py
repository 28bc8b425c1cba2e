"""Kinds of spreadsheet: anybody's own, and the exports of known programs."""
