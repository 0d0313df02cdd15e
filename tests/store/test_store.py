import os
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from playlister import Library
from playlister.features.analysis import MOMENT_NAMES, TRIADS
from playlister.store import database, older_formats, statistics

FORMAT_1 = Path(__file__).parent / "formats" / "library-1.sql"


def sql(path, script):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(script)


def test_a_person_can_read_it_with_sqlite(cli, library, music):
    query = """SELECT artist, rms_mean, "C:maj" >= 0 FROM library JOIN moments USING (analysis_id)
               JOIN chords USING (analysis_id) WHERE title = 'rock 1'"""
    with closing(sqlite3.connect(library.path)) as db:
        rms = cli("features", music / "rock" / "rock1.flac", "--json").json["rms"]["mean"]
        assert db.execute(query).fetchall() == [("The rock band", pytest.approx(rms), 1)]
        for table, names in (("moments", MOMENT_NAMES), ("chords", TRIADS)):
            assert (
                tuple(c[0] for c in db.execute(f"SELECT * FROM {table}").description[1:]) == names
            )
        assert db.execute("PRAGMA user_version").fetchone() == (database.FORMAT_VERSION,)


@pytest.mark.parametrize("command", [["index", "."], ["similar", "x"], ["info"]])
@pytest.mark.parametrize("kind", ["text", "foreign", "foreign WAL", "newer"])
def test_foreign_and_newer_files_are_refused_untouched(cli, library, tmp_path, command, kind):
    path = tmp_path / "refused" / "other.db"
    path.parent.mkdir()
    if kind == "text":
        path.write_text("my diary")
    elif kind == "newer":
        path.write_bytes(library.path.read_bytes())
        sql(path, "PRAGMA user_version = 99")
    else:
        sql(path, ("PRAGMA journal_mode = WAL;" if "WAL" in kind else "") + "CREATE TABLE t (x)")
    before = path.read_bytes()
    result = cli(*command, "--db", path)
    assert result.status == 1
    assert ("newer playlister" if kind == "newer" else "not a playlister library") in result.err
    assert (path.read_bytes(), os.listdir(path.parent)) == (before, ["other.db"])


def test_a_damaged_library_is_one_line(cli, library):
    library.path.write_bytes(library.path.read_bytes()[:20000])
    result = cli("similar", "rock 1")
    assert (result.status, "damaged" in result.err, result.err.count("\n")) == (1, True, 1)


def test_a_read_only_library_answers_even_without_a_cache(library, monkeypatch):
    expected = library.similar("rock 1"), library.similar("rock 1", measure="classic")
    sql(library.path, "DELETE FROM cached_model; DELETE FROM cached_points")
    connect = database._connect
    # File modes would not stop root, whom CI runs as.
    monkeypatch.setattr(database, "_connect", lambda p, mode: connect(p, mode.replace("rw", "ro")))
    with Library(library.path) as read_only:
        assert (
            read_only.similar("rock 1"),
            read_only.similar("rock 1", measure="classic"),
        ) == expected
        assert len(read_only.playlist("rock 1", by="rhythm")) == 12


@pytest.mark.parametrize("version", range(1, database.FORMAT_VERSION + 1))
def test_a_library_of_every_format_opens_whole(tmp_path, version):
    sql(tmp_path / "old.db", FORMAT_1.with_name(f"library-{version}.sql").read_text())
    with Library(tmp_path / "old.db") as old:
        assert [track.title for track in old.tracks()] == ["piano 1", "piano 2", "rock 1", "rock 2"]
        for measure in ("full", "classic"):
            assert old.similar("piano 1", measure=measure)[0].track.title == "piano 2"
        assert [judged.liked for judged in old.taste().judgements] == [False]
        assert old.info().excludes == ["Audiobooks"]


@pytest.mark.parametrize("version", older_formats.VIEWS)
def test_no_query_reads_the_rowid_of_a_view(tmp_path, monkeypatch, version):
    """Some builds of SQLite allow that, but most refuse it."""
    connect, views = database._connect, older_formats.VIEWS[version]

    def authorise(action, table, column, *_):
        is_refused = action == sqlite3.SQLITE_READ and table in views and column == "ROWID"
        return sqlite3.SQLITE_DENY if is_refused else sqlite3.SQLITE_OK

    def connect_strictly(*arguments):
        connection = connect(*arguments)
        connection.set_authorizer(authorise)
        return connection

    monkeypatch.setattr(database, "_connect", connect_strictly)
    sql(tmp_path / "old.db", FORMAT_1.with_name(f"library-{version}.sql").read_text())
    with Library(tmp_path / "old.db") as old:
        assert len(old.playlist("piano 1", 2)) == 2
        assert (old.taste().never, bool(old.daily_mixes()), old.info().tracks) == ([], True, 4)


def test_a_migrated_library_and_a_new_one_have_the_schema_of_the_last_dump(library, tmp_path):
    last = FORMAT_1.with_name(f"library-{database.FORMAT_VERSION}.sql")
    for dump in (FORMAT_1, last):
        sql(tmp_path / dump.name, dump.read_text())
        with closing(database.Database(tmp_path / dump.name)) as db, db.transaction():
            schema = db.rows("SELECT sql FROM sqlite_schema ORDER BY name")
        with closing(database.Database(library.path)) as new:
            assert new.rows("SELECT sql FROM sqlite_schema ORDER BY name") == schema


def test_only_a_write_migrates_and_open_readers_follow(tmp_path):
    path = tmp_path / "old.db"
    sql(path, FORMAT_1.read_text())
    before = path.read_bytes()
    with Library(path) as reader, Library(path) as writer:
        tracks = reader.tracks()
        assert (reader.info().format_version, path.read_bytes()) == (1, before)
        writer.feedback("piano 1", "piano 2", like=True)
        assert (reader.info().format_version, reader.tracks()) == (3, tracks)
        sql(path, "UPDATE tracks SET disc_number = 3")
        assert {track.disc_number for track in reader.tracks()} == {3}


def test_format_1_is_read_with_every_column_of_today(library, tmp_path):
    sql(tmp_path / "old.db", FORMAT_1.read_text())
    with (
        closing(database.Database(tmp_path / "old.db")) as old,
        closing(database.Database(library.path)) as new,
    ):
        for name in new.column("SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')"):
            columns = "SELECT name FROM pragma_table_info(?) WHERE name != 'rowid' ORDER BY name"
            assert name.startswith("sqlite_") or old.rows(columns, [name]) == new.rows(
                columns, [name]
            )


def test_a_variation_keeps_one_digit(library):
    values = np.array([0, 1, -1, 0.3, -0.0071, 45])
    with closing(database.Database(library.path)) as db:
        db.run("UPDATE descriptors SET variation = ?", [statistics.pack_variation(values)])
        np.testing.assert_allclose(statistics.variations(db, [1])[0], values, rtol=0.125)
