"""The library's tables, as a list of migrations.

A released migration never changes, so it spells out every name rather than importing it.
To change the format, add one, raise FORMAT_VERSION in `database.py`, and say in `older_formats.py`
how a query reads a file that has not had it yet.
"""

import sqlite3

from sqlite_utils import Database, Migrations

migrations = Migrations("playlister")


def migrate(connection: sqlite3.Connection) -> None:
    """Apply the pending migrations, within the connection's transaction if it has one."""
    migrations.apply(Database(connection, execute_plugins=False))


@migrations()
def m001_create(db: Database) -> None:
    for statement in _TABLES_1:
        db.execute(statement)

    features = """zero_crossing_rate autocorrelation rms peak_amplitude spectral_centroid
        spectral_spread spectral_smoothness spectral_asymmetry spectral_slope band_energy_ratio"""
    moments = ("mean", "variance", "std", "skewness", "kurtosis")
    roots = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
    for table, columns in (
        ("moments", {f"{name}_{moment}": float for name in features.split() for moment in moments}),
        ("chords", {f"{root}:{quality}": float for quality in ("maj", "min") for root in roots}),
        ("descriptors", {"descriptor": bytes, "variation": bytes}),
    ):
        db.table(table).create(
            {"analysis_id": int, **columns},
            pk="analysis_id",
            foreign_keys=[("analysis_id", "analyses", "id")],
        )

    # Any change to what can be recommended drops the cached points that it touches.
    for name, event, track_ids in _CHANGES_TO_TRACKS:
        db.execute(f"""
            CREATE TRIGGER {name} AFTER {event} BEGIN
                DELETE FROM cached_points WHERE chunk IN (SELECT id / 1024 FROM ({track_ids}));
                UPDATE cached_model SET current = 0 WHERE current AND EXISTS ({track_ids});
            END""")
    db.execute("PRAGMA application_id = 0x504C5354")
    db.execute("PRAGMA user_version = 1")


@migrations()
def m002_style(db: Database) -> None:
    for table, column in _COLUMNS_2:
        db.execute(f"ALTER TABLE {table} ADD COLUMN {column}")
    for statement in _TABLES_2:
        db.execute(statement)
    # The cache is carried over, so that queries stay quick until the next `index`.
    for table in ("cached_model", "cached_points"):
        db.execute(f"CREATE TEMP TABLE old_{table} AS SELECT * FROM {table}")
        db.execute(f"DROP TABLE {table}")
    for statement in _CACHE_2:
        db.execute(statement)
    for name, event, track_ids in _CHANGES_TO_TRACKS:
        db.execute(f"DROP TRIGGER {name}")
        db.execute(f"""
            CREATE TRIGGER {name} AFTER {event} BEGIN
                DELETE FROM cached_chunks WHERE chunk IN (SELECT id / 1024 FROM ({track_ids}));
            END""")
    # Tags are read better now, and skipped files may open, so the next scan looks at every file.
    db.execute("UPDATE files SET mtime_ns = NULL")
    db.execute("PRAGMA user_version = 2")


@migrations()
def m003_lasting_ids(db: Database) -> None:
    # AUTOINCREMENT cannot be added to a table, so the tracks are copied, with the ids they have.
    for name, *_ in _CHANGES_TO_TRACKS:
        db.execute(f"DROP TRIGGER {name}")
    for statement in (*_TRACKS_3, *_TABLES_3):
        db.execute(statement)

    for action, changes in (
        ("DELETE FROM cached_chunks WHERE", (*_CHANGES_TO_TRACKS, _TRACK_CHANGED)),
        ("UPDATE cached_chunks SET version = 0 WHERE version AND", _CHANGES_TO_PATHS),
    ):
        for name, event, track_ids in changes:
            db.execute(f"""
                CREATE TRIGGER {name} AFTER {event} BEGIN
                    {action} chunk IN (SELECT id / 1024 FROM ({track_ids}));
                END""")
    for table, columns in _REVISED_BY.items():
        changed = " OR ".join(f"old.{name} IS NOT new.{name}" for name in columns.split())
        for event, condition in (("INSERT", ""), ("DELETE", ""), ("UPDATE", changed)):
            when = condition and f" WHEN {condition}"
            db.execute(f"""
                CREATE TRIGGER {table}_{event.lower()}_revises AFTER {event} ON {table}{when} BEGIN
                    UPDATE state SET revision = random();
                END""")
    db.execute("PRAGMA user_version = 3")


