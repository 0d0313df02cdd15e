"""Tell a station what the listener does in MPD: what plays, what is skipped, what is chosen."""

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING

from playlister.errors import LibraryError
from playlister.library.file import LibraryFile
from playlister.library.radio.playable import PlayableChooser
from playlister.library.radio.playback import Stop
from playlister.library.radio.progress import Changes, Progress
from playlister.library.radio.queue_entries import Entry, Owner, QueueEntries, audio_in
from playlister.library.radio.station import Station
from playlister.players.mpd.snapshot import Snapshot
from playlister.seeds.from_mpd import identify
from playlister.store import history

if TYPE_CHECKING:
    from playlister.players.mpd.player import Mpd

_MOST_FILES_TO_TRY = 8  # of the songs that one jump has passed

log = logging.getLogger(__name__)


class Observer:
    """Every snapshot goes through `take_in`.

    Attributes:
        turns: How often the station has changed course.
        reached: The digests of what has played, been passed, been queued by the listener or left
            the queue, since the caller last cleared them.
    """

    def __init__(
        self, file: LibraryFile, station: Station, entries: QueueEntries, chooser: PlayableChooser
    ) -> None:
        self._file, self._station, self._entries, self._chooser = file, station, entries, chooser
        self.turns = 0
        self.reached: set[str] = set()
        self._prefers_own_seeds = station.has_seeds  # to the songs that are queued at the start

    def attach(self, player: "Mpd") -> None:
        # The music may have gone on meanwhile, and consume mode keeps no trace of it.
        entries = self._entries
        self._station.withdraw(audio_in(entries.all))
        self._station.decline(audio_in(filter(entries.is_waiting_pick, entries.all)))
        self._player, self._progress = player, Progress(entries)
        self._is_resumed = True  # the first song may be in the history already

    def take_in(self, snapshot: Snapshot, added: Entry | None = None) -> Changes:
        was_random = self._entries.snapshot.status.is_random
        changes = self._progress.update(snapshot, added)
        if snapshot.status.is_random and not was_random:
            log.warning("MPD's random mode is on, so the songs will not play in order")
        if snapshot.status.state != "stop":
            self._entries.starts_afresh = False
        elif changes.stop in (Stop.RAN_OUT, Stop.BAD_SONG):
            self._entries.starts_afresh = True
        self._identify()
        self._note_unheard(changes)  # before any question to MPD, which may have gone

        # A file that fails half-way, as when its disk goes, ends early too.
        if (left := changes.left_early) and (not left.audio or self._player.can_open(left.song)):
            log.info("skipped %s", left.song.name)
            self._station.skipped()
            self._replace_picks(self._entries.upcoming())
        self._follow_listener()
        self._warn_of_unopened(changes.passed)
        if changes.began:
            self.reached.update(audio_in([changes.began]))
            self._station.began(changes.began.audio, is_resumed=self._is_resumed)
        self._is_resumed &= not changes.began and snapshot.status.state != "stop"
        self._entries.keep_next_if_fixed()
        return changes

    def _identify(self) -> None:
        if not (new := [entry for entry in self._entries.all if not entry.is_identified]):
            return
        if self._prefers_own_seeds:
            for entry in new:
                entry.is_followed = True
        try:
            with self._file.reading() as db:
                found = identify(db, [entry.song for entry in new], self._player.music_folder)
                for entry, seed in zip(new, found, strict=True):
                    entry.is_identified = True
                    if seed and seed.track_id:
                        entry.audio = history.audio_of(db, seed.track_id)
                        entry.duration = seed.track.duration
            self.reached.update(audio_in(new))
        except LibraryError as error:
            log.info("%s", error)  # the next snapshot asks again, and the next pick warns

    def _follow_listener(self) -> None:
        """Follow the last song of the listener's that is playing or to come."""
        self._prefers_own_seeds = False
        coming = self._entries.coming()
        # Where the library has none of those, go by the songs before.
        known = coming if audio_in(coming) or not coming else self._entries.all
        theirs = [entry for entry in known if entry.owner is Owner.LISTENER and entry.audio]
        if theirs and (lead := theirs[-1]).audio and not lead.is_followed:
            log.info("following %s", lead.song.name)
            lead.is_followed = self._chooser.knows_any = True
            self._station.follow(lead.audio)
            self._replace_picks(known[known.index(lead) + 1 :])

    def _replace_picks(self, entries: Iterable[Entry]) -> None:
        self.turns += 1
        for entry in entries:
            entry.is_stale = self._entries.is_waiting_pick(entry)

    def _note_unheard(self, changes: Changes) -> None:
        """These are not in the history, but must not be picked again at once."""
        unheard = audio_in([*changes.passed, *changes.not_to_pick])
        self._station.decline(unheard)
        self._station.withdraw(audio_in(changes.gone))
        self.reached.update(unheard, audio_in(changes.gone))

    def _warn_of_unopened(self, passed: list[Entry]) -> None:
        """MPD may have forgotten a failure by now, so it has to try the files again."""
        status = self._entries.snapshot.status
        for number, entry in enumerate(passed):
            is_named = status.has_bad_song and entry.song.name in status.error
            may_try = entry.audio and number < _MOST_FILES_TO_TRY
            if is_named or (may_try and not self._player.can_open(entry.song)):
                self._chooser.warn_unopened(entry.song)
