"""A file's tags. Each kind of tag has a reader that yields (key, value) items."""
