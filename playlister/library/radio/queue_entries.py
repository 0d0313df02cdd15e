"""What the radio knows about each song at the end of MPD's queue, and which ones it may remove."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from playlister.players.mpd.snapshot import Snapshot
from playlister.players.mpd.songs import Song


class Owner(Enum):
    LISTENER = auto()
    RADIO = auto()
    UNKNOWN = auto()  # it was there before MPD restarted and gave out new ids


@dataclass(eq=False)
class Entry:
    """One song of the queue.

    Attributes:
        audio: Its track's digest, or None if the library lacks it.
        duration: Its track's, in seconds. MPD believes the header of a file that was cut short.
        is_identified: The library has been asked for those two.
        has_played: A snapshot showed it sounding.
        may_have_played: It is not a pick, and random or repeat mode may have played it unseen.
        is_past: The player has left it or gone beyond it, whether it played or not.
        is_followed: The radio has taken it as its seed, or is not to.
        is_stale: It is a pick that the radio would no longer choose.
    """

    song: Song
    owner: Owner = Owner.LISTENER
    audio: str | None = None
    duration: float | None = None
    is_identified: bool = False
    has_played: bool = False
    may_have_played: bool = False
    is_past: bool = False
    is_followed: bool = False
    is_stale: bool = False


def audio_in(entries: Iterable[Entry]) -> list[str]:
    return [entry.audio for entry in entries if entry.audio]


class QueueEntries:
    """Holds only the songs of the latest snapshot, so it never grows.

    Attributes:
        all: In the order of the queue.
        current: The entry of the current song.
        starts_afresh: The player has stopped though music is wanted. It is to start on the first
            song that is not past.
    """

    def __init__(self) -> None:
        self.snapshot = Snapshot()
        self.all: list[Entry] = []
        self.current: Entry | None = None
        self.starts_afresh = False
        self._earlier_names: set[str] = set()

    def forget_ids(self) -> None:
        """For a new connection: an old id may now belong to a song of the listener's."""
        self._earlier_names |= {entry.song.name for entry in self.all}
        self.snapshot, self.all, self.current = Snapshot(), [], None

    def update(self, snapshot: Snapshot, added: Entry | None = None) -> list[Entry]:
        """Take in a snapshot, and return the entries that are no longer in it."""
        known = {(e.song.id, e.song.name): e for e in [*self.all, *filter(None, [added])]}
        self.snapshot, self.all, self.current = snapshot, [], None
        for song in snapshot.songs:
            owner = Owner.UNKNOWN if song.name in self._earlier_names else Owner.LISTENER
            entry = known.pop((song.id, song.name), None) or Entry(song, owner)
            entry.song = song
            self.all.append(entry)
            if snapshot.status.song and song.id == snapshot.status.song.id:
                self.current = entry
        self._earlier_names.clear()
        return [*known.values()]

    def upcoming(self) -> list[Entry]:
        """The songs that follow the current one. In random mode, the picks that have yet to."""
        if self.starts_afresh:
            return [entry for entry in self.all if not entry.is_past]
        if not self.current:
            return []
        if self.snapshot.status.is_random:
            return [entry for entry in self.all if self.is_waiting_pick(entry)]
        return self.all[self.all.index(self.current) + 1 :]

    def coming(self) -> list[Entry]:
        """The current song and the upcoming ones."""
        current = [self.current] if self.current and not self.starts_afresh else []
        return current + self.upcoming()

    def staying(self) -> list[Entry]:
        """The coming songs, less the picks that are to be replaced."""
        return [entry for entry in self.coming() if not entry.is_stale]

    def is_waiting_pick(self, entry: Entry) -> bool:
        return entry.owner is Owner.RADIO and not entry.is_past and entry is not self.current

    def place_for_pick(self) -> int | None:
        """The position in front of the stale picks that end the queue, or None for its end.

        That keeps them some skips away from the current song while they are being removed.
        """
        position = None
        for entry in reversed(self.upcoming()):
            if not entry.is_stale:
                break
            position = entry.song.position
        return None if self.snapshot.status.is_random else position

    def keep_next_if_fixed(self) -> None:
        """A stale pick stays if it is next, and no new pick can be put in front of it."""
        place = self.place_for_pick()
        for entry in self.all:
            if entry.song.id == self.snapshot.status.next_id:
                entry.is_stale &= place is not None and place <= entry.song.position

    def removable(self, ahead: int, kept_behind: int, lacking_room: int) -> list[Entry]:
        """The radio's own songs that it has no more use for, and never the current or next one.

        Those are stale picks beyond `ahead` upcoming songs, and past ones beyond `kept_behind`.
        Where the queue has too little room, at least `lacking_room` past ones go.
        """
        if not self.current or self.starts_afresh:
            return []
        upcoming = self.upcoming()
        stale = [entry for entry in reversed(upcoming) if entry.is_stale]
        past = [e for e in self.all if e.owner is Owner.RADIO and e.is_past and e not in upcoming]
        unwanted = stale[: max(0, len(upcoming) - ahead)]
        unwanted += past[: max(lacking_room, len(past) - kept_behind)]
        protected = (self.current.song.id, self.snapshot.status.next_id)
        return [entry for entry in unwanted if entry.song.id not in protected]
