"""The command: its first run, its end and its refusals."""

import json
import signal
import socket
import subprocess
import sys
import time
import webbrowser
from queue import Queue
from urllib.request import Request, urlopen

import pytest
from audio_files import tune, write_audio

from playlister import Library
from playlister.cli.commands import serve as command
from playlister.store.database import writer_lock
from playlister.web.server import Server


def status_after_indexing(url):
    while (status := json.load(urlopen(f"{url}api/v1/status")))["indexing"]:
        time.sleep(0.2)
    return status


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 0)])
def test_it_prints_its_address_and_stops_with_a_listener_on(
    db, api, request, monkeypatch, stop, code
):
    monkeypatch.setenv("PLAYLISTER_TOKEN", token := "a-token-of-some-length")
    arguments = [sys.executable, "-m", "playlister", "serve", "--port", "0", "--db", db]
    # A shell's background job ignores SIGINT, and so would its child. A handler is not inherited.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    with subprocess.Popen(arguments, stdout=-1, stderr=-1, text=True) as process:
        try:
            base, _, query = process.stdout.readline().partition("?")
            assert base.startswith("http://127.0.0.1:")
            assert query == f"token={token}\n"
            address = f"{base}api/v1/tracks/{api.id('Windows')}/audio"
            with urlopen(Request(address, headers={"Authorization": f"Bearer {token}"})):
                process.send_signal(stop)
                assert process.wait(30) == code
            assert process.stderr.read().splitlines()[-1].startswith("Open that address")
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("terminal", "display", "flags", "opens"),
    [
        (True, ":0", [], True),
        (True, ":0", ["--no-open"], False),
        (False, ":0", [], False),
        (True, "", [], False),
    ],
)
def test_a_terminal_opens_the_browser(cli, db, monkeypatch, terminal, display, flags, opens):
    monkeypatch.setattr(webbrowser, "open", (opened := Queue()).put)
    monkeypatch.setattr(command, "on_terminal", lambda: terminal)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(Server, "run", lambda _: None)
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"):
        monkeypatch.setenv(name, display)
    result = cli("serve", "--port", 0, "--db", db, *flags)
    assert ("It is opening in your browser" in result.err) == opens
    assert opened.get(timeout=30) == result.lines[0] if opens else opened.empty()


def test_a_first_run_makes_the_library(serve, tmp_path):
    write_audio(tmp_path / "music" / "a.flac", tune(1))
    url = serve(db := tmp_path / "new" / "library.db", folders=[tmp_path / "music"], jobs=1)
    assert status_after_indexing(url)["tracks"] == 1
    with Library(db) as library:
        assert library.info().roots == [tmp_path / "music"]


def test_beside_another_index_it_serves_and_says_why_it_does_not_index(serve, db, music):
    with writer_lock(db):
        status = status_after_indexing(serve(db, folders=[music]))
    assert status["tracks"] == 16
    assert "another 'playlister index' is running" in status["problem"]


def test_a_refusal_is_one_line_and_makes_no_library(cli, fresh, music, monkeypatch):
    def refusal(*arguments):
        result = cli("serve", *arguments)
        assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
        assert not fresh.path.parent.exists()
        return result.err

    assert "run 'playlister serve FOLDER'" in refusal("--port", 0)
    assert "no such folder" in refusal("--port", 0, music / "typo")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "in use; choose another with --port" in refusal(
            "--port", taken.getsockname()[1], music
        )
    monkeypatch.setattr(command, "find_spec", lambda name: None)
    assert "extra 'web'" in refusal(music)
