"""Follow the player through its queue: which songs played, were skipped, or were passed unheard."""

from dataclasses import dataclass, field

from playlister.library.radio.playback import (
    Stop,
    cause_of_stop,
    cause_of_stop_while_away,
    furthest_point,
    is_sounding,
    may_have_played_any,
)
from playlister.library.radio.queue_entries import Entry, Owner, QueueEntries
from playlister.library.radio.recent_plays import is_early
from playlister.players.mpd.snapshot import Snapshot

# Beyond this, each song is unlikely to have played, and they would crowd out those that did.
_MOST_IN_DOUBT = 30


@dataclass
class Changes:
    """What one snapshot showed.

    Attributes:
        left_early: It had been playing, and the player moved on from it long before its end.
        began: It has started to sound.
        passed: The player got beyond these without being seen to play them. They may have failed
            to open, or have played for an instant.
        not_to_pick: Picks that the listener deleted, and songs that random or repeat mode may have
            played.
        gone: These have left the queue. Any of them may have played unseen before that.
    """

    stop: Stop | None = None
    left_early: Entry | None = None
    began: Entry | None = None
    passed: list[Entry] = field(default_factory=list)
    not_to_pick: list[Entry] = field(default_factory=list)
    gone: list[Entry] = field(default_factory=list)


class Progress:
    """Belongs to one connection, and keeps the marks of the entries up to date."""

    def __init__(self, entries: QueueEntries) -> None:
        self._entries = entries
        self._playing: Entry | None = None
        self._heard = 0.0  # seconds of that song; going back within it does not undo them
        self._earlier_status = entries.snapshot.status  # on the last connection
        self._is_first = True
        entries.forget_ids()

    def update(self, snapshot: Snapshot, added: Entry | None = None) -> Changes:
        entries = self._entries
        before, was_current = entries.snapshot, entries.current
        self._heard = max(self._heard, furthest_point(before, snapshot))
        if snapshot.status == before.status and not self._is_first:
            entries.snapshot = snapshot  # only the time has moved
            return Changes()
        were_coming = set(entries.coming())
        gone = entries.update(snapshot, added)
        changes = Changes(stop=self._cause_of_stop(before, snapshot), gone=gone)

        current = entries.current if snapshot.status.state != "stop" else None
        if self._playing and self._playing is not current:
            if self._is_early(self._playing) and self._moved_on(before, changes.stop, gone):
                changes.left_early = self._playing
            self._playing = None
        if current and not self._playing and is_sounding(before, snapshot):
            self._playing, self._heard = current, 0
            changes.began, current.has_played = current, True

        # A song that the listener went back over is coming again, though it is already past.
        left = [
            entry
            for entry in self._behind(before, was_current, changes.stop, added)
            if entry in were_coming or not entry.is_past
        ]
        for entry in left:
            entry.is_past, entry.is_stale = True, False
        if entries.current:
            entries.current.is_stale = False
        consumes = before.status.consumes or snapshot.status.consumes
        for entry in (entry for entry in gone if entry in were_coming or not entry.is_past):
            if entry is was_current or (consumes and changes.stop != Stop.CLEARED):
                left.append(entry)
            elif entry.owner is Owner.RADIO:
                changes.not_to_pick.append(entry)
        if may_have_played_any(before, snapshot):
            changes.not_to_pick += filter(entries.is_waiting_pick, entries.all)
            changes.not_to_pick += _newly_in_doubt([*entries.all, *gone])
        if not self._is_first:
            changes.passed = [e for e in left if not (e is was_current and e.has_played)]
        self._is_first = False
        return changes

    def _cause_of_stop(self, before: Snapshot, after: Snapshot) -> Stop | None:
        if self._is_first:
            return cause_of_stop_while_away(self._earlier_status, after)
        return cause_of_stop(before, after)

    def _is_early(self, entry: Entry) -> bool:
        durations = [*filter(None, [entry.song.duration, entry.duration])]
        return is_early(self._heard, min(durations, default=None))

    def _moved_on(self, before: Snapshot, stop: Stop | None, gone: list[Entry]) -> bool:
        """Whether the player went forwards from the playing song, rather than back or to a halt."""
        old, new, status = self._playing, self._entries.current, self._entries.snapshot.status
        if status.state == "stop" and stop not in (Stop.RAN_OUT, Stop.BAD_SONG):
            return False
        if not old or not new:
            return True
        if new is old:
            return False
        if new.song.id == before.status.next_id:
            return True
        if status.next_id == old.song.id:
            return False
        if status.is_random and status.next_id == new.song.id:
            return False  # repeating a single song hides the order
        if status.is_random or before.status.is_random or old in gone:
            return not new.is_past
        return new.song.position > old.song.position

    def _behind(
        self, before: Snapshot, was_current: Entry | None, stop: Stop | None, added: Entry | None
    ) -> list[Entry]:
        """The entries that the player has got beyond."""
        entries = self._entries
        current, status = entries.current, entries.snapshot.status

        def is_behind(entry: Entry) -> bool:
            if entry is was_current and entry is not current:
                return True
            if self._is_first and entries.starts_afresh and status.state == "stop":
                return True
            if not current or (status.state == "stop" and stop != Stop.BAD_SONG):
                return stop in (Stop.RAN_OUT, Stop.BAD_SONG) and entry is not added
            if entry is current:
                return stop == Stop.BAD_SONG
            if not status.is_random:
                return entry.song.position < current.song.position
            # Of its random order, MPD tells only the next song.
            was_next = current is not was_current and entry.song.id == before.status.next_id
            return status.next_id is None or (was_next and entry.song.id != status.next_id)

        return [*filter(is_behind, entries.all)]


def _newly_in_doubt(entries: list[Entry]) -> list[Entry]:
    """Mark the listener's unplayed songs, so that each counts only once."""
    theirs = [entry for entry in entries if entry.owner is not Owner.RADIO]
    found = [entry for entry in theirs if not (entry.has_played or entry.may_have_played)]
    if len(found) > _MOST_IN_DOUBT:
        return []
    for entry in found:
        entry.may_have_played = True
    return found
