"""Kinds of spreadsheet: the plain one, SLiMS and INLISLite."""
