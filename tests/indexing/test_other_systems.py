"""Windows and macOS, as far as they can be imitated on any system."""

import ntpath
import os
import sqlite3
import unicodedata
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import pytest
from audio_files import tune, write_audio

from playlister import filters
from playlister.indexing import excludes
from playlister.indexing.excludes import Excludes, normalised
from playlister.store import roots
from playlister.store.database import Database, sqlite_uri


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\nas\music\a b.db"), "file:////nas/music/a%20b.db"),
        (PureWindowsPath(r"C:\Users\é\#1?.db"), "file:///C:/Users/%C3%A9/%231%3F.db"),
        (PurePosixPath("/home/100%.db"), "file:///home/100%25.db"),
    ],
)
def test_a_library_path_as_a_uri(path, uri):
    assert sqlite_uri(path) == uri


@pytest.mark.skipif(os.name != "posix", reason="here //tmp/x is /tmp/x")
def test_sqlite_opens_a_unc_path(tmp_path):
    unc = PureWindowsPath(f"/{tmp_path}/a?.db")
    assert unc.drive.startswith("\\\\")
    with closing(sqlite3.connect(sqlite_uri(unc), uri=True)) as db:
        db.execute("CREATE TABLE t (c)")
    assert (tmp_path / "a?.db").exists()


@pytest.mark.parametrize(
    ("pattern", "excluded"),
    [
        ("Queen/Live*", True),
        ("Queen\\Live*\\", True),
        ("queen/LIVE [1986]", True),
        ("Music/Queen/*", True),
        ("D:\\Music\\Queen\\Live*", True),
        ("d:/music/*/Live*", True),
        ("Live*", True),
        ("E:/Music/Queen/Live*", False),
        ("Abba/Live*", False),
    ],
)
def test_excludes_on_windows(monkeypatch, pattern, excluded):
    windows = SimpleNamespace(path=ntpath, fsdecode=os.fsdecode)
    for module in (excludes, filters):
        monkeypatch.setattr(module, "os", windows)
    stored = normalised(pattern)
    assert "\\" not in stored
    for form in (stored, stored.replace("/", "\\")):  # the first release stored the second
        assert Excludes([form]).match(b"D:\\Music", b"Queen/Live [1986]") == excluded


def test_excludes_match_accents_as_macos_stores_them():
    assert Excludes(["Noël*"]).match(b"/music", unicodedata.normalize("NFD", "Noël 2").encode())


@pytest.fixture
def caseless(tmp_path, monkeypatch):
    """A folder that is listed as "Music" and answers to "music" too."""
    write_audio(tmp_path / "Music" / "Rock" / "a.flac", tune(1))
    (tmp_path / "music").symlink_to("Music")
    listdir = os.listdir
    monkeypatch.setattr(os.path, "realpath", lambda path, **_: os.path.abspath(path))
    monkeypatch.setattr(os, "listdir", lambda path: [n for n in listdir(path) if n != b"music"])
    return tmp_path / "Music", tmp_path / "music"


def test_a_disk_that_ignores_case_gives_one_root(fresh, caseless):
    listed, typed = caseless
    for path in (typed, listed, typed / "Rock"):
        assert fresh.index(path).tracks == 1
        assert fresh.info().roots == [listed]
    fresh.forget(typed)
    assert fresh.info().roots == []


@pytest.mark.parametrize("both", [False, True])
def test_roots_that_were_remembered_as_typed_are_mended(fresh, caseless, both):
    listed, typed = caseless
    fresh.path.parent.mkdir()
    with closing(Database(fresh.path, create=True)) as db:
        for path in [typed, listed][: 1 + both]:
            roots.add_root(db, bytes(path))
    assert (fresh.index().tracks, fresh.info().roots) == (1, [listed])


def test_a_disk_that_minds_case_gives_two(fresh, tmp_path):
    folders = [write_audio(tmp_path / name / "a.flac", tune(1)).parent for name in ("A", "a")]
    if folders[0].samefile(folders[1]):
        pytest.skip("this disk ignores case")
    assert (fresh.index(folders, jobs=1).tracks, fresh.info().roots) == (2, folders)
