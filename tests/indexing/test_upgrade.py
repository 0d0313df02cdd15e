"""A library that a release made is upgraded by a plain `index`, and answers throughout."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from audio_files import tune, write_audio

from playlister import Library, PlaylisterError
from playlister.audio.probe import survey
from playlister.catalogue.projection import Projection
from playlister.store.database import Database
from scripts.benchmarks.demo_music import compose

FORMATS = Path(__file__).parents[1] / "store" / "formats"
PIECES = [("piano", 1), ("piano", 2), ("rock", 1), ("rock", 2)]


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    """The four pieces that the release heard."""
    folder = tmp_path_factory.mktemp("released")
    for style, number in PIECES:
        tags = {"artist": f"The {style} band", "title": f"{style} {number}"}
        write_audio(folder / f"{style}{number}.flac", compose(style, number, 12), **tags)
    return folder


@pytest.fixture
def folder(recordings, tmp_path):
    return shutil.copytree(recordings, tmp_path / "music")


@pytest.fixture
def old(folder, tmp_path, monkeypatch, request):
    """A release's own rows, pointed at these files, which another encoder may have written."""
    dump = FORMATS / f"library-{getattr(request, 'param', 1)}.sql"
    path = tmp_path / "old.db"
    with closing(sqlite3.connect(path)) as db, db:
        db.executescript(dump.read_text())
        db.execute("UPDATE roots SET path = ?", [bytes(folder)])
        for name, audio in db.execute("SELECT path, audio FROM library").fetchall():
            rename(db, audio, survey(folder / name.decode()).digest)
    monkeypatch.setenv("PLAYLISTER_DB", str(path))
    with Library() as library:
        yield library


def rename(db, audio, digest):
    for table, column in (
        ("tracks", "audio"),
        ("analyses", "audio"),
        ("feedback", "seed_audio"),
        ("feedback", "track_audio"),
        *db.execute("SELECT name, 'audio' FROM sqlite_master WHERE name = 'plays'").fetchall(),
    ):
        db.execute(f"UPDATE {table} SET {column} = ? WHERE {column} = ?", [digest, audio])


def neighbours(library, seed="piano 2", **options):
    return [(m.track.title, m.distance) for m in library.similar(seed, **options)]


def stop_after(files):
    def progress(done, total):
        if done >= files:
            raise KeyboardInterrupt

    return progress


def test_until_then_it_answers_by_the_old_measure_without_writing(old, folder, tmp_path):
    before = old.path.read_bytes()
    four = {"weights": {"timbre": 2, "rhythm": 2, "harmony": 2, "dynamics": 2}}
    with Library(old.path, config=four) as configured:
        assert neighbours(configured) == neighbours(old)
    assert list(old.similar("piano 2", explain=True)[0].aspects) == list(four["weights"])
    outsider = write_audio(tmp_path / "outsider.wav", compose("rock", 3, 9))
    assert old.similar(outsider)[0].track.title.startswith("rock")
    with pytest.raises(PlaylisterError, match="'playlister index' to upgrade"):
        old.similar("piano 2", by="style")
    assert (old.info().outdated, old.path.read_bytes()) == (4, before)


def test_a_plain_index_upgrades_it_and_keeps_what_the_listener_said(cli, old, folder):
    taste = old.taste()
    result = cli("index", "--jobs", 1)
    assert (result.status, "4 upgraded" in result.out) == (0, True)
    assert "4 tracks will be heard again" in result.err
    assert "about 1 min" in result.err

    about = old.info()
    assert (about.outdated, about.roots, about.excludes) == (0, [folder], ["Audiobooks"])
    assert [(j.track.title, j.liked) for j in old.taste().judgements] == [("rock 1", False)]
    assert old.taste().weights == taste.weights
    assert all(track.words for track in old.tracks())
    assert neighbours(old, by="style")[0][0] == "piano 1"
    assert old.index().unchanged == 4


def test_new_files_come_first_and_a_stopped_upgrade_carries_on(old, folder, tmp_path):
    write_audio(folder / "zither.flac", tune(1), title="new")
    with pytest.raises(KeyboardInterrupt):
        old.index(jobs=1, progress=stop_after(2))
    assert [track.title for track in old.tracks() if track.words] == ["piano 1", "new"]
    assert len(old.playlist("piano 2")) == 4  # less one of the disliked pair
    assert list(old.similar("new", explain=True)[0].aspects)[-1] == "dynamics"

    report = old.index(jobs=1)
    assert (report.analysed, report.upgraded, report.unchanged) == (0, 3, 2)
    old.reset_feedback()
    with Library(tmp_path / "fresh.db") as fresh:
        fresh.index(folder, jobs=1)
        assert neighbours(old) == neighbours(fresh)


def test_tracks_out_of_reach_hold_nothing_up_and_are_upgraded_on_their_return(old, folder):
    away = shutil.move(folder, folder.with_name("unplugged"))
    write_audio(folder.with_name("other") / "a.flac", tune(1), title="one")
    write_audio(folder.with_name("other") / "b.flac", tune(2), title="two")
    report = old.index(folder.with_name("other"), jobs=1, prune=True)
    assert (report.analysed, report.missing, report.pruned) == (2, 4, 0)
    assert [title for title, _ in neighbours(old, "one", by="style")] == ["two"]

    shutil.move(away, folder)
    with pytest.raises(KeyboardInterrupt):
        old.index(jobs=1, progress=stop_after(0))
    assert (old.info().outdated, neighbours(old)[0][0]) == (4, "piano 1")
    assert old.index(jobs=1).upgraded == 4
    assert len(old.taste().judgements) == 1


def test_fast_never_puts_excerpts_in_the_place_of_a_whole_hearing(fresh, tmp_path):
    fresh.index(write_audio(tmp_path / "long.flac", tune(1, 70)), jobs=1)
    with closing(sqlite3.connect(fresh.path)) as db, db:
        db.execute("UPDATE analyses SET feature_version = 1, style = NULL")
    assert fresh.index(fast=True, jobs=1).upgraded == 1
    assert (fresh.info().excerpted, fresh.info().outdated) == (0, 0)


@pytest.mark.parametrize("old", [2], indirect=True)
def test_the_second_release_answers_before_during_and_after_its_upgrade(old, folder):
    def kept():
        with closing(sqlite3.connect(old.path)) as db:
            return [db.execute(f"SELECT * FROM {t}").fetchall() for t in ("plays", "feedback")]

    def check_answers():
        assert neighbours(old)[0][0] == neighbours(old, by="style")[0][0] == "piano 1"
        assert neighbours(old, "rock 2")[0][0] == "rock 1"
        assert old.tracks(sounds=["classical"])[0].title.startswith("piano")

    said, before = kept(), old.path.read_bytes()
    check_answers()
    assert (old.info().outdated, old.path.read_bytes()) == (4, before)
    with pytest.raises(KeyboardInterrupt):
        old.index(jobs=1, progress=stop_after(1))
    assert old.info().outdated == 3
    check_answers()
    assert old.index(jobs=1).upgraded == 3
    check_answers()
    assert all(said)
    assert kept() == said


def test_one_aspects_model_is_fitted_again_when_descriptors_may_have_changed(old):
    def fingerprint(version):
        with closing(sqlite3.connect(old.path)) as db, db:
            db.execute("UPDATE analyses SET feature_version = ?", [version])
        with closing(Database(old.path)) as db:
            return Projection(db, {"timbre": 1}).fingerprint

    old.index(jobs=1)
    assert fingerprint(1) == fingerprint(2) != fingerprint(3)
