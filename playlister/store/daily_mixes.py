"""Today's daily mixes, kept so that they stay the same all day."""

import json
from typing import Any

from playlister.store.database import Database
from playlister.store.optional_writes import replace_rows


def read(db: Database, day: str, options: str) -> Any:
    """What `keep` was given, or None."""
    sql = "SELECT mixes FROM daily_mixes WHERE day = ? AND options = ?"
    return json.loads(db.value(sql, [day, options]) or "null")


def keep(db: Database, day: str, options: str, mixes: object) -> None:
    """Those of other days are dropped."""
    row = (day, options, json.dumps(mixes))
    replace_rows(db, "DELETE FROM daily_mixes WHERE day != ?", [day], "daily_mixes", [row])
