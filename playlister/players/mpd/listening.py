"""Tell what the listener did between two looks at the player. MPD says only that it changed."""

from collections.abc import Sequence
from dataclasses import dataclass

from playlister.players.mpd.player import Status
from playlister.players.mpd.songs import Song

_EARLY_SECONDS = 60
_EARLY_SHARE = 0.5


@dataclass(frozen=True)
class Look:
    """The player and the end of its queue, at a time in seconds on a steady clock."""

    status: Status
    tail: Sequence[Song] = ()
    time: float = 0

    @property
    def sounding(self) -> Song | None:
        """The song that is playing or paused."""
        return None if self.status.state == "stop" else self.status.song

    def position_of(self, song: Song) -> int | None:
        return next((other.position for other in self.tail if other.id == song.id), None)


@dataclass(frozen=True)
class Change:
    """What happened.

    Attributes:
        began: The song that has started.
        skipped: The one before was left early, for a later one.
        ran_out: The player stopped only because the queue ended.
        passed: The songs between the two.
    """

    began: Song | None = None
    skipped: bool = False
    ran_out: bool = False
    passed: Sequence[Song] = ()


def change_between(before: Look, after: Look) -> Change:
    old, new = before.sounding, after.sounding
    if old is None or (new and new.id == old.id):
        return Change(began=None if old else new)

    # `stop` keeps a current song, and `clear` does not keep the old one.
    left_at = after.position_of(old)
    ran_out = after.status.song is None and left_at is not None
    reached = new.position if new else after.status.length
    in_order = left_at is not None and not after.status.is_random
    went_back = in_order and reached < (left_at or 0)
    if went_back or not (new or ran_out):
        return Change(began=new)

    heard = before.status.elapsed + (after.time - before.time) * (before.status.state == "play")
    is_early = heard < min(_EARLY_SECONDS, _EARLY_SHARE * (old.duration or 0))
    passed = [song for song in after.tail if in_order and (left_at or 0) < song.position < reached]
    return Change(began=new, skipped=is_early, ran_out=ran_out, passed=passed)
