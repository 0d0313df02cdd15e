"""Carry out a task. Importing this loads the decoders, which only a worker should."""

from collections.abc import Callable

from playlister.indexing.inspection import inspect
from playlister.indexing.listening import listen
from playlister.indexing.tasks import Heard, Inspect, Inspection, Listen


def perform(task: Inspect | Listen, heartbeat: Callable[[], None]) -> Inspection | Heard:
    file = task.file
    if isinstance(task, Inspect):
        return inspect(
            file.path, task.code_page, heartbeat, quick=task.quick, beside_sheets=file.beside_sheets
        )
    return listen(
        file.path,
        task.inspection.tracks,
        task.settings,
        excerpts_of=task.inspection.seconds if task.fast else None,
        on_progress=heartbeat,
    )
