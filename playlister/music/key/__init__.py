"""The key of a piece: one of 12 major and 12 minor keys, named like "F# minor"."""
