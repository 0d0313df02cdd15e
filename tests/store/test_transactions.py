"""What one process sees and leaves while others read, write and migrate."""

import os
import shutil
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from audio_files import tune, write_audio

from playlister import Library, PlaylisterError
from playlister.library.library import file_of
from playlister.seeds import from_file
from playlister.store import schema, tracks
from playlister.store.database import FORMAT_VERSION, Database, check_format


@pytest.fixture(params=[1, 2])
def old(request, tmp_path):
    dump = Path(__file__).parent / "formats" / f"library-{request.param}.sql"
    with closing(sqlite3.connect(tmp_path / "old.db")) as db:
        db.executescript(dump.read_text())
    return tmp_path / "old.db"


def could_write(library, sql="UPDATE tracks SET year = 1"):
    with closing(sqlite3.connect(library.path, timeout=0, isolation_level=None)) as db:
        try:
            db.execute(sql)
        except sqlite3.OperationalError:
            return False
    return True


def test_nothing_changes_under_a_query(library):
    with file_of(library).reading() as db:
        before = tracks.counts(db)
        assert not could_write(library, "UPDATE files SET missing = 1")
        assert tracks.counts(db) == before
    assert could_write(library)


@pytest.fixture
def outside(tmp_path):
    return write_audio(tmp_path / "outside.flac", tune(1))


def while_decoding(monkeypatch, action):
    listen = from_file.listen
    monkeypatch.setattr(from_file, "listen", lambda *args: [action(), listen(*args)][1])


def test_others_can_write_while_a_seed_is_decoded(library, outside, monkeypatch):
    written = []
    while_decoding(monkeypatch, lambda: written.append(could_write(library)))
    listed = outside.with_suffix(".m3u")
    listed.write_text(outside.name)
    assert {match.track.year for match in library.similar(outside)} == {1}
    library.playlist("rock 1", 3, to=outside, unlike=listed)
    assert written == [True] * 3


def test_a_seed_that_goes_while_another_is_decoded_is_named(library, outside, monkeypatch):
    hide = "UPDATE files SET missing = 1 WHERE instr(path, CAST('rock1' AS BLOB))"
    while_decoding(monkeypatch, lambda: could_write(library, hide))
    with pytest.raises(PlaylisterError, match=r"rock1\.flac has just left"):
        library.playlist(["rock 1", outside])


@pytest.mark.parametrize(
    "command",
    [
        ["forget", "/nowhere"],
        ["forget", "--exclude", "Audiobooks", "--exclude", "unknown"],
        ["relocate", "/nowhere", "."],
        ["index", "--config", "other.json"],
        ["feedback", "piano 1", "piano 1", "--like"],
        ["feedback", "piano 1", "--undo"],
    ],
)
def test_a_command_that_fails_leaves_an_old_library_as_it_was(cli, old, monkeypatch, command):
    monkeypatch.chdir(old.parent)
    Path("other.json").write_text('{"window": "rectangular"}')
    before = old.read_bytes()
    result = cli(*command, "--db", old)
    assert (result.status, old.read_bytes()) == (1, before), result.err
    assert "--config" not in command or "--reanalyse" in result.err


def test_daily_mixes_are_not_worth_a_migration(old):
    before = old.read_bytes()
    with Library(old) as library:
        assert library.daily_mixes()
    assert old.read_bytes() == before


def test_an_old_library_still_answers_after_a_write_has_failed(old):
    with Library(old) as library:
        before = library.similar("piano 1")
        db = file_of(library).open()
        with pytest.raises(KeyboardInterrupt), db.transaction():
            raise KeyboardInterrupt
        assert db.format_version == check_format(old) < FORMAT_VERSION
        assert library.similar("piano 1") == before


def test_two_writers_that_find_an_old_library_migrate_it_once(old, monkeypatch):
    both_have_looked, migrate, migrations = threading.Barrier(2), schema.migrate, []

    def slow_migration(connection):
        migrations.append(connection)
        threading.Event().wait(0.2)  # time for the other to try
        migrate(connection)

    def write(pattern):
        with closing(Database(old)) as db:
            both_have_looked.wait()
            with db.transaction():
                db.run("INSERT INTO excludes VALUES (?)", [pattern])

    monkeypatch.setattr(schema, "migrate", slow_migration)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(write, [b"one", b"two"]))
    assert (len(migrations), check_format(old)) == (1, FORMAT_VERSION)
    with Library(old) as library:
        assert sorted(library.info().excludes) == ["Audiobooks", "one", "two"]


@pytest.mark.parametrize("replace", [os.replace, shutil.copy])
def test_an_open_library_follows_a_file_that_takes_its_place(library, old, replace):
    found = library.find("rock 1")
    assert len(library.similar(found, 99)) == 11
    replace(old, library.path)
    assert len(library.similar("rock 1", 99)) == 2  # of four tracks, one is disliked with it
    with pytest.raises(PlaylisterError):  # its id is now another library's
        library.feedback(found, "piano 1", like=True)


def test_an_open_library_that_was_deleted_says_so_and_can_be_made_again(
    library, outside, no_workers
):
    assert len(library.tracks()) == 12
    library.path.unlink()
    with pytest.raises(PlaylisterError, match="no library at"):
        library.tracks()
    library.index(outside)
    assert [track.path for track in library.tracks()] == [outside]
