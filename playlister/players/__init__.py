"""Playlist files in and out, and MPD."""
