"""A real supysonic on loopback, for a test to look into by its own requests."""

import socket
import subprocess
import sys

import httpx

# The same steps as `supysonic-cli` and `supysonic-server`, but in one process, and with no config
# of this machine's. The listening socket is inherited, so no other program can take its port.
_PROGRAM = """
import socket, sys, waitress
from supysonic.config import IniConfig
from supysonic.db import close_connection, open_connection
from supysonic.managers.folder import FolderManager
from supysonic.managers.user import UserManager
from supysonic.scanner import Scanner
from supysonic.web import create_application

config, music, password, descriptor = sys.argv[1:]
app = create_application(IniConfig([config]))
open_connection(True)
UserManager.add("listener", password, admin=True)
UserManager.add("neighbour", password)
scanner = Scanner()
scanner.queue_folder(FolderManager.add("music", music).name)
scanner.run()
close_connection()
waitress.serve(app, sockets=[socket.socket(fileno=int(descriptor))], threads=2)
"""


class Supysonic:
    """Has scanned `music`. The user "listener" is an administrator, and "neighbour" is not."""

    password = "sésame & 100%"

    def __init__(self, home, music):
        home.mkdir(parents=True, exist_ok=True)
        config = home / "supysonic.conf"
        config.write_text(
            f"[base]\ndatabase_uri = sqlite:///{home}/supysonic.db\n"
            f"[webapp]\ncache_dir = {home}/cache\nmount_webui = no\n"
            f"[daemon]\nsocket = {home}/daemon.sock\n"
        )
        with socket.create_server(("127.0.0.1", 0)) as listening:
            self.url = f"http://127.0.0.1:{listening.getsockname()[1]}"
            arguments = [config, music, self.password, str(listening.fileno())]
            self._process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, *arguments], pass_fds=[listening.fileno()]
            )
        self._http = httpx.Client(trust_env=False, timeout=120)
        self.environment = {
            "SUBSONIC_URL": self.url,
            "SUBSONIC_USER": "listener",
            "SUBSONIC_PASSWORD": self.password,
        }

    def __enter__(self):
        self.call("ping")  # waits in the socket's queue until the scan is over
        return self

    def __exit__(self, *_):
        self._http.close()
        self._process.kill()
        self._process.wait()

    def call(self, method, user="listener", **parameters):
        form = {"u": user, "p": self.password, "v": "1.12.0", "c": "tests", "f": "json"}
        response = self._http.post(f"{self.url}/rest/{method}", data=form | parameters)
        reply = response.json()["subsonic-response"]
        assert reply["status"] == "ok", reply
        return reply

    def songs(self):
        """Each song's id, by its path under the music folder."""
        return {song["path"]: song["id"] for song in self._songs()}

    def playlist_records(self, user="listener"):
        listed = self.call("getPlaylists", user)["playlists"].get("playlist", [])
        return [playlist for playlist in listed if playlist["owner"] == user]

    def playlists(self, user="listener"):
        """The paths in each of a user's playlists, by its name."""
        whole = (self.call("getPlaylist", user, id=p["id"]) for p in self.playlist_records(user))
        return {
            reply["playlist"]["name"]: [song["path"] for song in reply["playlist"].get("entry", [])]
            for reply in whole
        }

    def reset(self):
        """Remove every playlist, star and rating."""
        for playlist in self.playlist_records() + self.playlist_records("neighbour"):
            self.call("deletePlaylist", id=playlist["id"])
        for song in self._songs():
            if "starred" in song:
                self.call("unstar", id=song["id"])
            if "userRating" in song:
                self.call("setRating", id=song["id"], rating=0)

    def _songs(self):
        return self.call("search3", query="", songCount=500)["searchResult3"]["song"]
