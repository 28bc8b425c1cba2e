"""Measurements of speed, memory and quality; see docs/programmers/performance.md."""
