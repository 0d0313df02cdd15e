"""The records that queries return."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from playlister.metadata.explanation import in_sentences

DOUBTFUL_KEY = 0.5  # under this confidence, a key is more often wrong than right


@dataclass(frozen=True, kw_only=True)
class Tags:
    """What a file says about itself. A missing tag is None.

    `original_year` is that of the first release, where the file is from a later one.
    """

    artist: str | None = None
    title: str | None = None
    album: str | None = None
    album_artist: str | None = None
    genre: str | None = None
    year: int | None = None
    track_number: int | None = None
    disc_number: int | None = None
    original_year: int | None = None


@dataclass(frozen=True, kw_only=True)
class Track(Tags):
    """A whole file, or one track of a CUE album. Times are in seconds.

    `start` and `end` place a CUE track in its file, and are None for a whole file.
    `key` reads like "F# minor", with a `key_confidence` from 0 to 1, and `tempo` is in beats per
    minute. `words` say what it sounds like, the best fit first.
    """

    path: Path
    duration: float
    start: float | None = None
    end: float | None = None
    key: str | None = None
    tempo: float | None = None
    silent: bool = False
    key_confidence: float | None = None
    words: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The track as a player would show it: "Artist - Title", or the file's name."""
        title = self.title or self.path.stem
        return f"{self.artist} - {title}" if self.artist else title

    @property
    def key_is_doubtful(self) -> bool:
        """Whether `key` is more likely to be wrong than right."""
        return self.key_confidence is not None and self.key_confidence < DOUBTFUL_KEY


@dataclass(frozen=True)
class Match:
    """A track and how far it is: from the seed in `similar`, from the one before in `playlist`.

    Attributes:
        aspects: With `explain`, that distance for each aspect of the sound.
        match: The distance on one scale for every seed and library: 1 for a copy, and 0 for a
            track that is no nearer than one picked at random.
        copy: Whether it is the seed's own recording, in another file.
        alike: With `explain`, what the two tracks share, such as "timbre". The closest is first.
        differs: With `explain`, what sets them apart, such as "harmony" or "tempo (faster)".
    """

    track: Track
    distance: float
    aspects: Mapping[str, float] = field(default_factory=dict, hash=False)
    match: float = field(default=0, kw_only=True)
    copy: bool = field(default=False, kw_only=True)
    alike: tuple[str, ...] = field(default=(), kw_only=True)
    differs: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    def explanation(self) -> str | None:
        """With `explain`, a few short sentences on what is alike and what differs."""
        if not self.aspects:
            return None
        return "It is the same recording." if self.copy else in_sentences(self.alike, self.differs)


def tracks_of(items: Iterable[Track | Match]) -> list[Track]:
    """Each track, or each match's track."""
    return [item.track if isinstance(item, Match) else item for item in items]
