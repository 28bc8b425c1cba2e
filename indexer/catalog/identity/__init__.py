"""Which held record, if any, an incoming one is."""
