"""What the player did between two snapshots, as far as they prove it.

MPD reports only that something has changed, and any number of things may have. So nothing here
counts as played or skipped unless a snapshot showed it playing.
"""

from enum import Enum, auto

from playlister.players.mpd.snapshot import Snapshot
from playlister.players.mpd.songs import Song


class Stop(Enum):
    """Why the player has stopped, where the listener did not simply stop it."""

    CLEARED = auto()
    BAD_SONG = auto()
    RAN_OUT = auto()


def cause_of_stop(before: Snapshot, after: Snapshot) -> Stop | None:
    old, new = before.status, after.status
    if new.state != "stop":
        return None
    consumes = old.consumes or new.consumes
    old_ids, new_ids = ({song.id for song in snapshot.songs} for snapshot in (before, after))
    if old_ids and old_ids.isdisjoint(new_ids):
        # Consume mode takes the songs one at a time, while `clear` is a single change.
        removals = new.version - old.version - len(new_ids)
        if not (consumes and removals >= len(old_ids)):
            return Stop.CLEARED
    # An error can stay in the status while later songs play.
    was_opening = old.state == "play" and not old.is_open
    has_failed_again = old.state != "stop" and new.song and new.song.name in new.error
    if new.has_bad_song and (new.error != old.error or was_opening or has_failed_again):
        return Stop.BAD_SONG
    if new.song or not old.song:
        return None
    # `stop` keeps the current song, but to turn random mode on afterwards forgets it.
    if new.is_random and not old.is_random and old.song.id in new_ids:
        return None
    if old.state == "stop":
        # A player that runs out looks stopped for an instant. `shuffle` forgets the song too.
        may_be_shuffled = new.version != old.version and old_ids == new_ids
        return Stop.RAN_OUT if old.song.id in new_ids and not may_be_shuffled else None
    # Deleting the current song in a pause stops the player, and makes the next one current.
    was_deleted = not consumes and new_ids.isdisjoint({old.song.id, old.next_id})
    return None if old.state == "pause" and was_deleted else Stop.RAN_OUT


def is_sounding(before: Snapshot, after: Snapshot) -> bool:
    """Whether the current song can be heard, or was paused after it could be."""
    old, new = before.status, after.status
    if new.state == "play":
        return new.is_open
    # Single mode pauses at the start of the next song, and a listener may seek in it from there.
    stayed_paused = old.state == "pause" and _id(old.song) == _id(new.song)
    return new.state == "pause" and new.elapsed > 0 and not stayed_paused


def may_have_played_any(before: Snapshot, after: Snapshot) -> bool:
    """Whether the player's way between the two cannot be traced, so that any song may lie on it."""
    old, new = before.status, after.status
    if not old.song or _id(new.song) in (old.song.id, old.next_id):
        return False
    if old.is_random or new.is_random:
        return True
    went_round = not new.song or new.song.position < old.song.position
    return went_round and (old.repeats or new.repeats)


def furthest_point(before: Snapshot, after: Snapshot) -> float:
    """How many seconds into its song the first snapshot's player can have got by the second."""
    return before.status.elapsed + (after.time - before.time) * (before.status.state == "play")


def _id(song: Song | None) -> int | None:
    return song.id if song else None
