"""The names by which users choose how tracks are compared."""

from dataclasses import dataclass

from playlister.errors import PlaylisterError

MEASURES = ("full", "classic")
STYLE = "style"  # the network's aspect; the others are parts of the descriptor
ASPECTS = ("timbre", "rhythm", "harmony", "dynamics", STYLE)


@dataclass(frozen=True)
class Measure:
    """How a query compares tracks.

    Attributes:
        name: One of MEASURES, or None for the configured one.
        aspect: One of ASPECTS to compare by alone, or None for all of them.
    """

    name: str | None = None
    aspect: str | None = None

    def __post_init__(self) -> None:
        if self.name not in (None, *MEASURES):
            raise PlaylisterError(f"unknown measure {self.name!r}; use {' or '.join(MEASURES)}")
        if self.aspect not in (None, *ASPECTS):
            known = ", ".join(ASPECTS)
            raise PlaylisterError(f"unknown aspect {self.aspect!r}; use one of {known}")
        if self.aspect and self.name == "classic":
            raise PlaylisterError(
                "the classic measure has no aspects; leave out --by, or add --measure full"
            )


CONFIGURED = Measure()
