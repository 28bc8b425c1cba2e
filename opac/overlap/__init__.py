"""The proposal check, and the records most like a given one."""

from opac.likeness.matching import Match
from opac.overlap.checking import Report, check, similar_records
from opac.overlap.report import overlap_json

__all__ = ["Match", "Report", "check", "overlap_json", "similar_records"]
