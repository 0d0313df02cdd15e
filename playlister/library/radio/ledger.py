"""Who queued each song at the end of MPD's queue, and which track it is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from playlister.players.mpd.songs import Song


class Source(Enum):
    LISTENER = auto()
    RADIO = auto()  # the only songs that the radio may remove
    # There before MPD restarted and gave out new ids, so whose it is cannot be proved.
    EARLIER = auto()


@dataclass(eq=False)
class Entry:
    """`audio` is the track's digest, or None if the library lacks it.

    Attributes:
        is_heeded: The radio has followed it, or is not to.
        is_stale: The radio would no longer choose it.
    """

    song: Song
    audio: str | None
    source: Source = Source.LISTENER
    has_played: bool = False
    is_heeded: bool = False
    is_stale: bool = False

    @property
    def is_waiting_pick(self) -> bool:
        return self.source is Source.RADIO and not self.has_played


class Ledger:
    """It holds only the songs of the latest look, so it never grows."""

    def __init__(self) -> None:
        self._entries: dict[tuple[int, str], Entry] = {}
        self._earlier: set[str] = set()

    def __getitem__(self, song: Song) -> Entry:
        return self._entries[song.id, song.name]

    def entries(self) -> list[Entry]:
        """In the order of the queue."""
        return sorted(self._entries.values(), key=lambda entry: entry.song.position)

    def add(self, entry: Entry) -> None:
        self._entries[entry.song.id, entry.song.name] = entry

    def discard(self, entry: Entry) -> None:
        self._entries.pop((entry.song.id, entry.song.name), None)

    def forget_ids(self) -> None:
        """For a new connection: an old id may now belong to a song of the listener's."""
        self._earlier |= {name for _, name in self._entries}
        self._entries = {}

    def update(
        self, songs: Sequence[Song], identify: Callable[[list[Song]], list[str | None]]
    ) -> list[Entry]:
        """Hold just these songs, and return the entries that have gone."""
        present = {(song.id, song.name): song for song in songs}
        new = [song for key, song in present.items() if key not in self._entries]
        for song, audio in zip(new, identify(new), strict=True):
            source = Source.EARLIER if song.name in self._earlier else Source.LISTENER
            self.add(Entry(song, audio, source))
        self._earlier.clear()
        for key, song in present.items():
            self._entries[key].song = song
        return [self._entries.pop(key) for key in self._entries.keys() - present.keys()]