_TRACKS_3 = (
    "CREATE TEMP TABLE old_tracks AS SELECT * FROM tracks",  # renaming would spoil a user's views
    "DROP TABLE tracks",
    """CREATE TABLE tracks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- lasts through retags and moves; never used twice
    file_id INTEGER NOT NULL REFERENCES files (id),
    audio TEXT NOT NULL,       -- a digest of the audio packets, and a CUE track's span
    start REAL,                -- seconds into the file; NULL for a whole file
    artist TEXT,
    title TEXT,
    album TEXT,
    album_artist TEXT,
    genre TEXT,
    year INTEGER,
    track_number INTEGER,
    name_words TEXT NOT NULL,  -- artist, title and file name, without case or accents
    other_words TEXT NOT NULL, -- likewise album, album artist and genre
    disc_number INTEGER,
    original_year INTEGER
)""",
    "INSERT INTO tracks SELECT * FROM old_tracks",
    "DROP TABLE old_tracks",
    "CREATE INDEX tracks_by_file ON tracks (file_id)",
    "CREATE INDEX tracks_by_audio ON tracks (audio)",
)
_TRACK_CHANGED = ("track_changed", "UPDATE ON tracks", "SELECT old.id AS id UNION SELECT new.id")
# Facts depend on paths. Points do not, so these keep the chunk, and only mark it as outdated.
_CHANGES_TO_PATHS = (
    (
        "file_moved",
        "UPDATE OF root_id, path ON files",
        "SELECT id FROM tracks WHERE file_id = new.id",
    ),
    (
        "root_moved",
        "UPDATE ON roots WHEN old.path != new.path",
        "SELECT tracks.id FROM files JOIN tracks ON file_id = files.id WHERE root_id = new.id",
    ),
)
# The tables that queries read. Where columns are named, an update counts only if it changes one.
_REVISED_BY = {
    "roots": "path",
    "excludes": "",
    "files": "root_id path size missing problem warning",
    "tracks": "",
    "recipes": "settings active",
    "analyses": "",
    "feedback": "",
    "never_play": "",
    "learnt_weights": "",
    "cached_model": "purpose sample_size",
}
_TABLES_3 = (
    """CREATE TABLE state (           -- one row, of random numbers
    library_id INTEGER NOT NULL,  -- drawn once
    revision INTEGER NOT NULL     -- drawn again by each change that a query could see
)""",
    "INSERT INTO state VALUES (random(), random())",
    """CREATE TABLE former_tracks (  -- each gets its id back if its audio returns before a prune
    id INTEGER PRIMARY KEY,
    audio TEXT NOT NULL,
    path BLOB NOT NULL,           -- this and the title tell identical copies apart
    title TEXT
)""",
    "CREATE INDEX tracks_by_genre ON tracks (genre) WHERE genre IS NOT NULL",
    "CREATE INDEX spoken_analyses ON analyses (audio) WHERE instr(words, 'spoken')",
    "CREATE INDEX former_tracks_by_audio ON former_tracks (audio)",
    """CREATE TRIGGER track_remembered AFTER DELETE ON tracks BEGIN
    INSERT INTO former_tracks SELECT old.id, old.audio, path, old.title FROM files
    WHERE id = old.file_id;
END""",
    """CREATE TABLE never_play (  -- the recordings that the listener has ruled out, oldest first
    audio TEXT NOT NULL UNIQUE
)""",
)
_CHANGES_TO_TRACKS = (
    ("track_added", "INSERT ON tracks", "SELECT new.id AS id"),
    ("track_removed", "DELETE ON tracks", "SELECT old.id AS id"),
    (
        "file_hidden_or_shown",
        "UPDATE OF missing ON files WHEN old.missing != new.missing",
        "SELECT id FROM tracks WHERE file_id = new.id",
    ),
    ("analysis_added", "INSERT ON analyses", "SELECT id FROM tracks WHERE audio = new.audio"),
)
_COLUMNS_2 = (
    ("files", "reader TEXT"),  # the software that failed on a skipped file
    ("tracks", "disc_number INTEGER"),
    ("tracks", "original_year INTEGER"),
    ("analyses", "feature_version INTEGER NOT NULL DEFAULT 1"),
    ("analyses", "key_confidence REAL"),  # from 0 to 1
    ("analyses", "words TEXT"),  # what it sounds like, best first, with commas between
    ("analyses", "style BLOB"),  # the style network's output, as little-endian float16
)
_TABLES_2 = (
    """CREATE TABLE plays (
    time REAL NOT NULL,        -- when it began, in seconds since 1970
    audio TEXT NOT NULL,
    skipped INTEGER NOT NULL,  -- the listener moved on early
    PRIMARY KEY (time, audio)
) WITHOUT ROWID""",
    """CREATE TABLE subsonic_ids (  -- a cache; the server is asked about each before it is used
    track_id INTEGER PRIMARY KEY,
    song_id TEXT NOT NULL,
    checksum INTEGER NOT NULL  -- of what the track and the song said when they were matched
)""",
    """CREATE TABLE daily_mixes (   -- today's only, so that they stay the same all day
    day TEXT NOT NULL,
    options TEXT NOT NULL,
    mixes TEXT NOT NULL,       -- JSON
    PRIMARY KEY (day, options)
)""",
    "DROP VIEW library",
    """CREATE VIEW library AS
SELECT tracks.*, roots.path AS root, files.path AS path, analyses.id AS analysis_id,
       duration, key, tempo, silent, excerpted, feature_version, key_confidence, words
FROM tracks
JOIN files ON files.id = tracks.file_id AND NOT files.missing
JOIN roots ON roots.id = files.root_id
JOIN analyses ON analyses.audio = tracks.audio
    AND analyses.recipe_id = (SELECT id FROM recipes WHERE active)""",
)
_CACHE_2 = (
    """CREATE TABLE cached_chunks (  -- these three caches can be rebuilt from the rest
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- never used twice, so it stands for these very tracks
    chunk INTEGER NOT NULL UNIQUE,         -- track id / 1024
    version INTEGER NOT NULL,              -- of the layout of the blobs
    facts BLOB,
    word_fits BLOB,
    sketches BLOB,
    classic BLOB
)""",
    """CREATE TABLE cached_model (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    fingerprint TEXT NOT NULL UNIQUE,  -- of the method, the weights and the sample
    purpose TEXT,                      -- the method and the weights, less those that were learnt
    sample_size INTEGER NOT NULL,      -- 0 until every chunk has its points
    model BLOB NOT NULL
)""",
    """CREATE TABLE cached_points (
    chunk_id INTEGER NOT NULL REFERENCES cached_chunks (id),
    model_id INTEGER NOT NULL REFERENCES cached_model (id),
    points BLOB NOT NULL,
    PRIMARY KEY (chunk_id, model_id)
)""",
    """CREATE TRIGGER chunk_dropped AFTER DELETE ON cached_chunks BEGIN
    DELETE FROM cached_points WHERE chunk_id = old.id;
END""",
    """INSERT INTO cached_model
SELECT 1, fingerprint, NULL, 2048 * current, model FROM old_cached_model""",
    """INSERT INTO cached_chunks (id, chunk, version)
SELECT chunk + 1, chunk, 1 FROM old_cached_points""",
    "INSERT INTO cached_points SELECT chunk + 1, 1, points FROM old_cached_points",
    "DROP TABLE old_cached_model",
    "DROP TABLE old_cached_points",
)
_TABLES_1 = (
    """CREATE TABLE roots (
    id INTEGER PRIMARY KEY,
    path BLOB NOT NULL UNIQUE  -- absolute; a folder or a single file
)""",
    "CREATE TABLE excludes (pattern BLOB PRIMARY KEY)",
    """CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    root_id INTEGER NOT NULL REFERENCES roots (id),
    path BLOB NOT NULL,        -- relative to the root, with / between folders
    size INTEGER NOT NULL,
    mtime_ns INTEGER,          -- NULL: look at it again next time
    context INTEGER NOT NULL,  -- a checksum of the CUE sheets beside it and the code page
    missing INTEGER NOT NULL DEFAULT 0,
    problem TEXT,              -- why it was skipped
    warning TEXT,
    UNIQUE (root_id, path)
)""",
    "CREATE INDEX missing_files ON files (root_id, path) WHERE missing",
    """CREATE TABLE tracks (
    id INTEGER PRIMARY KEY,
    file_id INTEGER NOT NULL REFERENCES files (id),
    audio TEXT NOT NULL,       -- a digest of the audio packets, and a CUE track's span
    start REAL,                -- seconds into the file; NULL for a whole file
    artist TEXT,
    title TEXT,
    album TEXT,
    album_artist TEXT,
    genre TEXT,
    year INTEGER,
    track_number INTEGER,
    name_words TEXT NOT NULL,  -- artist, title and file name, without case or accents
    other_words TEXT NOT NULL  -- likewise album, album artist and genre
)""",
    "CREATE INDEX tracks_by_file ON tracks (file_id)",
    "CREATE INDEX tracks_by_audio ON tracks (audio)",
    """CREATE TABLE recipes (
    id INTEGER PRIMARY KEY,
    settings TEXT NOT NULL UNIQUE,  -- JSON, with the version of the feature set
    active INTEGER NOT NULL         -- queries see one recipe's analyses, never a mixture
)""",
    """CREATE TABLE analyses (
    id INTEGER PRIMARY KEY,
    audio TEXT NOT NULL,
    recipe_id INTEGER NOT NULL REFERENCES recipes (id),
    duration REAL NOT NULL,    -- seconds
    key TEXT,
    tempo REAL,                -- beats per minute
    silent INTEGER NOT NULL,
    excerpted INTEGER NOT NULL,
    warning TEXT,
    UNIQUE (audio, recipe_id)
)""",
    """CREATE TABLE feedback (
    seed_audio TEXT NOT NULL,
    track_audio TEXT NOT NULL,
    liked INTEGER NOT NULL,
    PRIMARY KEY (seed_audio, track_audio)
)""",
    """CREATE TABLE learnt_weights (
    aspect TEXT PRIMARY KEY,
    weight REAL NOT NULL       -- from the feedback
)""",
    """CREATE TABLE cached_model (  -- one row; both caches can be rebuilt from the rest
    fingerprint TEXT NOT NULL,   -- of the method and the sample it was fitted to
    current INTEGER NOT NULL,
    model BLOB NOT NULL
)""",
    """CREATE TABLE cached_points (
    chunk INTEGER PRIMARY KEY,   -- track id / 1024
    facts BLOB NOT NULL,
    points BLOB NOT NULL,
    classic BLOB NOT NULL
)""",
    """CREATE VIEW library AS
SELECT tracks.*, roots.path AS root, files.path AS path, analyses.id AS analysis_id,
       duration, key, tempo, silent, excerpted
FROM tracks
JOIN files ON files.id = tracks.file_id AND NOT files.missing
JOIN roots ON roots.id = files.root_id
JOIN analyses ON analyses.audio = tracks.audio
    AND analyses.recipe_id = (SELECT id FROM recipes WHERE active)""",
)
