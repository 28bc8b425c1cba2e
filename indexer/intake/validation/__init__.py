"""Cataloguing rules. A finding never stops a record from loading."""

from indexer.intake.validation.checking import findings, item_findings
from indexer.intake.validation.findings import Finding

__all__ = ["Finding", "findings", "item_findings"]
