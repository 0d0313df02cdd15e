import json
import os
import shutil
import signal
from dataclasses import dataclass

import pytest
from audio_files import write_audio
from inline_pool import InlinePool
from subsonic_servers import Gonic, Navidrome, Supysonic
from subsonic_stand_in import StandIn
from threadpoolctl import threadpool_limits

from playlister import Library
from playlister.cli.app import main
from scripts.benchmarks.demo_music import STYLES, compose


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's own library, config and MPD."""
    home = tmp_path_factory.mktemp("home")
    for name in ("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(home))
    for name in ("PLAYLISTER_DB", "PLAYLISTER_CONFIG", "MPD_PORT", "MPD_TIMEOUT"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("MPD_HOST", "/nonexistent/mpd")  # unset, it would be searched for
    for name in [name for name in os.environ if name.startswith("SUBSONIC_")]:
        monkeypatch.delenv(name)
    return home


@pytest.fixture(scope="session", autouse=True)
def shared_font_cache(tmp_path_factory):
    """Otherwise matplotlib would list the system's fonts anew in each private home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MPLCONFIGDIR", str(tmp_path_factory.mktemp("matplotlib")))
        yield


@pytest.fixture(scope="session", autouse=True)
def interruptible_children():
    """A shell's background job ignores SIGINT, and so would its children. They lose a handler."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """Each core runs tests already, and idle BLAS threads spin."""
    with threadpool_limits(1):
        yield


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return self.out.splitlines()

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsysbinary):
    """Run the command line in this process, with its output in a pipe."""

    def run(*arguments):
        capsysbinary.readouterr()
        with pytest.raises(SystemExit) as exit_info:
            main([str(argument) for argument in arguments])
        out, err = (text.decode("utf-8", "surrogateescape") for text in capsysbinary.readouterr())
        return Result(exit_info.value.code or 0, out, err)

    return run


@pytest.fixture(scope="session")
def styles(tmp_path_factory):
    """An indexed folder of twelve pieces in four styles. Tests must not change it."""
    folder = tmp_path_factory.mktemp("styles")
    for decade, style in enumerate(STYLES):
        for number in (1, 2, 3):
            write_audio(
                folder / "music" / style / f"{style}{number}.flac",
                compose(style, number, 8 + 2 * number),
                artist=f"The {style} band",
                title=f"{style} {number}",
                album=f"{style} album",
                genre=style,
                date=str(1970 + 10 * decade + number),
            )
    with Library(folder / "library.db") as library:
        library.index(folder / "music", jobs=1)
    return folder


@pytest.fixture
def music(styles):
    return styles / "music"


@pytest.fixture
def library(styles, tmp_path, monkeypatch):
    """A private copy of that library, which the command line uses too."""
    path = shutil.copy(styles / "library.db", tmp_path / "styles.db")
    monkeypatch.setenv("PLAYLISTER_DB", str(path))
    with Library() as opened:
        yield opened


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """A library that does not exist yet, which the command line uses too."""
    monkeypatch.setenv("PLAYLISTER_DB", str(tmp_path / "data" / "fresh.db"))
    with Library() as opened:
        yield opened


@pytest.fixture
def no_workers(monkeypatch):
    """`index` does its work in this process."""
    monkeypatch.setattr("playlister.indexing.indexer.Pool", InlinePool)


@pytest.fixture(scope="session")
def running_supysonic(styles, tmp_path_factory):
    with Supysonic(tmp_path_factory.mktemp("supysonic"), styles / "music") as server:
        yield server


@pytest.fixture
def supysonic(running_supysonic, monkeypatch):
    """A real server that has the twelve pieces and nothing else, and that the commands use."""
    running_supysonic.reset()
    for name, value in running_supysonic.environment.items():
        monkeypatch.setenv(name, value)
    return running_supysonic


@pytest.fixture(scope="session", params=[Supysonic, Navidrome, Gonic])
def server_kind(request):
    """Each real Subsonic server's class. The test is skipped if it is not installed."""
    if request.param is not Supysonic:
        request.param.program()
    return request.param


@pytest.fixture(scope="session")
def running_server(server_kind, styles, tmp_path_factory, request):
    if server_kind is Supysonic:
        yield request.getfixturevalue("running_supysonic")
        return
    with server_kind(tmp_path_factory.mktemp("server"), styles / "music") as server:
        yield server


@pytest.fixture
def real_server(running_server, monkeypatch):
    """Like `supysonic`, for each kind of server in turn."""
    running_server.reset()
    for name, value in running_server.environment.items():
        monkeypatch.setenv(name, value)
    return running_server


@pytest.fixture
def stand_in(library, monkeypatch):
    """A stand-in for a server that has the twelve pieces, and that the commands use."""
    with StandIn() as server:
        server.stock(library.tracks())
        for name, value in server.environment.items():
            monkeypatch.setenv(name, value)
        yield server
