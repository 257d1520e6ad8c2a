"""GraphScope's import paths."""
