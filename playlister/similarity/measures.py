"""The names by which users choose how tracks are compared."""

MEASURES = ("full", "classic")
STYLE = "style"  # the network's aspect; the others are parts of the descriptor
ASPECTS = ("timbre", "rhythm", "harmony", "dynamics", STYLE)
