"""Runs compiled C++ apps on a worker."""
