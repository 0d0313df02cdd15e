"""Scanning, the worker pool and the Library facade."""
