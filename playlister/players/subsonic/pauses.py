"""Pauses in long work, so that a thread in the background does not hold up requests.

Python runs one thread at a time. Beside a busy thread, a query must wait for its turn again after
each row that it reads, which makes it many times slower.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

_ITEMS_BETWEEN_PAUSES = 500  # about ten milliseconds of matching

_pause: ContextVar[Callable[[], None] | None] = ContextVar("pause", default=None)


@contextmanager
def pausing(pause: Callable[[], None]) -> Iterator[None]:
    """Meanwhile, this thread's loops `with_pauses` call `pause` now and then."""
    token = _pause.set(pause)
    try:
        yield
    finally:
        _pause.reset(token)


def with_pauses(items: Iterable[Item]) -> Iterator[Item]:
    pause = _pause.get()
    for number, item in enumerate(items, 1):
        if pause and not number % _ITEMS_BETWEEN_PAUSES:
            pause()
        yield item
