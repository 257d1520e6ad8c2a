"""Cutting a graph's tables into the fragments that algorithms run on."""
