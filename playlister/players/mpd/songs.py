"""A song as MPD describes it, and whether it can be a given track."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from playlister.metadata.track import Track
from playlister.text.searching import fold

# MPD shows a CUE sheet as a folder, and hides the audio that the sheet names.
_IN_SHEET = re.compile(r"(.+\.\w+)/track\d{4}")


@dataclass(frozen=True)
class Song:
    """Times are in seconds.

    Attributes:
        name: Its path under MPD's music folder, or a URL.
        start: Where it begins, if it is part of a file.
        id: Given to each entry of the queue, until MPD restarts.
        position: In the queue, from 0.
    """

    name: str
    duration: float | None = None
    start: float | None = None
    title: str | None = None
    track_number: int | None = None
    id: int = -1
    position: int = -1

    @classmethod
    def from_reply(cls, reply: Mapping[str, Any]) -> Self:
        # A tag with several values comes as a list.
        first = {key: v[0] if isinstance(v, list) else v for key, v in reply.items()}
        number = re.match(r"[0-9]{1,9}", first.get("track", ""))
        return cls(
            name=first["file"],
            duration=float(first["duration"]) if "duration" in first else None,
            start=float(first["range"].partition("-")[0]) if "range" in first else None,
            title=first.get("title"),
            track_number=int(number[0]) if number else None,
            id=int(first.get("id", -1)),
            position=int(first.get("pos", -1)),
        )

    @property
    def sheet(self) -> str | None:
        """`album.cue`, for a song named `album.cue/track0002`."""
        found = _IN_SHEET.fullmatch(self.name)
        return found and found[1]

    def is_as_long_as(self, track: Track) -> bool:
        """Roughly, since MPD only estimates the length of some MP3s."""
        slack = 2 + 0.1 * track.duration
        return self.duration is None or abs(self.duration - track.duration) < slack

    def is_titled_as(self, track: Track) -> bool | None:
        """None where there is no telling: a title is absent, or MPD may have garbled it."""
        ours, theirs = (re.sub(r"\W", "", fold(title or "")) for title in (track.title, self.title))
        if not ours or not theirs:
            return None
        shorter = min(ours, theirs, key=len)
        # ID3v1 cuts a title at 30 characters.
        if ours == theirs or (len(shorter) > 20 and ours[: len(shorter)] == theirs[: len(shorter)]):
            return True
        return False if f"{track.title}{self.title}".isascii() else None

    def is_named_after(self, track: Track) -> bool:
        """As `album.cue` and `album.flac.cue` are after `album.flac`."""
        return (self.sheet or self.name).rpartition("/")[2].startswith(f"{track.path.stem}.")

    def is_plainly(self, track: Track) -> bool:
        """Enough to go by where the paths prove little: its title, or its very length."""
        if (is_titled := self.is_titled_as(track)) is not None:
            return is_titled and self.is_as_long_as(track)
        return abs((self.duration or 0) - track.duration) < 0.5

    def is_sheets_entry_for(self, track: Track) -> bool:
        """Whether this song of a CUE sheet is that track, given that they share a folder."""
        numbers = {self.track_number, track.track_number} - {None}
        if track.start is None:  # a sheet for an album of one file a track
            return len(numbers) < 2 and self.is_as_long_as(track)
        # MPD counts a hidden opening track in and leaves gaps out, so the two only overlap.
        start, length = self.start or 0, self.duration or track.duration
        overlap = min(start + length, track.start + track.duration) - max(start, track.start)
        return len(numbers) < 2 and overlap > min(length, track.duration) / 2

    def misfit(self, track: Track) -> tuple[bool, bool, float]:
        """Of several tracks that this song could be, the likeliest has the least."""
        gap = round(abs((self.duration or 0) - track.duration), 1)
        return not self.is_titled_as(track), not self.is_named_after(track), gap
