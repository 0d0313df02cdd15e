"""The player and the end of its queue, as they were at one moment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from playlister.players.mpd.songs import Song


@dataclass(frozen=True)
class Status:
    """What the player is doing.

    Attributes:
        state: "play", "pause" or "stop".
        song: The current one, which a stopped player may have too.
        elapsed: Seconds into it.
        is_open: MPD has opened it. The state is "play" while MPD is still trying to.
        next_id: The song that would follow, in any mode.
        length: Of the queue.
        version: Grows by one with each change to the queue.
        error: The last failure. MPD may forget it within an instant, or keep it for hours.
    """

    state: str = "stop"
    song: Song | None = None
    elapsed: float = field(default=0, compare=False)
    is_open: bool = False
    next_id: int | None = None
    length: int = 0
    version: int = 0
    is_random: bool = False
    repeats: bool = False
    consumes: bool = False
    error: str = ""

    @classmethod
    def from_reply(cls, status: Mapping[str, Any], song: Mapping[str, Any]) -> Self:
        return cls(
            state=status["state"],
            song=Song.from_reply(song) if song else None,
            elapsed=float(status.get("elapsed", 0)),
            is_open="audio" in status,
            next_id=int(status["nextsongid"]) if "nextsongid" in status else None,
            length=int(status["playlistlength"]),
            version=int(status["playlist"]),
            is_random=status["random"] == "1",
            repeats=status["repeat"] == "1",
            consumes=status["consume"] != "0",  # MPD 0.24 also has "oneshot"
            error=status.get("error", ""),
        )

    @property
    def has_bad_song(self) -> bool:
        """Whether the error is about a song, and not about the sound card."""
        return self.error.startswith(("Failed to decode", "Decoder failed"))


@dataclass(frozen=True)
class Snapshot:
    """`tail` is the queue from the position `first` on, and `time` is in steady seconds."""

    status: Status = Status()
    first: int = 0
    tail: Sequence[Song] = ()
    time: float = 0

    @property
    def songs(self) -> list[Song]:
        """The tail, after the current song if that lies before it."""
        current = self.status.song
        return [current, *self.tail] if current and current.position < self.first else [*self.tail]
