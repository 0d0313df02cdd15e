"""Real Subsonic servers on loopback, for a test to look into by its own requests."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import pytest

# The same steps as `supysonic-cli` and `supysonic-server`, but in one process, and with no config
# of this machine's. The listening socket is inherited, so no other program can take its port.
_SUPYSONIC = """
import socket, sys, waitress
from supysonic.config import IniConfig
from supysonic.db import close_connection, open_connection
from supysonic.managers.folder import FolderManager
from supysonic.managers.user import UserManager
from supysonic.scanner import Scanner
from supysonic.web import create_application

config, password, descriptor, *folders = sys.argv[1:]
app = create_application(IniConfig([config]))
open_connection(True)
UserManager.add("listener", password, admin=True)
UserManager.add("neighbour", password)
scanner = Scanner()
for number, folder in enumerate(folders):
    scanner.queue_folder(FolderManager.add(f"music {number}", folder).name)
scanner.run()
close_connection()
waitress.serve(app, sockets=[socket.socket(fileno=int(descriptor))], threads=2)
"""


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the server took too long"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class RealServer:
    """A context manager. It keeps its files in `home`, and has scanned the folders of music.

    The user "listener" is an administrator, and "neighbour" is not.
    """

    password, query_for_all = "sésame & 100%", ""

    def __init__(self, home, *folders):
        self.home, self.folders = home, folders
        self.url = self._process = None
        self._http = httpx.Client(trust_env=False, timeout=120)

    def __enter__(self):
        self.home.mkdir(parents=True, exist_ok=True)
        try:
            self._start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._http.close()
        if self._process:
            self._process.kill()
            self._process.wait()

    @property
    def environment(self):
        return {
            "SUBSONIC_URL": self.url,
            "SUBSONIC_USER": "listener",
            "SUBSONIC_PASSWORD": self.password,
        }

    def call(self, method, user="listener", **parameters):
        form = {"u": user, "p": self.password, "v": "1.12.0", "c": "tests", "f": "json"}
        response = self._http.post(f"{self.url}/rest/{method}.view", data=form | parameters)
        reply = response.json()["subsonic-response"]
        assert reply["status"] == "ok", reply
        return reply

    def songs(self):
        """Each song's id, by its path under its music folder."""
        return {self.path_of(song): song["id"] for song in self.song_records()}

    def song_records(self):
        return self.call("search3", query=self.query_for_all, songCount=500)["searchResult3"].get(
            "song", []
        )

    def path_of(self, song):
        return song["path"]

    def playlist_records(self, user="listener"):
        listed = self.call("getPlaylists", user)["playlists"].get("playlist") or []
        return [playlist for playlist in listed if playlist["owner"] == user]

    def playlists(self, user="listener"):
        """The paths in each of a user's playlists, by its name."""
        whole = (self.call("getPlaylist", user, id=p["id"]) for p in self.playlist_records(user))
        return {
            playlist["name"]: [*map(self.path_of, playlist.get("entry") or [])]
            for playlist in (reply["playlist"] for reply in whole)
        }

    def reset(self):
        """Remove every playlist, star and rating."""
        for user in ("listener", "neighbour"):
            for playlist in self.playlist_records(user):
                self.call("deletePlaylist", user, id=playlist["id"])
        for song in self.song_records():
            if "starred" in song:
                self.call("unstar", id=song["id"])
            if song.get("userRating"):
                self.call("setRating", id=song["id"], rating=0)

    @classmethod
    def program(cls):
        name = cls.__name__.lower()
        return shutil.which(name) or pytest.skip(f"there is no {name} program on the PATH")

    def _run(self, command, environment):
        """With none of this machine's settings. Returns once it answers."""

        def answers():
            assert self._process.poll() is None, (self.home / "log").read_text()
            with suppress(httpx.TransportError):
                return self._http.get(f"{self.url}/ping").is_success

        with (self.home / "log").open("w") as log:
            self._process = subprocess.Popen(
                command, env=environment, cwd=self.home, stdout=log, stderr=log
            )
        wait_for(answers)

    def _scan_status(self):
        return self.call("getScanStatus")["scanStatus"]


class Supysonic(RealServer):
    def _start(self):
        config = self.home / "supysonic.conf"
        config.write_text(
            f"[base]\ndatabase_uri = sqlite:///{self.home}/supysonic.db\n"
            f"[webapp]\ncache_dir = {self.home}/cache\nmount_webui = no\n"
            f"[daemon]\nsocket = {self.home}/daemon.sock\n"
        )
        with socket.create_server(("127.0.0.1", 0)) as listening:
            self.url = f"http://127.0.0.1:{listening.getsockname()[1]}"
            arguments = [config, self.password, str(listening.fileno()), *self.folders]
            self._process = subprocess.Popen(
                [sys.executable, "-c", _SUPYSONIC, *arguments], pass_fds=[listening.fileno()]
            )
        self.call("ping")  # waits in the socket's queue until the scan is over


