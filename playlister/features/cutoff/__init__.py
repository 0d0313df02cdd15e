"""Describe a track that lacks its high frequencies as it would be with them."""
