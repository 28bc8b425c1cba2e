"""Input sheets: a record as the numbered boxes of a cataloguing manual, and back again."""
