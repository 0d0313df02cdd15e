"""From descriptors to a Euclidean space, and neighbours in it."""
