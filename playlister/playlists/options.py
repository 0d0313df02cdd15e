"""The options that shape a playlist."""

from dataclasses import dataclass
from typing import TypedDict

from playlister.arguments import in_range
from playlister.errors import PlaylisterError

DEFAULT_MODE = "anchor"
MODES = (DEFAULT_MODE, "chain", "radius")
DEFAULT_LENGTH = 25
DEFAULT_ALBUMS = 5
DEFAULT_ARTIST_GAP = 2
DEFAULT_AHEAD, MOST_AHEAD = 3, 100  # the songs that a radio keeps queued


class RuleKeywords(TypedDict, total=False):
    """The fields of PlaylistOptions that say which track may follow which."""

    artist_gap: int | None
    album_gap: int
    harmonic: bool
    max_tempo_change: float | None


@dataclass(frozen=True, kw_only=True)
class PlaylistOptions:
    """`Library.playlist` describes the fields. `default_length` holds without length or minutes."""

    length: int | None = None
    minutes: float | None = None
    mode: str = DEFAULT_MODE
    smooth: bool = False
    max_step: float | None = None
    variety: float = 0
    random_seed: int = 0
    artist_gap: int | None = None
    album_gap: int = 0
    harmonic: bool = False
    max_tempo_change: float | None = None
    default_length: int = DEFAULT_LENGTH

    def __post_init__(self) -> None:
        if self.length is not None and self.minutes is not None:
            raise PlaylisterError("give a length or minutes, not both")
        if self.mode not in MODES:
            raise PlaylisterError(f"unknown mode {self.mode!r}; use one of {', '.join(MODES)}")
        for name, low, high in (
            ("length", 1, float("inf")),
            ("minutes", 0, 1e9),
            ("max_step", 0, float("inf")),
            ("variety", 0, 1),
            ("random_seed", 0, float("inf")),
            ("artist_gap", 0, float("inf")),
            ("album_gap", 0, float("inf")),
            ("max_tempo_change", 0, float("inf")),
        ):
            if (value := getattr(self, name)) is not None:
                in_range(name, value, low, high)

    def is_filled_by(self, count: int, seconds: float) -> bool:
        if self.minutes is not None:
            return seconds >= 60 * self.minutes
        return count >= (self.length or self.default_length)
