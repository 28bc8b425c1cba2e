"""Schemes: what the fields of a container mean."""
