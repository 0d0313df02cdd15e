import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from audio_files import tune, write_audio

from playlister.store import history, tracks
from playlister.store.database import Database, writer_lock
from playlister.store.history import Play, Tally


def audio_named(db, words):
    (track_id,) = tracks.ids_named(db, words, 2)
    return track_id, history.audio_of(db, track_id)


def test_plays_are_tallied_as_they_stood_at_any_time(library):
    with closing(Database(library.path)) as db:
        (rock, loud), (piano, soft) = (audio_named(db, name) for name in ("rock1", "piano1"))
        plays = [Play(loud, 10), Play(soft, 20, True), Play(loud, 30), Play(loud, 40, True)]
        with writer_lock(library.path), db.transaction():  # as while `index` runs
            history.record(db, plays)
        assert history.tallies(db) == {rock: Tally(2, 1, 40), piano: Tally(0, 1, 20)}
        assert history.tallies(db, before=20) == {rock: Tally(1, 0, 10)}
        assert history.latest(db, 3) == plays[1:]


def test_the_history_follows_the_audio_through_a_move(fresh, tmp_path):
    song = write_audio(tmp_path / "music" / "before.flac", tune(1))
    fresh.index(song.parent, jobs=1)
    with closing(Database(fresh.path)) as db:
        with db.transaction():
            history.record(db, [Play(audio_named(db, "before")[1], 10)])
        shutil.move(song, song.with_name("after.flac"))
        fresh.index(jobs=1)
        assert history.tallies(db) == {audio_named(db, "after")[0]: Tally(1, 0, 10)}


def test_a_format_1_library_has_an_empty_history_until_the_first_play(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript((Path(__file__).parent / "formats/library-1.sql").read_text())
    with closing(Database(tmp_path / "old.db")) as db:
        assert (history.tallies(db), history.latest(db, 5), db.format_version) == ({}, [], 1)
        track_id, audio = audio_named(db, "piano 1")
        with db.transaction():
            history.record(db, [Play(audio, 10)])
        assert history.tallies(db) == {track_id: Tally(1, 0, 10)}
