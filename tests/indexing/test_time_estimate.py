import pytest

from playlister.indexing import time_estimate
from playlister.indexing.indexer import Indexer
from playlister.store.files import FoundFile


@pytest.fixture
def large(tmp_path, monkeypatch):
    """Sparse files as large as 150 hours of MP3. The run ends before the first one is opened."""
    for number in range(150):
        with (tmp_path / f"{number}.mp3").open("wb") as file:
            file.truncate(100_000_000)
    monkeypatch.setattr(Indexer, "_inspections", lambda *_: [])
    return tmp_path


def test_a_long_first_scan_mentions_fast_before_it_starts(cli, fresh, large):
    (line,) = cli("index", large, "--jobs", 2).err.splitlines()
    assert "150 new files in full will take about 11 min" in line
    assert "--fast" in line
    assert cli("index", large, "--jobs", 2, "--fast").err == ""
    assert cli("index", large, "--jobs", 8).err == ""


def test_a_slow_machine_is_told_once_its_pace_shows(tmp_path, monkeypatch, caplog):
    now = 0
    monkeypatch.setattr(time_estimate.time, "monotonic", lambda: now)
    files = [FoundFile(1, b"", tmp_path / "a.mp3", (5_000_000, 0, 0))] * 104
    progress = time_estimate.suggesting_fast(lambda done, total: None, files, jobs=1)
    told = []
    for done in range(1, 7):
        now = 5 * done
        progress(done, len(files))
        told.append(len(caplog.messages))
    assert told == [0, 0, 0, 1, 1, 1]
    assert "about 8 min" in caplog.text
