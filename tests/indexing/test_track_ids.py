"""A track has one id for its whole life, and no other track ever gets it."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from mutagen.flac import FLAC
from shelves import shelve

from playlister import Library
from playlister.store import browsing, cache
from playlister.store.database import Database
from playlister.store.revision import revision

FORMATS = Path(__file__).parent.parent / "store" / "formats"
PIECES = {"a/1.flac": "rock1", "a/2.flac": "rock2", "b/3.flac": "piano1", "b/4.flac": "piano2"}


@pytest.fixture
def shelf(styles, tmp_path, monkeypatch, no_workers):
    """A library of PIECES, whose folder is the current one."""
    path = shelve(styles, tmp_path, {name: (n, {"title": n}) for name, n in PIECES.items()})
    monkeypatch.chdir(tmp_path / "music")
    with closing(Database(path)) as db:
        db.run("DELETE FROM former_tracks")  # the other pieces are to count as new tracks
    with Library(path) as library:
        yield library


def ids(library, key="title"):
    with closing(Database(library.path)) as db:
        return dict(db.rows(f"SELECT CAST({key} AS TEXT), id FROM library"))


def revision_of(library):
    with closing(Database(library.path)) as db:
        return revision(db)


def retag(path, **tags):
    file = FLAC(path)
    file.update(tags)
    file.save()


def swap(first, second):
    for source, target in ((first, "spare"), (second, first), ("spare", second)):
        os.rename(source, target)


def renumber():
    os.rename("a/2.flac", "a/3.flac")
    os.rename("a/1.flac", "a/2.flac")


CHANGES = {
    "touch": lambda: os.utime("a/1.flac", (1, 1)),
    "retag": lambda: retag("a/1.flac", artist="Someone"),
    "rename": lambda: os.rename("a/1.flac", "a/one.flac"),
    "move a folder": lambda: os.rename("a", "b/a"),
    "swap two names": lambda: swap("a/1.flac", "b/3.flac"),
    "renumber": renumber,
}


@pytest.mark.parametrize("change", CHANGES)
def test_an_id_lasts(shelf, change):
    before, first = ids(shelf), revision_of(shelf)
    CHANGES[change]()
    assert shelf.index(jobs=1).missing == 0
    assert ids(shelf) == before
    assert (revision_of(shelf) == first) == (change == "touch")
    assert all(FLAC(track.path)["title"] == [track.title] for track in shelf.tracks())


@pytest.mark.parametrize("way", ["relocate", "index the new place", "forget the old place"])
def test_an_id_lasts_when_the_whole_root_moves(shelf, tmp_path, way):
    before, old, new = ids(shelf), tmp_path / "music", tmp_path / "elsewhere"
    old.rename(new)
    if way == "relocate":
        shelf.relocate(old, new)
    else:
        if way == "forget the old place":
            shelf.forget(old)
        shelf.index(new, jobs=1)
    assert ids(shelf) == before
    assert [track.path.is_relative_to(new) for track in shelf.tracks()] == [True] * 4


def test_an_id_lasts_when_only_the_new_folder_is_scanned(shelf):
    before = ids(shelf)
    os.rename("a/1.flac", "b/1.flac")
    report = shelf.index("b", jobs=1)
    assert (report.tracks, report.missing, ids(shelf)) == (4, 0, before)


def test_an_id_waits_for_a_track_that_returns_under_any_name(shelf):
    before = ids(shelf)
    for source, target in [("a/1", "a/x"), ("a/x", "../away"), ("../away", "a/1")]:
        os.rename(f"{source}.flac", f"{target}.flac")
        shelf.index(jobs=1)
    assert ids(shelf) == before


def test_identical_copies_keep_their_own_ids(shelf):
    for name in ("a/copy.flac", "b/copy.flac"):
        shutil.copy("a/1.flac", name)
    shelf.index(jobs=1)
    before = ids(shelf, "path")
    os.remove("a/1.flac")
    shelf.index(jobs=1)
    for folder in "ab":
        os.renames(folder, f"new/{folder}")
    shelf.index(jobs=1)
    del before["a/1.flac"]
    assert ids(shelf, "path") == {f"new/{path}": number for path, number in before.items()}


def test_the_tracks_of_a_cue_album_keep_their_ids(shelf):
    def write_sheet(folder, second):
        tracks = f'TRACK 01 AUDIO\nTITLE "One"\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE "{second}"'
        Path(folder, "1.cue").write_text(f'FILE "1.flac" WAVE\n{tracks}\nINDEX 01 00:04:00\n')
        shelf.index(jobs=1)

    write_sheet("a", "Tow")
    before = ids(shelf)
    before["Two"] = before.pop("Tow")
    write_sheet("a", "Two")
    assert ids(shelf) == before
    os.rename("a", "c")
    write_sheet("c", "Two")
    assert ids(shelf) == before


def test_an_id_is_never_given_to_another_recording(shelf, music):
    before = ids(shelf)
    newest = max(ids(shelf, "path").items(), key=lambda pair: pair[1])[0]
    shutil.copy(music / "ambient" / "ambient1.flac", newest)
    shelf.index(jobs=1, prune=True)
    replacement = ids(shelf)["ambient 1"]
    os.remove(newest)
    shelf.index(jobs=1, prune=True)
    shutil.copy(music / "ambient" / "ambient2.flac", newest)
    shelf.index(jobs=1)
    assert max(before.values()) < replacement < ids(shelf)["ambient 2"]


def test_unused_ids_cost_no_chunks(shelf, music):
    with closing(Database(shelf.path)) as db:
        db.run("UPDATE sqlite_sequence SET seq = 5000000 WHERE name = 'tracks'")
        shutil.copy(music / "rock" / "rock3.flac", "a")
        shelf.index(jobs=1)
        assert list(cache.chunk_ids(db)) == [0, 5000001 // cache.CHUNK_SIZE]
    assert "rock 3" in [match.track.title for match in shelf.similar("a/1.flac", 2)]


def test_found_seeds_follow_their_tracks(shelf):
    found = shelf.find("a/1.flac")
    swap("a/1.flac", "b/3.flac")
    retag("b/3.flac", title="Renamed")
    shelf.index(jobs=1)
    assert [(t.path.name, t.title) for t in shelf.find(found).tracks] == [("3.flac", "Renamed")]


def test_a_link_that_the_released_page_gave_out_still_leads_to_its_track(shelf):
    with closing(Database(shelf.path)) as db:
        ((number, audio),) = db.rows("SELECT id, audio FROM library WHERE title = 'rock1'")
        os.rename("a/1.flac", "b/moved.flac")
        shelf.index(jobs=1)
        # That release gave a track a new number with each move, so a link may hold any.
        for link in (f"{number}-{audio[:12]}", f"{number + 1}-{audio[:12]}"):
            assert browsing.linked(db, link) == number
        assert browsing.link_ids(db, shelf.tracks("moved")) == [f"{number}-{audio[:12]}"]


def test_the_revision_follows_feedback_and_hiding_but_not_an_idle_scan(shelf):
    seen = [revision_of(shelf)]
    shelf.index(jobs=1, recheck=True)
    shelf.similar("rock1")
    assert revision_of(shelf) == seen[0]
    for change in (
        lambda: shelf.feedback("rock1", "rock2", like=False),
        shelf.reset_feedback,
        lambda: shelf.index(exclude="a"),
        lambda: shelf.forget(exclude="a"),
        shelf.index,
    ):
        change()
        assert revision_of(shelf) not in seen
        seen.append(revision_of(shelf))


@pytest.mark.parametrize("version", [1, 2])
def test_a_migration_keeps_the_ids_that_a_release_gave(tmp_path, version):
    with closing(sqlite3.connect(tmp_path / "old.db")) as db:
        db.executescript((FORMATS / f"library-{version}.sql").read_text())
        db.executescript("UPDATE tracks SET id = 7 * id; CREATE VIEW mine AS SELECT * FROM library")
    with Library(tmp_path / "old.db") as old:
        before, tracks, first = ids(old), old.tracks(), revision_of(old)
        old.reset_feedback()
        assert (old.info().format_version, ids(old), old.tracks()) == (3, before, tracks)
        assert revision_of(old) != first
    with closing(Database(old.path)) as db:
        assert dict(db.rows("SELECT title, id FROM mine")) == before
