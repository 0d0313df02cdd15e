"""Chords, key, onsets, beats, sections and notes."""
