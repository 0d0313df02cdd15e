import re
import shutil
import threading
from contextlib import ExitStack, closing
from functools import partial

import numpy as np
import pytest
from audio_files import sine, tune, write_audio
from PIL import Image

from playlister import Library
from playlister.web.app import create_app
from playlister.web.server import Server
from playlister.web.service import Service

HOSTILE = "<img src=x onerror=\"document.title='run'\"></a><script>alert(1)</script>"
OWN_URL = re.compile(r"(blob:)?http://(127\.0\.0\.1|music\.example):")
SHEET = """FILE "album.flac" WAVE
TRACK 01 AUDIO
TITLE "Low part"
INDEX 01 00:00:00
TRACK 02 AUDIO
TITLE "High part"
INDEX 01 00:04:00
"""


@pytest.fixture
def hostile():
    return HOSTILE


@pytest.fixture(autouse=True)
def no_players(tmp_path, monkeypatch):
    """Otherwise the server would look for an MPD in the usual places."""
    monkeypatch.setenv("MPD_HOST", str(tmp_path / "no-mpd"))
    monkeypatch.delenv("PLAYLISTER_TOKEN", raising=False)


@pytest.fixture(scope="session")
def oddities(styles, tmp_path_factory):
    """The library of styles, with a CUE album, a format that browsers lack and a hostile tag."""
    folder = tmp_path_factory.mktemp("oddities")
    music = folder / "music"
    write_audio(music / "cue" / "album.flac", np.concatenate([sine(220, 4), sine(880, 3)]))
    (music / "cue" / "album.cue").write_text(SHEET)
    write_audio(music / "old" / "Windows song.wma", tune(1, 20))
    Image.new("RGB", (50, 50), "red").save(music / "old" / "cover.png")
    write_audio(music / "tag.flac", tune(2, 2), title=HOSTILE, artist=HOSTILE, genre=HOSTILE)
    with Library(shutil.copy(styles / "library.db", folder / "library.db")) as library:
        library.index(music, jobs=1)
    return folder


@pytest.fixture
def db(oddities, tmp_path):
    """A private copy of that library's file."""
    return shutil.copy(oddities / "library.db", tmp_path / "web.db")


@pytest.fixture
def service(db):
    with closing(Service(partial(Library, db))) as made:
        yield made


@pytest.fixture
def client(service):
    return create_app(service, None).test_client()


class Api:
    def __init__(self, client):
        self._client = client

    def get(self, route, status=200, **values):
        return self._json(self._client.get(f"/api/v1/{route}", query_string=values), status)

    def post(self, route, status=200, **values):
        return self._json(self._client.post(f"/api/v1/{route}", json=values), status)

    def titles(self, route, **values):
        return [track["title"] for track in self.get(route, **values)["tracks"]]

    def id(self, words):
        return self.get("tracks", q=words)["tracks"][0]["id"]

    def _json(self, response, status):
        assert response.status_code == status, response.text
        return response.json


@pytest.fixture
def api(client):
    return Api(client)


@pytest.fixture
def serve():
    """Start a real server on a free port of loopback, and return its address."""
    with ExitStack() as stack:

        def start(path, **options):
            server = stack.enter_context(Server(path, host="127.0.0.1", port=0, **options))
            thread = threading.Thread(target=server.run)
            thread.start()
            stack.callback(thread.join)
            stack.callback(server.stop)
            return server.url

        yield start


@pytest.fixture(scope="module")
def browser():
    from browser_steps import CHROMIUM, OFFLINE, PATIENCE, expect, playwright

    if not CHROMIUM:
        pytest.skip("needs a 'chromium' program: apt install it")
    expect.set_options(timeout=PATIENCE)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@pytest.fixture
def blank(browser, serve):
    """A tab that fails the test on any script error, breach of the policy or foreign request."""
    from browser_steps import PATIENCE, SPY

    tab, troubles = browser.new_page(viewport={"width": 1200, "height": 800}), []
    tab.set_default_timeout(PATIENCE)
    tab.add_init_script(SPY)
    tab.on("pageerror", troubles.append)
    tab.on("dialog", troubles.append)
    tab.on("console", lambda line: "Policy" in line.text and troubles.append(line.text))
    tab.on("request", lambda request: OWN_URL.match(request.url) or troubles.append(request.url))
    yield tab
    tab.close()
    assert troubles == []


@pytest.fixture
def slowly(blank):
    """Tracks play at a tenth of their speed, so that none ends while a busy machine lags."""
    blank.add_init_script("window.rate = 0.1")


@pytest.fixture
def visit(blank, serve, db):
    url = serve(db)

    def go(address):
        blank.goto(f"{url}#/{address}")
        return blank

    return go
