"""OAI-PMH in both directions, and SRU, apart from any web framework."""
