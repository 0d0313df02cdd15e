"""Nothing is lost, whatever happens to the process, its workers or the disk."""

import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
from audio_files import tune, write_audio

from playlister import Library, PlaylisterError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds workers through /proc")

SONGS = 20


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("music")
    for number in range(SONGS):
        write_audio(folder / f"{number:02}.flac", tune(number, 45))
    return folder


def start_index(folder, *options, **popen):
    command = [sys.executable, "-m", "playlister", "index", folder, "--jobs", "1", *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, start_new_session=True, **pipes, **popen)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return result


def workers_of(process):
    return [
        int(n) for n in Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    ]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def saved(library):
    try:
        return len(library.tracks())
    except PlaylisterError:
        return 0


def paused_midway(process, library):
    """Stop the worker once something is saved, so that the run cannot end before the test acts."""
    (worker,) = wait_for(lambda: workers_of(process))
    os.kill(worker, signal.SIGSTOP)
    while not saved(library):
        os.kill(worker, signal.SIGCONT)
        time.sleep(0.01)
        os.kill(worker, signal.SIGSTOP)
        time.sleep(0.03)
    return worker


def assert_sound_and_resumable(library, folder):
    kept = saved(library)
    report = library.index(folder)
    assert (report.analysed, report.tracks, report.skipped) == (SONGS - kept, SONGS, [])
    with closing(sqlite3.connect(library.path)) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_stopping_midway_keeps_the_work_and_leaves_no_worker(fresh, folder, stop, status):
    process = start_index(folder)
    worker = paused_midway(process, fresh)
    os.kill(worker, signal.SIGCONT)
    os.killpg(process.pid, stop)
    _, errors = process.communicate()
    assert (process.returncode, "Traceback" in errors) == (status, False)
    wait_for(lambda: not is_running(worker))
    assert 0 < saved(fresh) < SONGS
    assert_sound_and_resumable(fresh, folder)


def test_a_kill_in_the_middle_of_a_write_is_rolled_back(library):
    before = library.similar("rock 1")
    crash = (
        "import os, sqlite3, sys; db = sqlite3.connect(sys.argv[1]);"
        "db.execute('PRAGMA cache_size = 1');"  # so that the half-done change reaches the file
        "db.execute('UPDATE descriptors SET descriptor = zeroblob(99999)');"
        "db.execute('DELETE FROM tracks'); os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-c", crash, library.path])
    assert Path(f"{library.path}-journal").exists()
    with Library(library.path) as reopened:
        assert reopened.similar("rock 1") == before


@pytest.mark.parametrize(
    ("fault", "cause"), [(signal.SIGSEGV, "crashed"), (signal.SIGSTOP, "hung")]
)
def test_a_failed_worker_costs_one_named_file(fresh, folder, tmp_path, fault, cause):
    (tmp_path / "config.json").write_text('{"stall_seconds": 3}')
    process = start_index(folder, "--config", tmp_path / "config.json", cwd=tmp_path)
    worker = paused_midway(process, fresh)
    os.kill(worker, signal.SIGCONT)
    os.kill(worker, fault)
    _, errors = process.communicate()
    (note,) = fresh.info().skipped
    assert (process.returncode, saved(fresh)) == (0, SONGS - 1)
    assert f"{note.path}: the decoder {cause}" in errors
    assert not is_running(worker)


def test_queries_work_beside_an_index_and_a_second_index_says_so(cli, fresh, folder):
    process = start_index(folder)
    worker = paused_midway(process, fresh)
    try:
        assert cli("playlist", folder / "00.flac").lines[0] == str(folder / "00.flac")
        second = cli("index", folder)
        assert (second.status, "another 'playlister index'" in second.err) == (1, True)
    finally:
        os.kill(worker, signal.SIGCONT)
        process.communicate()
    assert (process.returncode, saved(fresh)) == (0, SONGS)


def test_a_full_disk_is_one_line_and_the_next_run_carries_on(fresh, folder):
    import resource

    fresh.index(folder / "00.flac")
    limit = fresh.path.stat().st_size + 50_000
    process = start_index(
        folder, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    _, errors = process.communicate()
    assert (process.returncode, errors.count("\n"), "disk is full" in errors) == (1, 1, True)
    assert_sound_and_resumable(fresh, folder)
