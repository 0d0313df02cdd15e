"""Chaining rules and playlist formats."""