class Gonic(RealServer):
    query_for_all = '""'

    def scan(self):
        log = self.home / "log"  # its status does not tell one scan from the next
        earlier = log.read_text().count("finished scan")
        self.call("startScan")
        wait_for(lambda: log.read_text().count("finished scan") > earlier)
        wait_for(lambda: not self._scan_status()["scanning"])

    def _start(self):
        address = f"127.0.0.1:{free_port()}"
        self.url, command = f"http://{address}", [self.program(), "-listen-addr", address]
        for name in ("podcast", "cache", "playlists"):
            (self.home / name).mkdir()
            command += [f"-{name}-path", self.home / name]
        for folder in self.folders:
            command += ["-music-path", folder]
        self._run(command, {"HOME": str(self.home), "PATH": os.environ["PATH"]})

        passwords = {"password_one": self.password, "password_two": self.password}
        for page, form in (
            ("login_do", {"username": "admin", "password": "admin"}),
            ("create_user_do", {"username": "neighbour", **passwords}),
            ("change_password_do?user=admin", passwords),
            ("change_username_do?user=admin", {"username": "listener"}),
        ):
            self._http.post(f"{self.url}/admin/{page}", data=form)
        self.scan()


class Navidrome(RealServer):
    """It calls no outside service. playlister sees its invented paths, and the tests real ones.

    Args:
        plugin: The AudioMuse-AI plugin's file, and the address that it is to call.
    """

    def __init__(self, home, *folders, plugin=None):
        super().__init__(home, *folders)
        self._plugin = plugin

    def path_of(self, song):
        path = Path(song["path"])
        folder = next(folder for folder in self.folders if path.is_relative_to(folder))
        return path.relative_to(folder).as_posix()

    def scan(self):
        wait_for(lambda: not self._scan_status()["scanning"])
        earlier = self._scan_status()["lastScan"]
        self.call("startScan", fullScan="true")
        wait_for(
            lambda: (now := self._scan_status())["lastScan"] != earlier and not now["scanning"]
        )

    def report_real_path(self, client):
        """For a client that has called already."""

        def players():
            return [p for p in self.administer("GET", "player") if p["client"] == client]

        for player in wait_for(players):
            self.administer("PUT", f"player/{player['id']}", **player | {"reportRealPath": True})

    def administer(self, verb, route, **values):
        """A request as its own web page makes them."""
        headers = {"X-ND-Authorization": f"Bearer {self._token}"}
        url = f"{self.url}/api/{route}"
        response = self._http.request(verb, url, json=values or None, headers=headers)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def _start(self):
        program, port = self.program(), free_port()
        self.url = f"http://127.0.0.1:{port}"
        settings = {
            "ADDRESS": "127.0.0.1",
            "PORT": port,
            "MUSICFOLDER": self.folders[0],
            "DATAFOLDER": self.home,
            "SCANNER_SCANONSTARTUP": "false",
            "SCANNER_WATCHERWAIT": 0,
            "ENABLEINSIGHTSCOLLECTOR": "false",
            **{f"{name}_ENABLED": "false" for name in ("LASTFM", "DEEZER", "LISTENBRAINZ")},
        }
        # Turning all outside services off at once would turn the plugin off too.
        settings |= (
            {"AGENTS": "audiomuseai"} if self._plugin else {"ENABLEEXTERNALSERVICES": "false"}
        )
        environment = {f"ND_{name}": str(value) for name, value in settings.items()}
        environment |= {"HOME": str(self.home), "PATH": os.environ["PATH"]}
        self._run([program], environment)

        first = {"username": "listener", "password": self.password}
        self._token = self._http.post(f"{self.url}/auth/createAdmin", json=first).json()["token"]
        self.administer("POST", "user", userName="neighbour", name="N", password=self.password)
        for number, folder in enumerate(self.folders[1:]):
            self.administer("POST", "library", name=f"Library {number}", path=str(folder))
        self.scan()
        for user in ("neighbour", "listener"):
            self.call("ping", user)
        self.report_real_path("tests")
        if self._plugin:
            self._install_plugin(*self._plugin)

    def _install_plugin(self, file, address):
        """Its address is set before it is enabled, since the default is another machine's."""
        shutil.copy(file, self.home / "plugins" / "audiomuseai.ndp")
        self.administer("POST", "plugin/rescan")
        config = json.dumps({"apiUrl": address})
        assert self.administer("PUT", "plugin/audiomuseai", config=config)["config"] == config
        self.administer("PUT", "plugin/audiomuseai", enabled=True)
