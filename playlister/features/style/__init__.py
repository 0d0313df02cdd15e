"""A small network that hears a track's style, and the words that it has for it."""
