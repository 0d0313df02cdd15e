"""A real mpd over four styles of six pieces each, and a radio that the test drives step by step."""

import shutil
import sqlite3
from contextlib import ExitStack, closing

import pytest
from audio_files import tune, write_audio
from mpd_server import MpdServer, hold, pause_once_heard, queued

from playlister import Filters, Library
from playlister.config import load_config
from playlister.library.file import LibraryFile
from playlister.library.radio.queue_filler import QueueFiller
from playlister.library.radio.settings import RadioSettings
from playlister.library.radio.station import Station
from playlister.players.mpd import connect
from playlister.playlists.options import PlaylistOptions
from scripts.benchmarks.demo_music import STYLES, compose


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    if not shutil.which("mpd"):
        pytest.skip("the mpd program is not installed")
    home = tmp_path_factory.mktemp("radio")
    for style in STYLES:
        for number in range(6):
            tags = {"artist": f"{style} act {number // 2}", "title": f"{style} no{number}"}
            path = home / "music" / style / f"{style}{number}.flac"
            write_audio(path, compose(style, number, 8), genre=style, **tags)
    with Library(home / "library.db") as library:
        library.index(home / "music", jobs=1)
    write_audio(home / "music" / "stranger.flac", tune(1, 8))
    with MpdServer(home, home / "music", max_playlist_length=200) as server:
        yield server


@pytest.fixture
def db(server, tmp_path, monkeypatch):
    path = shutil.copy(server.home / "library.db", tmp_path / "radio.db")
    monkeypatch.setenv("PLAYLISTER_DB", str(path))
    return path


class Room:
    """A listener and a radio, who take turns. The music stays paused, so nothing races."""

    def __init__(self, mpd, db, stack):
        self.mpd, self._db, self._stack = mpd, db, stack

    def switch_on(self, *seeds, ahead=3, wait=False, only=None, sounds=(), unlike=(), **options):
        file = LibraryFile(self._db, load_config())
        self._stack.callback(file.close)
        wishes = {"only": only or Filters(), "sounds": sounds, "unlike": unlike}
        settings = RadioSettings(
            seeds=seeds, options=PlaylistOptions(**{"artist_gap": 0, **options}), **wishes
        )
        self.radio = QueueFiller(file, Station(file, settings), ahead, wait=wait)
        return self.reconnect()

    def reconnect(self):
        self.radio.attach(self._stack.enter_context(connect()))
        return self.update()

    def update(self):
        """As the radio's loop does, which its own changes wake once more."""
        added = self.radio.update()
        if self.mpd.status()["state"] == "play":
            pause_once_heard(self.mpd)
        return added + self.radio.update()

    def put_on(self, name, position=None):
        """Queue a song and play it."""
        song_id = self.mpd.addid(name, *([] if position is None else [position]))
        hold(self.mpd, self.mpd.playlistid(song_id)[0]["pos"])

    def skip(self):
        self.mpd.next()
        pause_once_heard(self.mpd)
        self.update()

    def listen(self, count):
        """Hear so many songs to their ends, and return their names."""
        heard = []
        for _ in range(count):
            heard.append(self.current)
            self.mpd.seekcur(5)
            self.radio.update()
            self.skip()
        return heard

    def history(self):
        """Each play's title, and whether it was skipped."""
        sql = "SELECT title, skipped FROM plays JOIN library USING (audio) ORDER BY time"
        with closing(sqlite3.connect(self._db)) as connection:
            return connection.execute(sql).fetchall()

    @property
    def current(self):
        return self.mpd.currentsong()["file"]

    @property
    def upcoming(self):
        return queued(self.mpd)[int(self.mpd.status()["song"]) + 1 :]


@pytest.fixture
def room(server, db, monkeypatch):
    with ExitStack() as stack:
        yield Room(server.use(monkeypatch), db, stack)
