"""The tracks that a running station leaves out for now, besides those in the history."""

import math
import time
from collections import deque
from collections.abc import Iterable, Sequence
from typing import TypeVar

from playlister.library.radio.recent_plays import LATELY_SECONDS
from playlister.store.database import Database
from playlister.store.history import Play
from playlister.store.revision import library_id, revision

MOST_REMEMBERED = 500
_WITHDRAWN_SECONDS = 900

_Item = TypeVar("_Item")


def latest_of_each(items: Sequence[_Item]) -> list[_Item]:
    """Each item once, at the last of its places."""
    return [*dict.fromkeys(reversed(items))][::-1]


class LeftOut:
    """Each part is bounded, so a radio's memory stays flat."""

    def __init__(self) -> None:
        self._heard: deque[Play] = deque(maxlen=MOST_REMEMBERED)
        self._withdrawn: deque[Play] = deque(maxlen=MOST_REMEMBERED)
        self._unplayable_until: dict[int, float] = {}
        self._ids_belong_to: int | str | None = None

    def count_as_heard(self, digests: Iterable[str]) -> None:
        self._heard.extend(Play(audio, time.time()) for audio in digests)

    def heard(self, history: Sequence[Play]) -> list[str]:
        """Those, and the plays of the history: each digest once, and the latest last."""
        since = time.time() - LATELY_SECONDS
        plays = sorted([*history, *self._heard], key=lambda play: play.time)
        return latest_of_each([play.audio for play in plays if play.time > since])

    def withdraw(self, digests: Iterable[str]) -> None:
        self._withdrawn.extend(Play(audio, time.time()) for audio in digests)

    def withdrawn(self) -> list[str]:
        since = time.time() - _WITHDRAWN_SECONDS
        return [play.audio for play in self._withdrawn if play.time > since]

    def mark_unplayable(self, track_id: int, seconds: float | None) -> None:
        until = math.inf if seconds is None else time.monotonic() + seconds
        self._unplayable_until[track_id] = until

    def forget_unplayable(self) -> None:
        self._unplayable_until.clear()

    def unplayable(self, db: Database) -> list[int]:
        """Track ids. They are forgotten once they may name other tracks."""
        if self._ids_belong_to != (library := library_id(db) or revision(db)):
            self._ids_belong_to = library
            self.forget_unplayable()
        now = time.monotonic()
        self._unplayable_until = {n: t for n, t in self._unplayable_until.items() if t > now}
        return [*self._unplayable_until]
