"""For tests that index again and again: starting a worker process costs more than their work."""

from playlister.indexing.run_task import perform
from playlister.indexing.worker import _outcome


class InlinePool:
    """Stands in for `indexing.pool.Pool`, and does each task in this process."""

    def __init__(self, *_):
        pass

    def close(self):
        pass

    def run(self, tasks):
        while tasks:
            task = tasks.popleft()
            yield [(task, _outcome(lambda task=task: perform(task, lambda: None)))]
