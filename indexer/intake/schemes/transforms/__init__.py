"""What a scheme table can do with a field. Each transform writes one value to a worksheet."""

from indexer.intake.schemes.transforms import description, header, people, projects, subjects
from indexer.intake.schemes.transforms.registry import TRANSFORMS

__all__ = ["TRANSFORMS", "description", "header", "people", "projects", "subjects"]
