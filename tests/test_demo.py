"""scripts/demo makes its analysis count, and never changes a library that is already there."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from audio_files import tune, write_audio

from playlister import Library


@pytest.fixture
def demo(tmp_path):
    """Runs the script in a checkout of its own, whose .venv is the one that runs the tests."""
    scripts = tmp_path / "check out" / "scripts"
    scripts.mkdir(parents=True)
    shutil.copy(Path(__file__).parent.parent / "scripts" / "demo", scripts)
    (scripts / "setup").symlink_to(shutil.which("true"))
    (scripts.parent / ".venv").symlink_to(sys.prefix)
    return lambda folder: subprocess.run([scripts / "demo", folder], capture_output=True, text=True)


@pytest.fixture
def folder(tmp_path):
    return write_audio(tmp_path / "my music" / "one.flac", tune(1, 3)).parent


def test_a_first_library_is_kept(demo, folder):
    done = demo(folder)
    assert done.returncode == 0, done.stderr
    with Library() as library:
        report = library.index(folder)
    assert (report.analysed, report.unchanged) == (0, 1)


def test_a_library_that_is_there_is_only_copied(demo, folder, library):
    before = library.path.read_bytes(), os.listdir(library.path.parent)
    done = demo(folder)
    assert done.returncode == 0, done.stderr
    assert (library.path.read_bytes(), os.listdir(library.path.parent)) == before

    offered, copy, original = shlex.split(done.stdout.splitlines()[-1])
    assert (offered, original) == ("cp", str(library.path))
    with Library(copy) as copied:
        assert set(copied.tracks()) == {*library.tracks(), *copied.tracks("one")}
        assert copied.info().tracks == 13


def test_a_library_that_is_restored_after_a_failed_demo_is_not_changed(demo, folder, styles):
    config = Path(os.environ["XDG_CONFIG_HOME"], "playlister", "config.json")
    config.parent.mkdir()
    config.write_text("broken")
    assert demo(folder).returncode == 1
    config.unlink()
    restored = Path(shutil.copy2(styles / "library.db", Library().path))  # with its earlier time
    assert demo(folder).returncode == 0
    assert restored.read_bytes() == (styles / "library.db").read_bytes()


def test_a_folder_without_music_leaves_no_library(demo, tmp_path):
    assert demo(tmp_path / "absent").returncode == 2
    (tmp_path / "empty").mkdir()
    assert "there is no music" in demo(tmp_path / "empty").stderr
    assert not Library().path.exists()
