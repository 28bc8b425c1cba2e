"""The routes for programs: JSON, OAI-PMH and SRU."""
