"""Seeds, queries and the Library class."""
