import json
from dataclasses import dataclass

import pytest

from playlister.cli.app import main


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's own library, config and MPD."""
    home = tmp_path_factory.mktemp("home")
    for name in ("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(home))
    for name in ("PLAYLISTER_DB", "PLAYLISTER_CONFIG", "MPD_HOST", "MPD_PORT"):
        monkeypatch.delenv(name, raising=False)
    return home


@pytest.fixture(scope="session", autouse=True)
def shared_font_cache(tmp_path_factory):
    """Otherwise matplotlib would list the system's fonts anew in each private home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MPLCONFIGDIR", str(tmp_path_factory.mktemp("matplotlib")))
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
