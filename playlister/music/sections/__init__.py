"""Where a recording's sections begin, and which of them are repeats."""
