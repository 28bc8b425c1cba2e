"""Text analysis: words, names, dates and filing order. Nothing here knows what a record is."""
