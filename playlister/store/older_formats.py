"""Read an older library as if it had been migrated, so that a query need not write to it.

SQLite looks for a name among a connection's temporary views first, and keeps those in memory.
"""

_TRACK_COLUMNS = "NULL AS disc_number, NULL AS original_year"
_ANALYSIS_COLUMNS = "1 AS feature_version, NULL AS key_confidence, NULL AS words"

_FORMAT_2 = {
    "state": "SELECT NULL AS library_id, NULL AS revision",
    "former_tracks": "SELECT NULL AS id, NULL AS audio, NULL AS path, NULL AS title WHERE 0",
    "never_play": "SELECT NULL AS rowid, NULL AS audio WHERE 0",  # a view has no rowid of its own
}
_FORMAT_1 = _FORMAT_2 | {
    "plays": "SELECT NULL AS time, NULL AS audio, NULL AS skipped WHERE 0",
    "subsonic_ids": "SELECT NULL AS track_id, NULL AS song_id, NULL AS checksum WHERE 0",
    "daily_mixes": "SELECT NULL AS day, NULL AS options, NULL AS mixes WHERE 0",
    "files": "SELECT *, NULL AS reader FROM main.files",
    "tracks": f"SELECT *, {_TRACK_COLUMNS} FROM main.tracks",
    "analyses": f"SELECT *, {_ANALYSIS_COLUMNS}, NULL AS style FROM main.analyses",
    "library": f"SELECT *, {_TRACK_COLUMNS}, {_ANALYSIS_COLUMNS} FROM main.library",
    "cached_chunks": """SELECT chunk + 1 AS id, chunk, 1 AS version, NULL AS facts,
        NULL AS word_fits, NULL AS sketches, NULL AS classic FROM main.cached_points""",
    "cached_model": """SELECT 1 AS id, fingerprint, NULL AS purpose,
        2048 * current AS sample_size, model FROM main.cached_model""",
    "cached_points": "SELECT chunk + 1 AS chunk_id, 1 AS model_id, points FROM main.cached_points",
}
# By format, the views that stand in for today's tables.
VIEWS = {1: _FORMAT_1, 2: _FORMAT_2}
