"""MPD's queue as the library's tracks, for a playlist to carry on from."""

from dataclasses import dataclass

from playlister.arguments import PathLike
from playlister.errors import SeedError
from playlister.library.file import LibraryFile
from playlister.metadata.track import Track
from playlister.players.mpd import connect
from playlister.seeds.from_mpd import identify


@dataclass(frozen=True)
class MpdQueue:
    """What MPD has queued.

    Attributes:
        tracks: In order, without the songs that the library lacks.
        lacking: The names of those.
    """

    tracks: list[Track]
    lacking: list[str]

    @property
    def end(self) -> Track:
        """The track to carry on from."""
        if self.tracks:
            return self.tracks[-1]
        if self.lacking:
            raise SeedError(
                f"MPD has {self.lacking[-1]}, which is not in the library; index it, or give a seed"
            )
        raise SeedError("MPD is playing nothing; start a song, or give a seed")


def read_mpd_queue(
    file: LibraryFile, music_folder: PathLike | None, partition: str | None, *, current_only: bool
) -> MpdQueue:
    with connect(music_folder, partition) as player:
        songs = [*filter(None, [player.status().song])] if current_only else player.songs()
    with file.reading() as db:
        found = identify(db, songs, player.music_folder)
    return MpdQueue(
        [seed.track for seed in found if seed],
        [song.name for song, seed in zip(songs, found, strict=True) if not seed],
    )
