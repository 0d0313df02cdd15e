"""Endless music. A `Station` chooses the tracks, and a `QueueFiller` keeps them queued in MPD."""
