"""Keep a few of a station's tracks queued in MPD, around whatever the listener does."""

import logging
import time
from collections.abc import Iterable
from dataclasses import replace

from playlister.errors import LibraryError, PlaylisterError
from playlister.library.radio.ledger import Entry, Ledger, Source
from playlister.library.radio.station import Pick, Station
from playlister.metadata.track import Match
from playlister.players.mpd.listening import Change, Look, change_between
from playlister.players.mpd.player import UNKNOWN_TRACKS, Mpd, QueueFullError, Status
from playlister.players.mpd.songs import Song
from playlister.text.display import counted

KEPT_BEHIND = 50  # played picks, for the listener to go back to
# MPD is taken to have other music than the library if it lacks this many, and has known none.
_MOST_UNKNOWN = 100
_UNKNOWN_TO_NAME = 3

log = logging.getLogger(__name__)


class QueueKeeper:
    """Call `attach` for each connection, then `tend` after each change.

    Args:
        ahead: How many songs to keep after the current one.
        wait: Leave it to the listener to start the music.
    """

    def __init__(self, station: Station, ahead: int, *, wait: bool = False) -> None:
        self.station, self._ahead = station, ahead
        self._ledger = Ledger()
        self._is_new = True
        # Whether to fill the queue of a stopped player, and whether to start it then.
        self._opens = station.has_seeds or (station.has_own_start and not wait)
        self._plays = not wait
        self._unknown, self._knows_any = 0, False
        self._trouble = ""

    def attach(self, player: Mpd) -> None:
        self._player = player
        self._look = Look(Status("stop"))
        self._is_resumed = True
        self._ledger.forget_ids()
        self.station.forget_unplayable()

    def tend(self) -> list[Match]:
        """Take in what has happened, and return the tracks that were queued because of it."""
        self._queued: list[Match] = []
        try:
            self._observe()
            self._top_up(self._look.status)
        except (LibraryError, QueueFullError) as error:
            self._opens = False
            self._complain(str(error))  # a disk may come back, and a queue be cleared
        self._is_new = False
        self.station.save_plays()  # last, so that the music never waits for a running `index`
        return self._queued

    def _observe(self) -> None:
        player, station = self._player, self.station
        status, now = player.status(), time.monotonic()
        tail = player.songs(max(0, status.length - 2 * (KEPT_BEHIND + self._ahead)))
        songs = [*tail, *filter(None, [status.song])]
        gone = self._ledger.update(songs, lambda new: station.identify(new, player.music_folder))
        # Otherwise a pick that the listener deleted would be the very next one again.
        station.decline(_audio(entry for entry in gone if entry.is_waiting_pick))
        before, self._look = self._look, Look(status, tail, now)

        change = change_between(before, self._look)
        if change.skipped:
            log.info("skipped %s", before.sounding and before.sounding.name)
            station.skipped()
        self._follow_listener()
        self._note(change)
        self._opens = change.ran_out or (self._opens and status.state == "stop")
        self._plays |= change.ran_out
        self._is_resumed = False
        if status.is_random and not before.status.is_random:
            log.warning("MPD's random mode is on, so the songs will not play in order")

    def _follow_listener(self) -> None:
        """Follow the last song of the listener's that is playing or to come."""
        if self._is_new and self.station.has_seeds:
            for entry in self._ledger.entries():
                entry.is_heeded = True
        coming = self._coming()
        # Where the library has none of those, go by the songs before.
        known = coming if _audio(coming) or not coming else self._ledger.entries()
        theirs = [entry for entry in known if entry.source is Source.LISTENER and entry.audio]
        if theirs and (lead := theirs[-1]).audio and not lead.is_heeded:
            log.info("following %s", lead.song.name)
            lead.is_heeded = self._knows_any = True
            self.station.follow(lead.audio)
            for entry in known[known.index(lead) + 1 :]:
                entry.is_stale = entry.is_waiting_pick

    def _note(self, change: Change) -> None:
        """Tell the station what played, and have it choose again after a skip."""
        began = change.began and self._ledger[change.began]
        if not began or began.source is Source.RADIO:  # and not a jump to the listener's own song
            for entry in (self._ledger[song] for song in change.passed):
                if entry.is_waiting_pick:
                    entry.has_played = True
                    self.station.began(entry.audio)
                    self.station.skipped()
        if began:
            began.has_played = True
            self.station.began(began.audio, is_resumed=self._is_resumed)
        if change.skipped:
            for entry in self._coming():
                entry.is_stale = entry.is_waiting_pick

    def _coming(self) -> list[Entry]:
        """The current song and those after it; in random mode, the picks that have yet to play."""
        status = self._look.status
        if not status.song:
            return []
        current, entries = self._ledger[status.song], self._ledger.entries()
        if status.is_random:
            return [current, *(e for e in entries if e.is_waiting_pick and e is not current)]
        return [current, *(e for e in entries if e.song.position > current.song.position)]

    def _top_up(self, status: Status) -> None:
        if not (status.song or self._opens):
            if self._is_new:
                log.warning("MPD is playing nothing; the radio will follow the first song it plays")
            return
        coming = [] if self._opens else self._coming()  # it will start from the first new song
        staying = coming[:1] + [entry for entry in coming[1:] if not entry.is_stale]
        seeds = self._playable(self.station.take_opening(_audio(staying)))
        picks = self._choose(1 + self._ahead - len(staying) - len(seeds), staying, seeds)

        now = self._player.status()
        if now.version != status.version and not seeds:
            return  # the listener was quicker, which wakes the radio again at once
        playing = now.song and now.song.id
        self._remove(e for e in coming if e not in staying and e.song.id != playing)
        own = [e for e in self._ledger.entries() if e.source is Source.RADIO and e not in coming]
        played = [entry for entry in own if entry.song.id != playing]
        # Otherwise the queue would be full within two months.
        self._remove(played[:-KEPT_BEHIND])
        if seeds and status.song and (first := status.length - status.song.position - 1):
            log.warning("the radio begins after the %s already queued", counted(first, "song"))
        for source, chosen in ((Source.LISTENER, seeds), (Source.RADIO, picks)):
            for pick, song in chosen:
                self._add(pick, song, source, spare=played[-KEPT_BEHIND:])
        self._opens = False

    def _choose(
        self, count: int, staying: list[Entry], seeds: list[tuple[Pick, Song]]
    ) -> list[tuple[Pick, Song]]:
        """Up to `count` picks that MPD can play."""
        chosen: list[tuple[Pick, Song]] = []
        behind = _audio(e for e in self._ledger.entries() if not (e in staying or e.is_stale))
        while len(chosen) < count and (self._knows_any or self._unknown < _MOST_UNKNOWN):
            coming = _audio([*staying, *(pick for pick, _ in seeds + chosen)])
            if not (picks := self.station.pick(count - len(chosen), behind, coming)):
                break
            chosen += self._playable(picks)
        if self._unknown and not self._knows_any:
            raise PlaylisterError(UNKNOWN_TRACKS)
        if count > 0 and len(staying) + len(seeds) + len(chosen) < 2:
            self._complain("no other track fits; index more music, or loosen the filters")
        return chosen

    def _playable(self, picks: list[Pick]) -> list[tuple[Pick, Song]]:
        songs = self._player.look_up([pick.match.track for pick in picks])
        self._knows_any |= any(songs)
        for pick in (pick for pick, song in zip(picks, songs, strict=True) if not song):
            self._unknown += 1
            level = logging.WARNING if self._unknown <= _UNKNOWN_TO_NAME else logging.INFO
            log.log(level, "MPD does not know %s", pick.match.track.path)
            self.station.unplayable(pick)
        return [(pick, song) for pick, song in zip(picks, songs, strict=True) if song]

    def _add(self, pick: Pick, song: Song, source: Source, *, spare: list[Entry]) -> None:
        try:
            song_id = self._player.add(song, pick.match.track)
        except QueueFullError:
            self._remove(spare)
            song_id = self._player.add(song, pick.match.track)
        song = replace(song, id=song_id)
        self._ledger.add(Entry(song, pick.audio, source, is_heeded=True))
        self.station.queued()
        self._queued.append(pick.match)
        self._trouble = ""
        if self._opens and self._plays:
            self._player.play(song_id)
            # By the next look, quick skips may have stopped the player again.
            playing = replace(self._look.status, state="play", song=song, elapsed=0)
            self._look = Look(playing, time=time.monotonic())
            self._note(Change(began=song))
        self._opens = False

    def _remove(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            self._player.remove(entry.song.id)
            self._ledger.discard(entry)

    def _complain(self, trouble: str) -> None:
        if trouble != self._trouble:
            log.warning("%s", trouble)
        self._trouble = trouble


def _audio(items: Iterable[Entry | Pick]) -> list[str]:
    return [item.audio for item in items if item.audio]
