"""Reading the raw statistics of tracks as arrays, and the byte formats of descriptors."""

import json
from collections.abc import Iterable, Sequence

import numpy as np

from playlister.arrays import Floats
from playlister.features.analysis import MOMENT_NAMES, TRIADS, Descriptions
from playlister.features.style.genres import GENRES_SIZE
from playlister.features.style.network import STYLE_SIZE
from playlister.store.database import Database
from playlister.store.facts import FACT_COLUMNS, FACTS, Facts, fact_row

CLASSIC_NAMES = (*MOMENT_NAMES, *TRIADS)
_SOUNDING_BETWEEN = "FROM library WHERE id BETWEEN ? AND ? AND NOT silent ORDER BY id"


def pack_descriptor(values: Floats) -> bytes:
    """Half precision: three digits are finer than the gap between two encodings of one song."""
    return values.astype("<f2").tobytes()


def pack_style(style: Floats, genres: Floats | None) -> bytes:
    """The outputs of both heads, end to end. Before feature version 3 there was only the first."""
    return pack_descriptor(style if genres is None else np.concatenate([style, genres]))


def pack_variation(values: Floats) -> bytes:
    """The high byte of half precision. One digit will do, as only their covariance is used."""
    bits = values.astype("<f2").view("<u2")
    return np.asarray((bits + 0x80) >> 8, np.uint8).tobytes()


def sample(db: Database, size: int) -> list[tuple[str, bool, int, int]]:
    """(audio, excerpted, feature version, id) for an even sample of the sounding analyses.

    Taking the lowest digests makes it depend on the music alone, not on the order of indexing,
    and new tracks replace few of its members.
    """
    sql = """SELECT audio, excerpted, feature_version, id FROM analyses
        WHERE NOT silent AND recipe_id = (SELECT id FROM recipes WHERE active) AND EXISTS (
            SELECT 1 FROM tracks JOIN files ON files.id = file_id
            WHERE tracks.audio = analyses.audio AND NOT missing)
        ORDER BY audio LIMIT ?"""
    return db.rows(sql, [size])


def sounding_between(db: Database, first_id: int, last_id: int) -> Facts:
    """The facts of the sounding tracks in a range of ids, in order."""
    sql = f"SELECT {FACT_COLUMNS}, root {_SOUNDING_BETWEEN}"
    return np.array([fact_row(*row) for row in db.rows(sql, [first_id, last_id])], FACTS)


def analyses_between(db: Database, first_id: int, last_id: int) -> list[int]:
    """The ids of those tracks' analyses."""
    return db.column(f"SELECT analysis_id {_SOUNDING_BETWEEN}", [first_id, last_id])


def analysis_ids(db: Database, track_ids: Iterable[int]) -> list[int]:
    sql = """SELECT analysis_id FROM json_each(?) AS wanted
             CROSS JOIN library ON library.id = wanted.value ORDER BY wanted.key"""
    return db.column(sql, [json.dumps([*map(int, track_ids)])])


def descriptors(db: Database, ids: Sequence[int]) -> Floats:
    """Shape (len(ids), dimensions), for one or more analyses."""
    data = b"".join(row[0] for row in _select(db, "descriptor", "descriptors", ids))
    return np.frombuffer(data, "<f2").reshape(len(ids), -1).astype(np.float32)


def styles(db: Database, ids: Sequence[int]) -> Floats:
    """Shape (len(ids), STYLE_SIZE), and NaN for an analysis that has none."""
    return styles_and_genres(db, ids)[0]


def styles_and_genres(db: Database, ids: Sequence[int]) -> tuple[Floats, Floats]:
    """Shapes (len(ids), STYLE_SIZE) and (len(ids), GENRES_SIZE), with NaN for what is lacking."""
    sql = "SELECT style FROM json_each(?) CROSS JOIN analyses ON analyses.id = value"
    unknown = pack_descriptor(np.full(STYLE_SIZE + GENRES_SIZE, np.nan))
    stored = (style or b"" for style in db.column(sql, [json.dumps(ids)]))
    data = b"".join(style + unknown[len(style) :] for style in stored)
    values = np.frombuffer(data, "<f2").reshape(-1, STYLE_SIZE + GENRES_SIZE).astype(np.float32)
    return values[:, :STYLE_SIZE], values[:, STYLE_SIZE:]


def descriptions(db: Database, ids: Sequence[int]) -> Descriptions:
    return Descriptions(descriptors(db, ids), styles(db, ids))


def variations(db: Database, ids: Sequence[int]) -> Floats:
    """Shape (len(ids), dimensions), for one or more analyses."""
    data = b"".join(row[0] for row in _select(db, "variation", "descriptors", ids))
    halves = (np.frombuffer(data, np.uint8).astype(np.uint16) << 8).view(np.float16)
    return halves.reshape(len(ids), -1).astype(np.float32)


def classic_values(db: Database, ids: Sequence[int]) -> Floats:
    """Shape (len(ids), 74), ordered as CLASSIC_NAMES."""
    columns = [
        np.array(_select(db, ", ".join(f'"{name}"' for name in names), table, ids), "<f4")
        for table, names in (("moments", MOMENT_NAMES), ("chords", TRIADS))
    ]
    return np.hstack(columns).reshape(-1, len(CLASSIC_NAMES))


def moment(db: Database, ids: Sequence[int], name: str) -> Floats:
    """One of MOMENT_NAMES, shape (len(ids),)."""
    return np.array(_select(db, f'"{name}"', "moments", ids), float).ravel()


def _select(db: Database, columns: str, table: str, ids: Sequence[int]) -> list[tuple[bytes, ...]]:
    # CROSS JOIN keeps the list as the outer loop, so rows come in its order without a sort.
    sql = f"SELECT {columns} FROM json_each(?) CROSS JOIN {table} ON analysis_id = value"
    return db.rows(sql, [json.dumps(ids)])
