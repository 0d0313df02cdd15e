"""The tracks that are left out of playlists. They are few, so they are listed, and not the rest."""

import json
from collections.abc import Sequence

from playlister.features.style.phrases import known_words
from playlister.metadata.talk import is_talk_genre
from playlister.metadata.track import Track
from playlister.store.database import Database
from playlister.store.filtering import avoided, distinct_values

_SPOKEN = "spoken"
_FIRST_FORMAT_WITH_SPOKEN = 3


def is_talk(track: Track) -> bool:
    return _SPOKEN in track.words or is_talk_genre(track.genre or "")


def names_talk(sounds: Sequence[str]) -> bool:
    return _SPOKEN in known_words(sounds)


def talk_ids(db: Database) -> list[int]:
    """The tracks that `is_talk` holds for, and perhaps some that are missing."""
    genres = [tag for tag in distinct_values(db, "genre") if is_talk_genre(tag)]
    tagged = "SELECT id FROM tracks WHERE genre IN (SELECT value FROM json_each(?))"
    ids = db.column(tagged, [json.dumps(genres)]) if genres else []
    if db.format_version < _FIRST_FORMAT_WITH_SPOKEN:  # with no index, it would be read whole
        return ids
    # The condition is spelt as in the schema, so that SQLite uses its index.
    heard = f"""SELECT tracks.id FROM analyses CROSS JOIN tracks USING (audio)
                WHERE instr(words, '{_SPOKEN}')
                AND +recipe_id = (SELECT id FROM recipes WHERE active)"""
    return ids + db.column(heard)


def avoided_ids(db: Database, name: str, texts: Sequence[str]) -> list[int]:
    """The tracks on one list of the config's `avoid`, which is named by its `not_` filter."""
    condition, parameters = avoided(db, name, list(texts))
    return db.column(f"SELECT id FROM library WHERE {condition}", parameters)
