"""A fault in the software is never held against the music."""

import os
import subprocess
import sys
import time

import pytest
from audio_files import tune, write_audio

from playlister.indexing import faults, indexer

# Runs first in each worker. The resampler is needed at any rate but 44,100 Hz.
NO_THREADS_ARGUMENT = """
import av
def refuse(*args, **kwargs):
    raise TypeError("unexpected keyword argument 'threads'")
av.AudioResampler = refuse
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Change what workers run as they start, as an upgrade would."""
    (tmp_path / "site").mkdir()
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def change(code):
        (tmp_path / "site" / "sitecustomize.py").write_text(code)
        monkeypatch.setattr(indexer, "software", lambda: f"with {code!r}")

    return change


def album(folder, count, rate):
    for number in range(count):
        write_audio(folder / f"{number:02}.wav", tune(number + rate % 97, 1.5), rate)
    return folder


def test_when_nearly_every_file_fails_it_stops_early_and_blames_none(cli, fresh, install, tmp_path):
    music = album(tmp_path / "music", 20, 48000)
    install(NO_THREADS_ARGUMENT)
    result = cli("index", music, "--jobs", 1)
    (line,) = result.err.splitlines()
    assert result.status == 1
    assert "8 of 8 files failed in the same way (TypeError: unexpected keyword" in line
    assert "reinstall" in line
    assert fresh.info().skipped == []


def test_one_odd_album_is_skipped_until_the_software_changes(fresh, install, tmp_path):
    album(tmp_path / "music" / "a", 9, 48000)
    album(tmp_path / "music" / "b", 9, 44100)
    install(NO_THREADS_ARGUMENT)
    report = fresh.index(tmp_path / "music", jobs=1)
    assert (report.analysed, len(report.skipped)) == (9, 9)
    assert (fresh.index().skipped, len(fresh.info().skipped)) == ([], 9)
    install(NO_THREADS_ARGUMENT + "# an upgrade that does not help")
    assert len(fresh.index(jobs=1).skipped) == 9
    install("")
    assert (fresh.index(jobs=1).analysed, fresh.info().skipped) == (9, [])


def test_known_tracks_outlive_a_crashing_decoder(fresh, install, tmp_path):
    fresh.index(album(tmp_path / "music", 1, 48000))
    install("import av, os; av.open = lambda *args, **kwargs: os._exit(139)")
    report = fresh.index(recheck=True)
    assert ([note.reason for note in report.skipped], report.tracks) == (["the decoder crashed"], 1)


def test_a_decoder_that_does_not_load_is_one_line(cli, fresh, install, tmp_path):
    install("import sys; sys.modules['av'] = None")
    result = cli("index", album(tmp_path / "music", 1, 48000))
    (line,) = result.err.splitlines()
    assert (result.status, "do not load (ModuleNotFoundError" in line) == (1, True)


def test_a_reinstall_counts_as_a_change_of_software(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(faults, "_READERS", ["some_decoder"])
    (tmp_path / "some_decoder.py").touch()
    before = faults.software()
    assert faults.software() == before
    os.utime(tmp_path / "some_decoder.py", (0, 0))
    assert faults.software() != before


def test_a_hung_worker_reads_nothing_from_stdin_and_ends_with_its_parent():
    """On Windows, a thread that waits on stdin would deadlock the import of scipy."""
    hang = (
        "import pickle, sys, time, types; from playlister.indexing import worker;"
        "report = lambda *_: (print('working', file=sys.stderr, flush=True), time.sleep(600));"
        "sys.modules['playlister.indexing.run_task'] = types.SimpleNamespace(perform=report);"
        "worker.main()"
    )
    read_end, write_end = os.pipe()
    pipes = {"stdin": read_end, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hang], **pipes) as worker:
        try:
            os.write(write_end, b"N.")  # None, pickled
            assert worker.stderr.readline().strip() == b"working"
            os.write(write_end, b"unread")
            os.close(write_end)
            time.sleep(0.1)
            assert os.read(read_end, 99) == b"unread"
            worker.stdout.close()
            assert worker.wait(60) == 0
        finally:
            worker.kill()
            os.close(read_end)
