"""Endless music: the station chooses it, and the keeper sees that MPD has it queued."""
