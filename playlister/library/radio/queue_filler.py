"""Keep a few of a station's tracks queued in MPD, around whatever the listener does.

docs/how-it-works/radio.md gives the rules. Each step here looks at the player, and then makes one
small edit that does no harm if the player has moved on meanwhile. No plan outlives a look.
"""

import logging
from dataclasses import replace
from typing import TYPE_CHECKING

from playlister.errors import LibraryError
from playlister.library.file import LibraryFile
from playlister.library.radio.observer import Observer
from playlister.library.radio.playable import Choice, PlayableChooser
from playlister.library.radio.playback import Stop
from playlister.library.radio.queue_entries import Entry, Owner, QueueEntries, audio_in
from playlister.library.radio.retry import RetryTimer
from playlister.library.radio.station import Station
from playlister.metadata.track import Match
from playlister.players.mpd.errors import QueueFullError
from playlister.players.mpd.snapshot import Snapshot
from playlister.text.display import counted

if TYPE_CHECKING:
    from playlister.players.mpd.player import Mpd

KEPT_BEHIND = 50  # played picks, for the listener to go back to
_MOST_LOOKS = 5  # for the player to hold still
_QUICK_STARTS = 3  # that bring no music, before the radio starts to wait between them

log = logging.getLogger(__name__)


class QueueFiller:
    """Call `attach` for each connection, and then `update` and `wait` in turn.

    Args:
        ahead: How many songs to keep after the current one.
        wait: Leave it to the listener to start the music.
    """

    def __init__(self, file: LibraryFile, station: Station, ahead: int, *, wait: bool) -> None:
        self._station, self._ahead = station, ahead
        self._entries, self._chooser = QueueEntries(), PlayableChooser(station)
        self._observer = Observer(file, station, self._entries, self._chooser)
        self._entries.starts_afresh = station.has_seeds or (station.has_own_start and not wait)
        self._may_start = not wait
        self._silent_starts = 0
        self._retry, self._must_retry = RetryTimer(), False
        self._queued: list[Match] = []
        self._is_new, self._trouble = True, ""

    def attach(self, player: "Mpd") -> None:
        self._player = self._chooser.player = player
        self._queue = player.watch_queue(2 * (KEPT_BEHIND + self._ahead))
        self._longest_queue: int | None = None  # MPD tells its limit only by refusing a song
        self._observer.attach(player)
        self._station.forget_unplayable()

    def update(self) -> list[Match]:
        """Take in what has happened, and return the tracks that were queued because of it."""
        self._take_in(self._queue.snapshot())
        if self._is_new and not (self._entries.current or self._entries.starts_afresh):
            log.warning("MPD is playing nothing; the radio will follow the first song it plays")
        self._is_new = False
        self._start()  # before choosing, if there is already something to play
        try:
            self._fill()
            self._must_retry = self._shortage() > 0 and (
                self._chooser.gave_up or not self._entries.upcoming()
            )
        except (LibraryError, QueueFullError) as error:
            self._complain(str(error))
            self._must_retry = isinstance(error, LibraryError)  # MPD reports a cleared queue itself
        self._start()
        self._remove_unwanted()

        self._must_retry |= self._entries.starts_afresh and self._silent_starts >= _QUICK_STARTS
        if self._must_retry:
            self._retry.failed()
        elif not self._silent_starts:
            self._retry.succeeded()
        self._station.save_plays()  # last, so that the music never waits for a running `index`
        queued, self._queued = self._queued, []
        return queued

    def wait(self) -> None:
        """Sleep until MPD reports a change, or it is time to try again."""
        if "database" in self._queue.wait(self._retry.seconds_left() if self._must_retry else None):
            self._station.forget_unplayable()

    def _look(self) -> bool:
        """Take in snapshots until one shows nothing new, and say whether that happened.

        Taking one in can be slow, so only such a last look is fresh enough to act on.
        """
        for _ in range(_MOST_LOOKS):
            known, snapshot = self._entries.snapshot.status, self._queue.snapshot()
            self._take_in(snapshot)
            if snapshot.status == known:
                return True
        return False

    def _take_in(self, snapshot: Snapshot, added: Entry | None = None) -> None:
        before = self._entries.snapshot.songs
        changes = self._observer.take_in(snapshot, added)
        if changes.began:
            self._silent_starts = 0
        if changes.stop in (Stop.RAN_OUT, Stop.BAD_SONG):
            self._may_start = True
        # An update of MPD's database while the disk is away empties the queue too.
        if changes.stop is Stop.CLEARED and self._entries.starts_afresh:
            self._entries.starts_afresh = not self._player.knows(before[-1])

    def _shortage(self) -> int:
        """How many songs to add. None are wanted while the listener has left no song current."""
        if not (self._entries.current or self._entries.starts_afresh):
            return 0
        return 1 + self._ahead - len(self._entries.staying())

    def _fill(self) -> None:
        entries, observer = self._entries, self._observer
        if not (entries.current or entries.starts_afresh):
            return
        self._add_seeds()
        if (count := self._shortage()) <= 0:
            return
        coming, staying = entries.coming(), entries.staying()
        self._station.withdraw(audio_in(entry for entry in coming if entry.is_stale))
        behind = audio_in(entry for entry in entries.all if entry not in coming)
        turns = observer.turns
        observer.reached.clear()
        choices = self._chooser.choose(count, behind, audio_in(staying))
        if len(staying) + len(choices) < 2 and not self._chooser.gave_up:
            self._complain("no other track fits; index more music, or loosen the filters")

        # Choosing takes a while. If the listener has changed course meanwhile, the picks still go
        # in, so that quick skips never find an empty queue. The next update replaces them.
        added = [*filter(None, map(self._add_pick, choices))]
        if observer.turns != turns:
            for entry in added:
                entry.is_stale = entries.is_waiting_pick(entry)
        elif added:
            self._station.queued()

    def _add_seeds(self) -> None:
        """They count as the listener's songs, so they are never removed."""
        opening = self._station.take_opening(audio_in(self._entries.staying()))
        if not (seeds := self._chooser.playable(opening)):
            return
        current = self._entries.snapshot.status.song
        first = self._entries.snapshot.status.length - current.position - 1 if current else 0
        if first and not self._entries.starts_afresh:
            log.warning("the radio begins after the %s already queued", counted(first, "song"))
        for seed in seeds:
            self._add(seed, Owner.LISTENER)

    def _add_pick(self, choice: Choice) -> Entry | None:
        self._look()
        audio = choice.pick.audio
        if self._shortage() <= 0 or audio in self._observer.reached:
            return None
        for entry in self._entries.coming():
            if entry.audio == audio:
                entry.is_stale = False  # in a small library, a stale pick may be the best one left
                return None
        return self._add(choice, Owner.RADIO)

    def _add(self, choice: Choice, owner: Owner) -> Entry | None:
        pick, song = choice
        if self._room() <= 0:
            self._remove_unwanted()
        if self._room() <= 0:
            raise QueueFullError
        try:
            song_id, snapshot = self._queue.add(
                song, pick.match.track, self._entries.place_for_pick()
            )
        except QueueFullError:
            self._look()
            self._longest_queue = self._entries.snapshot.status.length
            return self._add(choice, owner)
        entry = None
        if song_id is not None:
            entry = Entry(replace(song, id=song_id), owner, pick.audio, pick.match.track.duration)
            entry.is_identified = entry.is_followed = True
            self._queued.append(pick.match)
            self._trouble = ""
        self._take_in(snapshot, entry)
        return entry

    def _room(self) -> int:
        """How many more songs MPD would take, as far as is known."""
        if self._longest_queue is None:
            return KEPT_BEHIND + self._ahead + 1
        length = self._entries.snapshot.status.length
        self._longest_queue = max(self._longest_queue, length)
        return self._longest_queue - length

    def _start(self) -> None:
        """Start a player that has stopped for want of a song that it can play."""
        entries = self._entries
        if not (entries.starts_afresh and entries.upcoming()):
            return
        if not self._may_start:
            entries.starts_afresh = False
            return
        if self._silent_starts >= _QUICK_STARTS:
            if self._retry.seconds_left():
                return
            self._retry.failed()
        self._look()
        if entries.starts_afresh and (upcoming := entries.upcoming()):
            self._silent_starts += 1
            self._take_in(self._queue.play(upcoming[0].song.id))

    def _remove_unwanted(self) -> None:
        while self._removable() and self._look() and (entries := self._removable()):
            is_removed, snapshot = self._queue.remove(entries[0].song.id)
            if is_removed:
                self._station.withdraw(audio_in(entries[:1]))
                self._entries.all.remove(entries[0])  # or it would count as the listener's deletion
            self._take_in(snapshot)
            if not is_removed:
                return

    def _removable(self) -> list[Entry]:
        """Old picks go too, or the queue would be full within two months."""
        lacking_room = max(0, self._ahead + 1 - self._room())
        return self._entries.removable(self._ahead, KEPT_BEHIND, lacking_room)

    def _complain(self, trouble: str) -> None:
        if trouble != self._trouble:
            log.warning("%s", trouble)
        self._trouble = trouble
