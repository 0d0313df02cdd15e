"""A library as the first release left it. Its files are gone, so only the station is tried."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from playlister import Filters
from playlister.config import load_config
from playlister.library.file import LibraryFile
from playlister.library.radio.settings import RadioSettings
from playlister.library.radio.station import Station
from playlister.playlists.options import PlaylistOptions
from playlister.store import database, history


@pytest.mark.parametrize("is_writable", [True, False])
def test_it_plays_and_remembers_from_a_format_1_library(tmp_path, monkeypatch, is_writable):
    path, connect = tmp_path / "old.db", database._connect
    with closing(sqlite3.connect(path)) as db:
        db.executescript((Path(__file__).parents[2] / "store/formats/library-1.sql").read_text())
    if not is_writable:
        monkeypatch.setattr(database, "_connect", lambda p, m: connect(p, m.replace("rw", "ro")))
    with closing(LibraryFile(path, load_config())) as file:
        station = Station(
            file, RadioSettings(seeds=["piano 1"], options=PlaylistOptions(), only=Filters())
        )
        picks = station.take_opening([])
        for _ in range(2):
            station.queued()
            station.began(picks[-1].audio)
            station.save_plays()
            picks += station.pick(1, [], [])
        assert len({pick.match.track.title for pick in picks}) == 3
        with file.reading() as db:
            assert len(history.tallies(db)) == (2 if is_writable else 0)
