"""Worker processes, of which any can crash or hang at the cost of one task.

The pools in the standard library break as a whole when a worker dies, cannot stop one that
hangs, and run the caller's script again under `spawn`. These workers are fresh interpreters
on every platform, which take pickled tasks on stdin and end when their parent does.
"""

import os
import pickle
import queue
import subprocess
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from playlister.errors import PlaylisterError
from playlister.processes import child_command, child_environment

Task = TypeVar("Task")

ALIVE, BROKEN, DONE, EXITED, PULSE = "alive", "broken", "done", "exited", "pulse"
_POLL_SECONDS = 0.25
_START_SECONDS = 120


@dataclass(frozen=True)
class Failure:
    """The result of a task that gave none.

    A `transient` one is worth another try next time. An `unexpected` one, a crash or an exception
    that nothing raised on purpose, may be the software's fault and not the file's.
    """

    cause: str
    transient: bool = False
    unexpected: bool = False


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Worker:
    def __init__(self, messages: queue.SimpleQueue[Any]) -> None:
        self.process = subprocess.Popen(
            child_command("playlister.indexing.worker"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=child_environment(),
            start_new_session=True,  # Ctrl-C is for the parent, which then stops the workers
        )
        self.started = False
        self.silent_seconds = 0.0
        threading.Thread(target=self._listen, args=[messages], daemon=True).start()

    def send(self, task: object) -> None:
        assert self.process.stdin
        self.silent_seconds = 0
        with suppress(OSError):  # if it has died, the listener will say so
            pickle.dump(task, self.process.stdin)
            self.process.stdin.flush()

    def stop(self) -> None:
        assert self.process.stdin
        self.process.kill()
        with suppress(OSError):
            self.process.stdin.close()
        with suppress(subprocess.TimeoutExpired):  # a dead network share can hold a process
            self.process.wait(5)

    def _listen(self, messages: queue.SimpleQueue[Any]) -> None:
        assert self.process.stdout
        with self.process.stdout, suppress(EOFError, pickle.UnpicklingError):
            while True:
                kind, result = pickle.load(self.process.stdout)
                if kind != PULSE:  # which only tests the pipe, and goes on while a decoder hangs
                    messages.put((self, kind, result))
        messages.put((self, EXITED, None))


class Pool(Generic[Task]):
    """Hands picklable tasks to workers, and gives up on one that shows no sign of life."""

    def __init__(self, size: int, stall_seconds: float) -> None:
        self._size, self._stall_seconds = size, stall_seconds
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, Task] = {}
        self._failed_starts = 0

    def close(self) -> None:
        for worker in [*self._idle, *self._busy]:
            worker.stop()

    def run(self, tasks: deque[Task]) -> Iterator[list[tuple[Task, Any]]]:
        """Yield the (task, result) pairs that have finished, if any, several times a second.

        The caller may add to `tasks` meanwhile.
        """
        while tasks or self._busy:
            self._hand_out(tasks)
            began = time.monotonic()
            finished = list(self._receive())
            # Time that passed while this process was suspended is not held against a worker.
            finished += self._stalled(min(time.monotonic() - began, 2 * _POLL_SECONDS))
            self._hand_out(tasks)
            yield finished

    def _hand_out(self, tasks: deque[Task]) -> None:
        while tasks and len(self._busy) < self._size:
            worker = self._idle.pop() if self._idle else _Worker(self._messages)
            self._busy[worker] = task = tasks.popleft()
            worker.send(task)

    def _receive(self) -> Iterator[tuple[Task, Any]]:
        try:
            worker, kind, result = self._messages.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            return
        if kind == BROKEN:
            raise PlaylisterError(f"the decoders do not load ({result}); reinstall playlister")
        if kind == EXITED and worker in self._idle:
            self._idle.remove(worker)
            worker.stop()
        elif worker not in self._busy:
            return  # last words of one that was given up on
        elif kind == EXITED:
            yield self._give_up(worker, "the decoder crashed")
        else:
            worker.started, worker.silent_seconds = True, 0
            if kind == DONE:
                self._idle.append(worker)
                yield self._busy.pop(worker), result

    def _stalled(self, waited: float) -> Iterator[tuple[Task, Failure]]:
        for worker in list(self._busy):
            worker.silent_seconds += waited
            limit = self._stall_seconds if worker.started else _START_SECONDS
            if worker.silent_seconds > limit:
                yield self._give_up(worker, f"the decoder hung for {limit:g} s")

    def _give_up(self, worker: _Worker, cause: str) -> tuple[Task, Failure]:
        worker.stop()
        task = self._busy.pop(worker)
        if worker.started:
            self._failed_starts = 0
            return task, Failure(cause, unexpected=True)
        # It never reached the file, which is not to blame.
        self._failed_starts += 1
        if self._failed_starts > 2 * self._size:
            raise PlaylisterError("worker processes do not start; reinstall playlister")
        return task, Failure("its worker process did not start", transient=True)
