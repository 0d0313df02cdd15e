"""Chord recognition: 24 triads and N, by three methods, and the training of the `hmm` method."""
