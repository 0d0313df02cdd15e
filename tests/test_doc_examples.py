"""The examples in the docs print what the docs show. `scripts/refresh-examples` mends them."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from doc_examples import has_examples, needs_of, says_the_same, with_true_output
from mpd_server import MpdServer
from subsonic_servers import Supysonic

from playlister import Library
from scripts.benchmarks import demo_music

ROOT = Path(__file__).parent.parent
PAGES = [
    str(page.relative_to(ROOT))
    for page in sorted([ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])
    if has_examples(page.read_text("utf-8"))
]
LIBRARY = Path(".local/share/playlister/library.db")


@pytest.fixture(scope="module")
def indexed_home(tmp_path_factory):
    """The path of a home folder with the demo's music indexed, and a copy to restore it from."""
    # Its path is as long as the one that the docs show, so that tables wrap as they show.
    with tempfile.TemporaryDirectory(prefix="h", dir="/tmp") as folder:
        home = Path(folder).resolve()
        demo_music.main(home / "Music")
        with Library(home / LIBRARY) as library:
            library.index(home / "Music", jobs=1)
        yield home, shutil.copytree(home, tmp_path_factory.mktemp("examples") / "home")


@pytest.fixture
def home(indexed_home, monkeypatch):
    home, untouched = indexed_home
    shutil.rmtree(home)
    shutil.copytree(untouched, home)
    monkeypatch.chdir(home)
    for name, value in {
        "HOME": home,
        "XDG_DATA_HOME": home / ".local/share",
        "XDG_CONFIG_HOME": home / ".config",
        "PATH": os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]]),
        "TERM": "dumb",  # no colours
        "COLUMNS": 80,
        "LC_ALL": "C.UTF-8",
    }.items():
        monkeypatch.setenv(name, str(value))
    return home


@pytest.fixture
def with_mpd(home, tmp_path, monkeypatch):
    if not (shutil.which("mpd") and shutil.which("mpc")):
        pytest.skip("the mpd and mpc programs are not both installed")
    with MpdServer(tmp_path, home / "Music") as server:
        server.use(monkeypatch)
        yield


@pytest.fixture
def with_subsonic(home, tmp_path, monkeypatch):
    with Supysonic(tmp_path, home / "Music") as server:
        for name, value in server.environment.items():
            monkeypatch.setenv(name, value)
        yield


@pytest.mark.parametrize("name", PAGES)
def test_a_page_shows_what_its_examples_print(name, home, request):
    shown = (ROOT / name).read_text("utf-8")
    for need in needs_of(shown):
        request.getfixturevalue(f"with_{need}")
    true = with_true_output(shown, home)
    if os.environ.get("REFRESH_EXAMPLES"):
        (ROOT / name).write_text(true, "utf-8")
    else:
        assert shown == true, "run scripts/refresh-examples, and read what it changed"


def test_output_that_is_no_longer_true_is_replaced(home):
    def page(*lines):
        return "\n".join(["<!-- run: touch a b c -->", "```console", *lines, "```", ""])

    counting, listing = '$ playlister tracks "rock study" | wc -l', "$ ls ? ~/c"
    stale = page(counting, "4", listing, "z", "...")
    assert with_true_output(stale, home) == page(counting, "3", listing, "/home/listener/c", "...")


def test_an_example_that_begins_to_fail_is_not_refreshed(home):
    with pytest.raises(AssertionError, match="not a command"):
        with_true_output("```console\n$ playlister frobnicate\n```\n", home)


@pytest.mark.parametrize(
    ("shown", "printed", "is_same"),
    [
        ("Rock  9%\n───", "Rock 10%\n────", True),
        ("0.512 at 124, in 3.7 s", "0.513 at 125, in 12.0 s", True),
        ("Rock 41%", "Rock 43%", False),
        ("0.512", "0.515", False),
        ("1985", "1986", False),
        ("12 tracks", "11 tracks", False),
        ("Rock study 1", "Rock study 2", False),
        ("Rock 41%", "Rock 41% 41%", False),
    ],
)
def test_only_rounding_and_spacing_are_forgiven(shown, printed, is_same):
    assert says_the_same(shown, printed) == is_same
