"""A real mpd over four styles of six pieces each, and a radio that the test drives step by step."""

import shutil
from contextlib import ExitStack

import pytest
from audio_files import tune, write_audio
from mpd_server import MpdServer, hold, queued

from playlister import Filters, Library
from playlister.config import load_config
from playlister.library.file import LibraryFile
from playlister.library.radio.keeper import QueueKeeper
from playlister.library.radio.programme import Programme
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
        programme = Programme(
            seeds=seeds, options=PlaylistOptions(**{"artist_gap": 0, **options}), **wishes
        )
        self.keeper = QueueKeeper(Station(file, programme), ahead, wait=wait)
        return self.reconnect()

    def reconnect(self):
        self.keeper.attach(self._stack.enter_context(connect()))
        return self.tend()

    def tend(self):
        """As the radio's loop does, which its own changes wake once more."""
        added = self.keeper.tend()
        if self.mpd.status()["state"] == "play":
            self.mpd.pause(1)
        return added + self.keeper.tend()

    def put_on(self, name, position=None):
        """Queue a song and play it."""
        song_id = self.mpd.addid(name, *([] if position is None else [position]))
        hold(self.mpd, self.mpd.playlistid(song_id)[0]["pos"])

    def skip(self):
        hold(self.mpd, self.mpd.status()["nextsong"])
        self.tend()

    def listen(self, count):
        """Hear so many songs to their ends, and return their names."""
        heard = []
        for _ in range(count):
            heard.append(self.current)
            self.mpd.seekcur(5)
            self.keeper.tend()
            self.skip()
        return heard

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
