"""The names by which users choose how tracks are compared."""

MEASURES = ("full", "classic")
ASPECTS = ("timbre", "rhythm", "harmony", "dynamics")
