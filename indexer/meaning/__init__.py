"""Meaning across languages: the sentence model, and the vectors that it gives to records."""
