"""A reverse proxy in front of the server."""

import base64
import traceback

import pytest
from subsonic_stand_in import RefusalError

from playlister import PlaylisterError

SEND = ("playlist", "rock 1", "-n", 4, "--subsonic", "Loud")
BASIC = {"USER": "gate", "PASSWORD": "pörtcullis: up"}
CREDENTIALS = base64.b64encode("gate:pörtcullis: up".encode()).decode()
HEADERS = {"HEADER": "X-Id: drawbridge\r\n", "HEADER_2": "X-Secret:Bearer m0at-key"}


@pytest.fixture
def set_proxy(monkeypatch):
    def run(settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"SUBSONIC_PROXY_{name}", value)

    return run


def wanting(wanted, status, **headers):
    def proxy(request):
        if is_refused := any(request.headers[name] != value for name, value in wanted.items()):
            request.send(status, b"<html>Sign in</html>", **headers)
        return is_refused

    return proxy


def test_basic_sign_in(cli, stand_in, set_proxy):
    challenge = {"WWW-Authenticate": 'Basic realm="home"'}
    stand_in.proxy = wanting({"Authorization": f"Basic {CREDENTIALS}"}, 401, **challenge)
    assert "proxy that asks for HTTP basic sign-in; set SUBSONIC_PROXY_USER" in cli(*SEND).err
    set_proxy(BASIC | {"PASSWORD": "a guess"})
    assert "proxy that refused the HTTP basic sign-in" in cli(*SEND).err
    set_proxy(BASIC | {"PASSWORD": BASIC["PASSWORD"] + "\r"})
    assert cli(*SEND).status == 0


def test_a_server_that_takes_the_proxys_sign_in_for_its_own(cli, library, supysonic, set_proxy):
    set_proxy(BASIC)
    assert "proxy does not pass its Authorization header on" in cli(*SEND).err


@pytest.mark.parametrize(
    ("status", "headers"),
    [
        (200, {}),
        (302, {"Location": "http://127.0.0.1:9/login?next=/rest/ping.view"}),
        (401, {}),
        (401, {"WWW-Authenticate": "Bearer"}),
        (403, {}),
        (405, {}),  # nginx, when the sign-in page is a file
        (511, {}),
    ],
)
def test_headers_of_its_own(cli, stand_in, set_proxy, status, headers):
    wanted = {"X-Id": "drawbridge", "X-Secret": "Bearer m0at-key"}
    stand_in.proxy = wanting(wanted, status, **headers)
    message = cli(*SEND).err
    assert ("proxy" in message, "SUBSONIC_PROXY_HEADER" in message) == (True, True)
    set_proxy(HEADERS)
    assert cli(*SEND).status == 0


@pytest.mark.parametrize("status", [200, 403, 413, 429, 502, 504, 530])
def test_a_proxy_that_answers_a_later_call_is_named(cli, stand_in, status):
    stand_in.faults["createPlaylist"] = lambda request: request.send(status, b"<html></html>")
    assert "proxy" in cli(*SEND).err


def test_its_secrets_are_in_no_message_or_log(library, stand_in, set_proxy, caplog):
    def quote(_):
        raise RefusalError(0, f"saw {CREDENTIALS} {BASIC['PASSWORD']} drawbridge m0at-key")

    caplog.set_level("DEBUG")
    set_proxy(BASIC | HEADERS)
    stand_in.faults["getPlaylists"] = quote
    with library.subsonic() as server, pytest.raises(PlaylisterError, match="saw") as caught:
        server.send("All", library.tracks())
    told = "".join(traceback.format_exception_only(caught.value)) + caplog.text
    assert [s for s in (CREDENTIALS, "rtcullis", "drawbridge", "m0at") if s in told] == []


def test_its_secrets_go_to_no_other_server(library, stand_in, set_proxy):
    seen = []
    set_proxy(BASIC | HEADERS)
    stand_in.proxy = lambda request: seen.extend(name.lower() for name in request.headers)
    with library.subsonic(stand_in.url, user="listener", password=stand_in.password) as server:
        server.playlist_names()
    assert {"user-agent", "authorization", "x-id"} & {*seen} == {"user-agent"}


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"HEADER": "m0at-key"}, "SUBSONIC_PROXY_HEADER is not a header"),
        ({"HEADER_2": "X-Key: m0at\x1b"}, "SUBSONIC_PROXY_HEADER_2 is not a header"),
        ({"HEADER": "X-Key: m0at-ké"}, "in ASCII"),
        ({"HEADER": "Content-Length: m0at"}, "cannot set Content-Length"),
        ({"PASSWORD": "m0at"}, "set both"),
        ({"USER": "gate:m0at", "PASSWORD": "m0at"}, "cannot hold a colon"),
        ({"USER": "gate", "PASSWORD": "m0at\udcff"}, "not UTF-8"),
        (BASIC | {"HEADER": "Authorization: m0at"}, "unset one or the other"),
    ],
)
def test_a_bad_setting_is_named_but_not_quoted(cli, stand_in, set_proxy, settings, advice):
    set_proxy(settings)
    message = cli(*SEND).err
    assert (advice in message, "m0at" in message, stand_in.calls) == (True, False, [])
