"""A file is in the library once, however its folder is reached."""

import os
import shutil
import threading
from contextlib import closing
from pathlib import Path

import pytest
from shelves import shelve

from playlister import Library
from playlister.indexing import real_paths
from playlister.indexing.scan import Walker
from playlister.store import roots
from playlister.store.database import Database

PIECES = {"a/1.flac": "rock1", "a/2.flac": "rock2", "b/3.flac": "piano1", "b/4.flac": "piano2"}


@pytest.fixture
def shelf(styles, tmp_path, monkeypatch, no_workers):
    """A library of PIECES in `music`, below the current folder."""
    path = shelve(styles, tmp_path, {name: (n, {"title": n}) for name, n in PIECES.items()})
    monkeypatch.chdir(tmp_path)
    with Library(path) as library:
        yield library


def ids(library):
    with closing(Database(library.path)) as db:
        return db.rows("SELECT title, id FROM library ORDER BY title")


def move_behind_link(source, target):
    os.renames(source, target)
    Path(source).symlink_to(os.path.abspath(target))


@pytest.mark.parametrize(
    ("source", "target", "named"),
    [
        ("music", "big", "big"),
        ("music", "big", "music"),
        ("music", "big", "big/a"),
        ("music", "big/music", "big"),
        ("music/a", "big/a", "big"),
        ("music/a/1.flac", "big/one.flac", "big"),
    ],
)
def test_music_that_moved_and_left_a_link_is_there_once(shelf, source, target, named):
    before = ids(shelf)
    move_behind_link(source, target)
    for paths in ([named], [], ["music"]):
        report = shelf.index(paths)
        assert (report.tracks, report.missing, report.analysed) == (4, 0, 0)
        assert ids(shelf) == before


def test_a_root_may_move_behind_a_link_into_another_root(shelf):
    Path("big").mkdir()
    shelf.index("big", exclude=os.path.abspath("music/b/4.flac"))
    shelf.index()
    before = ids(shelf)
    move_behind_link("music", "big/music")
    assert (shelf.index("big").missing, ids(shelf)) == (1, before)
    assert shelf.info().excludes == [os.path.abspath("big/music/b/4.flac")]


@pytest.mark.parametrize("target", ["big", "big/music"])
def test_a_library_that_holds_a_folder_twice_is_mended(shelf, target):
    before = ids(shelf)
    shutil.copytree("music", target)
    shelf.index("big")
    assert len(shelf.duplicates()) == 4
    shutil.rmtree("music")
    Path("music").symlink_to(target)
    assert shelf.duplicates() == []  # even before it is mended
    assert (shelf.index().missing, ids(shelf)) == (0, before)


def test_two_roots_that_link_to_one_folder_share_it_whichever_is_scanned(shelf):
    move_behind_link("music/a", "elsewhere")
    Path("other").mkdir()
    Path("other/a").symlink_to("../elsewhere")
    for paths in (["other"], [], ["other"], ["music"], ["other"]):
        assert shelf.index(paths).tracks == 4


def test_a_new_root_behind_a_link_leaves_the_rest_of_that_disk_in_the_library(shelf):
    move_behind_link("music/a", "big")
    os.renames("big/2.flac", "big/new/2.flac")
    before = ids(shelf)
    shelf.index("big/new")
    report = shelf.index(prune=True)
    assert (report.pruned, report.missing, ids(shelf)) == (0, 0, before)


def test_a_new_link_to_a_folder_above_another_root_is_not_followed(shelf):
    os.renames("music/a", "home/a")
    Path("home/songs").mkdir()
    Path("music/home").symlink_to("../home")
    assert shelf.index(["music", "home/songs"]).tracks == 2


def test_hard_links_are_two_files(shelf):
    os.link("music/a/1.flac", "music/b/1.flac")
    assert (shelf.index().tracks, len(shelf.duplicates())) == (5, 1)


def test_a_folder_that_is_mounted_twice_is_walked_once(shelf, tmp_path, monkeypatch):
    Path("mounted").symlink_to("music")
    monkeypatch.setattr(os.path, "realpath", os.path.abspath)  # so it passes for a mount
    places = [bytes(tmp_path / name) for name in ("music", "mounted")]
    walker = Walker(places, ())
    assert [len(list(walker.walk(root))) for root in places] == [4, 0]


def test_a_dead_share_does_not_hold_up_the_scan_of_another_root(shelf, monkeypatch):
    with closing(Database(shelf.path)) as db:
        roots.add_root(db, b"/dead")
    exists, revived = os.path.exists, threading.Event()
    monkeypatch.setattr(os.path, "exists", lambda p: revived.wait() if p == b"/dead" else exists(p))
    monkeypatch.setattr(real_paths, "_PATIENCE_SECONDS", 0)
    assert shelf.index("music").tracks == 4
    revived.set()


def test_a_prune_keeps_to_the_folders_named_even_during_an_upgrade(shelf):
    with closing(Database(shelf.path)) as db:
        db.run("UPDATE recipes SET settings = json_set(settings, '$.feature_version', 1)")
    os.remove("music/a/1.flac")
    os.remove("music/b/3.flac")
    report = shelf.index("music/a", prune=True)
    assert (report.pruned, report.missing) == (1, 1)


@pytest.mark.parametrize("roots", ["*", "*/*", "*/*/*", "*/*/*/*"])
def test_albums_are_told_apart_whichever_folders_are_roots(styles, tmp_path, no_workers, roots):
    names = ["Abba/Hits/CD1/1", "Abba/Hits/CD2/2", "Queen/Hits/CD1/1", "Queen/Hits/CD2/2"]
    files = {
        f"{name}.flac": (piece, {"artist": name.split("/")[0], "album": "Hits"})
        for name, piece in zip(names, PIECES.values(), strict=True)
    }
    with Library(shelve(styles, tmp_path, files)) as library:
        library.forget(tmp_path / "music")
        library.index((tmp_path / "music").glob(roots))
        albums = library.similar_albums(tmp_path / "music" / "Abba")
    assert [(album.artist, len(album.tracks)) for album in albums] == [("Queen", 2)]
