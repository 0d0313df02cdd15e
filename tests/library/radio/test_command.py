"""The command and the API, left to run by themselves."""

import json
import signal
import subprocess
import sys
import time
from contextlib import closing
from itertools import islice
from pathlib import Path

import pytest
from mpd import CommandError
from mpd_server import hold, queued, wait_for

from playlister import Library, PlaylisterError
from playlister.library.radio import retry
from playlister.players.mpd.player import Mpd


def test_it_sleeps_survives_mpds_restart_and_stops_cleanly(server, room):
    def is_topped_up():
        return len(room.upcoming) == 3

    def is_asleep():
        """The kernel counts each time that it wakes."""
        before = Path(f"/proc/{radio.pid}/schedstat").read_text()
        time.sleep(1.2)
        return before == Path(f"/proc/{radio.pid}/schedstat").read_text()

    room.put_on("rock/rock0.flac")
    command = [sys.executable, "-m", "playlister", "radio", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as radio:
        try:
            printed = [json.loads(radio.stdout.readline())["path"] for _ in range(3)]
            assert printed == [str(server.music / name) for name in room.upcoming]
            if sys.platform == "linux":
                wait_for(is_asleep, 20)
            server.stop()
            assert b"waiting for it to return" in radio.stderr.readline()
            server.start()
            room.mpd = server.client()
            hold(room.mpd, 3)
            wait_for(is_topped_up)
            assert len(set(queued(room.mpd))) == 7
        finally:
            radio.send_signal(signal.SIGTERM)
        assert (radio.wait(), radio.stderr.read()) == (0, b"")


def test_the_api_yields_what_it_queues(server, room):
    with Library() as library:
        first = list(islice(library.radio("piano no0", genre="rock", ahead=2), 3))
        with pytest.raises(PlaylisterError, match="ahead is 0"):
            library.radio(ahead=0)
    assert [server.music / name for name in queued(room.mpd)] == [m.track.path for m in first]
    assert [match.track.genre for match in first] == ["piano", "rock", "rock"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["zzzzzz"], "zzzzzz"), (["--genre", "jaz"], "--genre"), (["--sounds", "zzz"], "zzz")],
)
def test_a_mistake_is_one_line_and_changes_nothing(cli, room, arguments, cause):
    room.put_on("rock/rock0.flac")
    result = cli("radio", *arguments)
    assert (result.status > 0, cause in result.err, result.err.count("\n")) == (True, True, 1)
    assert queued(room.mpd) == ["rock/rock0.flac"]


def test_mpd_must_answer_at_the_start(cli, db, monkeypatch, tmp_path):
    monkeypatch.setenv("MPD_HOST", str(tmp_path / "absent"))
    result = cli("radio")
    assert (result.status, "no MPD answers" in result.err, result.err.count("\n")) == (1, True, 1)


def test_it_plays_in_a_partition_and_waits_for_it_after_a_restart(server, room):
    def open_kitchen():
        client = server.client()
        client.newpartition("kitchen")
        client.partition("kitchen")
        client.moveoutput("null")
        client.add("rock/rock0.flac")
        hold(client, 0)
        return client

    kitchen = open_kitchen()
    command = [sys.executable, "-m", "playlister", "radio", "--partition", "kitchen"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as radio:
        try:
            wait_for(lambda: len(queued(kitchen)) == 4)
            assert queued(room.mpd) == []
            server.stop()
            assert b"waiting for it to return" in radio.stderr.readline()
            (server.home / "mpd.state").unlink()
            server.start()
            time.sleep(1.2)  # so that it tries while the partition is absent
            kitchen = open_kitchen()
            wait_for(lambda: len(queued(kitchen)) == 4)
        finally:
            radio.terminate()
            server.stop()
            (server.home / "mpd.state").unlink(missing_ok=True)
            server.start()


def test_it_outlasts_a_command_that_mpd_refuses(room, monkeypatch, caplog):
    failures, look_up = [], Mpd.look_up

    def failing_look_up(player, tracks):
        if failures:
            raise failures.pop()
        return look_up(player, tracks)

    monkeypatch.setattr(Mpd, "look_up", failing_look_up)
    monkeypatch.setattr(retry, "_SHORTEST_SECONDS", 0.01)
    room.put_on("rock/rock0.flac")
    with Library() as library, closing(library.radio(ahead=1)) as radio:
        next(radio)
        failures += [CommandError("[52@0] {lsinfo} Connection refused")] * 3
        hold(room.mpd, 1)
        next(radio)
    assert (len(room.upcoming), caplog.text.count("Connection refused; see its log")) == (1, 1)
