"""Where MPD is looked for. Every default is pointed at the test's own server, or at nothing."""

import socket
import threading

import pytest
from mpd_server import MpdServer, needs_mpd

from playlister import PlaylisterError
from playlister.players.mpd import address, connect, is_available

pytestmark = needs_mpd


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("places")
    (home / "music").mkdir()
    with MpdServer(home, home / "music") as server:
        yield server


@pytest.fixture(autouse=True)
def nowhere(monkeypatch, tmp_path):
    with socket.socket() as unheard:  # bound but not listening, so it refuses
        unheard.bind(("127.0.0.1", 0))
        monkeypatch.delenv("MPD_HOST", raising=False)
        monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
        monkeypatch.setattr(address, "SYSTEM_SOCKET", str(tmp_path / "system"))
        monkeypatch.setattr(address, "DEFAULT_HOST", "127.0.0.1")
        monkeypatch.setattr(address, "DEFAULT_PORT", unheard.getsockname()[1])
        yield


def is_by_socket():
    with connect() as player:
        return player.music_folder is not None  # which MPD tells nobody else


def test_the_port_is_the_last_resort_after_either_socket(server, monkeypatch):
    assert not is_available()
    monkeypatch.setattr(address, "DEFAULT_PORT", server.port)
    assert is_available()
    assert not is_by_socket()
    with monkeypatch.context() as patch:
        patch.setattr(address, "SYSTEM_SOCKET", server.host)
        assert is_by_socket()
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(server.runtime))
    assert is_by_socket()
    assert [place.host for place in address.addresses()][:2] == [
        server.host,
        address.SYSTEM_SOCKET,
    ]


def test_a_host_or_port_that_is_asked_for_is_the_only_one_tried(server, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(server.runtime))
    monkeypatch.setenv("MPD_PORT", str(server.port))
    assert not is_by_socket()
    monkeypatch.setenv("MPD_HOST", f"secret@{tmp_path}/absent")
    with pytest.raises(PlaylisterError, match=f"^no MPD answers at {tmp_path}/absent ") as failure:
        is_by_socket()
    assert "secret" not in str(failure.value)


@pytest.mark.parametrize(
    ("text", "host", "password"),
    [("@mpd", "@mpd", ""), ("pass@@mpd", "@mpd", "pass"), ("pass@/a/b", "/a/b", "pass")],
)
def test_the_forms_of_mpd_host(monkeypatch, text, host, password):
    monkeypatch.setenv("MPD_HOST", text)
    assert [(place.host, place.password) for place in address.addresses()] == [(host, password)]


@pytest.mark.parametrize("variable", ["MPD_PORT", "MPD_TIMEOUT"])
@pytest.mark.parametrize("value", ["six", "-1", "99999"])
def test_a_bad_number_is_named(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(PlaylisterError, match=f"{variable} is '{value}'"):
        is_by_socket()


@pytest.fixture
def stand_in(monkeypatch):
    """Starts a server with a greeting and fixed replies, and returns the commands that it gets."""

    def start(version, replies):
        def serve():
            with listening.accept()[0] as link, link.makefile("rw") as lines:
                print(f"OK MPD {version}", file=lines, flush=True)
                while command := lines.readline().strip():
                    commands.append(command)
                    print(*replies[command], "OK", sep="\n", file=lines, flush=True)

        commands = []
        threading.Thread(target=serve, daemon=True).start()
        return commands

    with socket.create_server(("127.0.0.1", 0)) as listening:
        monkeypatch.setenv("MPD_PORT", str(listening.getsockname()[1]))
        yield start


def test_the_music_folder_is_found_in_the_longer_reply_of_mpd_024(stand_in):
    lines = ["music_directory: /srv/a: b", "playlist_directory: /srv/lists", "pcre: 1"]
    stand_in("0.24.0", {"config": lines})
    with connect() as player:
        assert str(player.music_folder) == "/srv/a: b"


def test_mopidy_is_refused_by_name_before_anything_changes(stand_in):
    commands = stand_in("0.19.0", {"decoders": []})
    with pytest.raises(PlaylisterError, match=r"is Mopidy.*-o FILE\.m3u8"):
        is_by_socket()
    assert commands == ["decoders"]


def test_an_old_mpd_is_not_taken_for_mopidy(stand_in):
    stand_in("0.19.0", {"decoders": ["plugin: mad"], "config": ["music_directory: /srv"]})
    assert is_by_socket()
