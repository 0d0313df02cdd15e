"""What the player did between two snapshots, as far as they prove it.

MPD reports only that something has changed, and any number of things may have. So nothing here
counts as played or skipped unless a snapshot showed it playing.
"""

from enum import Enum, auto

from playlister.players.mpd.snapshot import Snapshot, Status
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
    return Stop.RAN_OUT if _has_run_out(old, new, old_ids, new_ids) else None


def _has_run_out(old: Status, new: Status, old_ids: set[int], new_ids: set[int]) -> bool:
    """Whether that is how a stopped player lost its current song, which `stop` alone keeps."""
    if _id(old.song) not in new_ids:
        if old.next_id not in new_ids and (old.consumes or new.consumes):
            return True
        # Deleting the current song in a pause stops the player, and makes the next one current.
        return old.state == "play" or (old.state == "pause" and old.next_id in new_ids)
    # A player that runs out looks stopped for an instant first, with no song to follow.
    if old.next_id is None and not old.is_random:
        return True
    # Turning random mode on makes a stopped player forget its song, and so does `shuffle`.
    may_be_shuffled = old.state == "stop" and new.version != old.version and old_ids == new_ids
    return not (may_be_shuffled or (new.is_random and not old.is_random))


def cause_of_stop_while_away(old: Status, after: Snapshot) -> Stop | None:
    """As `cause_of_stop`, but `old` is from an earlier connection, whose ids mean nothing now."""
    new = after.status
    if new.state != "stop" or old.state == "stop" or not old.song:
        return None
    if new.has_bad_song and old.state == "play":
        return Stop.BAD_SONG
    # An MPD that restarts with songs in its queue always has a current one.
    is_same_queue = any(song.name == old.song.name for song in after.songs)
    is_consumed = old.consumes and new.consumes and not new.length
    return Stop.RAN_OUT if not new.song and (is_same_queue or is_consumed) else None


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
