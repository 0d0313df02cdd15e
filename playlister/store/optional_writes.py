"""Writes that a query can do without, since what they keep can be worked out again.

A library that is read-only, or of an older format, goes without them.
"""

import logging
from collections.abc import Iterable, Sequence

from playlister.errors import LibraryError
from playlister.store.database import FORMAT_VERSION, Database

log = logging.getLogger(__name__)


def replace_rows(
    db: Database,
    deletion: str,
    parameters: Sequence[object],
    table: str,
    rows: Iterable[Sequence[object]],
) -> None:
    if db.format_version < FORMAT_VERSION:  # writing would migrate it
        return
    try:
        with db.transaction():
            db.run(deletion, parameters)
            db.run_many(f"INSERT OR REPLACE INTO {table} VALUES (?, ?, ?)", rows)
    except LibraryError as error:
        log.info("this could not be saved for next time: %s", error)
