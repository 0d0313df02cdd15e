"""What a query starts from: a track, or the tracks of an artist, an album, a folder or a list."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from playlister.arguments import PathLike
from playlister.errors import SeedError
from playlister.features.analysis import Analysis
from playlister.metadata.track import Match, Track
from playlister.store import files
from playlister.store.database import Database
from playlister.text.display import counted


@dataclass(frozen=True)
class Seed:
    """A track of the library, with its id; or one from outside, with its analysis."""

    track: Track
    track_id: int | None = None
    analysis: Analysis | None = None


@dataclass(frozen=True)
class Seeds:
    """What a seed was taken to mean. It prints as a phrase, and can be given as a seed itself.

    Attributes:
        kind: "track", "artist", "album", "folder", "playlist" or "list".
        name: Such as "Artist - Title", an artist's name or a file's.
        library_id: Says which library the members' ids belong to.
    """

    kind: str
    name: str
    members: list[Seed] = field(repr=False)
    library_id: int | None = field(default=None, repr=False, compare=False, kw_only=True)

    @property
    def tracks(self) -> list[Track]:
        return [member.track for member in self.members]

    @property
    def is_collection(self) -> bool:
        return self.kind != "track"

    def __str__(self) -> str:
        if self.is_collection:
            named = f"the {self.kind} {self.name}" if self.name else f"a {self.kind}"
            return f"{named} ({counted(len(self.members), 'track')})"
        (track,) = self.tracks
        return f"{self.name} ({track.album or track.path.parent})"


SeedLike = PathLike | Track | Match | Seeds


class AmbiguousSeedError(SeedError):
    """Words fit several `choices` equally well.

    Attributes:
        holders: If there are too many choices to list them all, how many tracks hold the words.
    """

    def __init__(self, text: str, choices: Sequence[Seeds], holders: int = 0) -> None:
        kinds = [choice.kind for choice in choices]
        counts = ", ".join(counted(kinds.count(kind), kind) for kind in dict.fromkeys(kinds))
        counts = counted(holders, "track") if holders else counts
        these = "these paths" if set(kinds) == {"track"} else "these"
        message = f"{text!r} matches {counts}; add words, or give one of {these}:"
        super().__init__(message, [*map(candidate_line, choices)])
        self.text, self.choices, self.holders = text, choices, holders

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.text, self.choices, self.holders)


class UnknownSeedError(SeedError):
    """No file or name matches the `text`.

    Attributes:
        spelling: Words like it that do name something.
        is_genre: Whether it is one of the library's genres.
    """

    text = ""
    spelling: str | None = None
    is_genre = False


def alone(seed: Seed) -> Seeds:
    return Seeds("track", seed.track.name, [seed])


def candidate_line(seeds: Seeds) -> str:
    """The text that names it as a seed, and then what it is."""
    if seeds.is_collection:
        return f"{seeds.kind}:{seeds.name}  ({counted(len(seeds.members), 'track')})"
    return f"{address(seeds.tracks[0])}  ({seeds.name})"


def address(track: Track) -> str:
    """The text that names exactly this track as a seed."""
    return str(track.path) if track.start is None else f"{track.path}#{track.track_number}"


def hidden_tracks_advice(db: Database) -> str | None:
    if count := files.missing_tracks(db):
        hidden = "1 track is" if count == 1 else f"{count} tracks are"
        return f"{hidden} missing or excluded; if a disk is back, run 'playlister index'"
    return None
