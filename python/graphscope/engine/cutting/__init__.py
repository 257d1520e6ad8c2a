"""Cuts a graph down or reshapes it, at the level of its tables."""
