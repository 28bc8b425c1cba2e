"""Search engines behind one protocol; see `protocol` and `query`."""
