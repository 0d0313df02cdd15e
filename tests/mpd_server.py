"""A real mpd with no sound output, on a socket of its own and a port of the loopback."""

import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pytest
from mpd import MPDClient

needs_mpd = pytest.mark.skipif(not shutil.which("mpd"), reason="the mpd program is not installed")


def wait_for(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return value


class MpdServer:
    """`host` is the socket, for MPD_HOST. Other `settings` go into mpd.conf."""

    def __init__(self, home, music, **settings):
        self.home, self.music = Path(home), Path(music)
        # A socket's path may have only about 100 bytes. This one can stand for XDG_RUNTIME_DIR.
        self.runtime = Path(tempfile.mkdtemp())
        self.host = str(self.runtime / "mpd" / "socket")
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.log = self.home / "mpd.log"
        self._password = settings.get("password", "").partition("@")[0]
        self._clients = []
        for folder in (self.home / "lists", self.runtime / "mpd"):
            folder.mkdir(parents=True, exist_ok=True)
        settings = {
            "music_directory": self.music,
            "playlist_directory": self.home / "lists",
            "db_file": self.home / "mpd.db",
            "state_file": self.home / "mpd.state",
            "bind_to_address": "127.0.0.1",
            "port": self.port,
            "zeroconf_enabled": "no",
            **settings,
        }
        lines = [f'{name} "{value}"' for name, value in settings.items()]
        lines += [f'bind_to_address "{self.host}"', 'audio_output {\ntype "null"\nname "null"\n}']
        (self.home / "mpd.conf").write_text("\n".join(lines) + "\n")

    def __enter__(self):
        try:
            self.start()
            update(self.client())
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.runtime)

    def start(self):
        command = ["mpd", "--no-daemon", "--stderr", self.home / "mpd.conf"]
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(command, stderr=log)
        wait_for(self._answers)

    def stop(self):
        while self._clients:
            with suppress(OSError):
                self._clients.pop().disconnect()
        self._process.terminate()
        self._process.wait()

    def client(self):
        client = MPDClient()
        client.timeout = 60
        client.connect(self.host)
        self._clients.append(client)
        if self._password:
            client.password(self._password)
        return client

    def use(self, monkeypatch, *, tcp=False):
        """Point playlister here, and return a client with an empty queue.

        Only on its socket does MPD say where its music is.
        """
        login = f"{self._password}@" if self._password else ""
        monkeypatch.setenv("MPD_HOST", login + ("127.0.0.1" if tcp else self.host))
        monkeypatch.setenv("MPD_PORT", str(self.port))
        client = self.client()
        client.clear()
        client.clearerror()
        for mode in (client.consume, client.random, client.repeat, client.single):
            mode(0)
        self._log_start = self.log.stat().st_size
        return client

    def errors(self):
        """What MPD has logged as an error since `use`."""
        text = self.log.read_bytes()[self._log_start :].decode(errors="replace")
        return [line for line in text.splitlines() if "exception: " in line]

    def _answers(self):
        assert self._process.poll() is None, "mpd did not start"
        with suppress(OSError):
            return self.client()
        return None


def update(client):
    client.update()
    while "updating_db" in client.status():
        client.idle("update")


def queued(client):
    return [song["file"] for song in client.playlistinfo()]


def at_once(client, *commands):
    """Run commands, each a tuple of a name and arguments, with no other client in between."""
    client.command_list_ok_begin()
    for name, *arguments in commands:
        getattr(client, name)(*arguments)
    return client.command_list_end()


def hold(client, position):
    """Play that song for a moment, and keep it current."""
    client.play(position)
    pause_once_heard(client)


def pause_once_heard(client):
    wait_for(lambda: float(client.status().get("elapsed", 1)) > 0)  # a stopped player has none
    client.pause(1)
