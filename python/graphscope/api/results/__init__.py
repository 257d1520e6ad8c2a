"""Contexts, and selecting, fetching, showing and writing columns."""
