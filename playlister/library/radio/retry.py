"""When to try again at something that keeps failing."""

import time

_SHORTEST_SECONDS, _LONGEST_SECONDS = 1, 30
_SHARE_OF_THE_WAIT = 0.5


class RetryTimer:
    """Each interval is half of the time since the first failure, however many tries there were."""

    def __init__(self) -> None:
        self._since: float | None = None
        self._due = 0.0

    def failed(self) -> None:
        now = time.monotonic()
        self._since = now if self._since is None else self._since
        if now >= self._due:
            interval = _SHARE_OF_THE_WAIT * (now - self._since)
            self._due = now + min(max(interval, _SHORTEST_SECONDS), _LONGEST_SECONDS)

    def succeeded(self) -> None:
        self._since, self._due = None, 0.0

    def seconds_left(self) -> float:
        return max(0.0, self._due - time.monotonic())
