"""Against the stand-in: what no server that the tests can install does."""

import ssl
import sys
import threading
import time
import traceback
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta

import pytest
import trustme
from subsonic_stand_in import RefusalError, StandIn

import playlister.library
from playlister import PlaylisterError
from playlister.players.subsonic import client
from playlister.players.subsonic.account import Account
from playlister.players.subsonic.client import Client
from playlister.players.subsonic.songs import Song

SEND = ("playlist", "rock 1", "-n", 4, "--subsonic", "Loud")


@pytest.fixture
def connected(stand_in):
    with closing(Client(Account.find())) as opened:
        yield opened


def sent(stand_in, name):
    return [form[name][0] for _, form in stand_in.calls if name in form]


def failure(result):
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1), result.err
    return result.err


def test_invented_paths_match_and_a_token_signs_in(cli, stand_in):
    titles = [track["title"] for track in cli(*SEND, "--json").json]
    assert stand_in.held() == [titles]
    assert sent(stand_in, "p") == []
    assert len(set(sent(stand_in, "s"))) == len(stand_in.calls)


def test_plain_sign_in_is_only_for_a_server_that_refuses_tokens(cli, stand_in, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("SUBSONIC_PASSWORD", "a guess")
        assert "check SUBSONIC_USER and SUBSONIC_PASSWORD" in failure(cli(*SEND))
        assert sent(stand_in, "p") == []
    stand_in.accepts = {"plain"}
    assert cli(*SEND).status == 0
    stand_in.accepts = {"key"}
    assert "set SUBSONIC_API_KEY" in failure(cli(*SEND))


def test_an_api_key_needs_no_user_and_still_knows_its_own_playlists(cli, stand_in, monkeypatch):
    stand_in.accepts = {"key"}
    stand_in.playlists["0"] = {"id": "0", "name": "Loud", "owner": "neighbour", "entry": []}
    monkeypatch.delenv("SUBSONIC_USER")
    monkeypatch.setenv("SUBSONIC_API_KEY", stand_in.api_key)
    assert [cli(*SEND).status, cli(*SEND).status] == [0, 0]
    assert list(map(len, stand_in.held())) == [0, 4]
    monkeypatch.setenv("SUBSONIC_API_KEY", "revoked")
    assert "check SUBSONIC_API_KEY" in failure(cli(*SEND))


def test_a_server_that_quotes_the_request_gives_no_secret_away(stand_in, connected):
    def quote(request):
        raise RefusalError(0, f"\x1b[31mbad\n{request.body[-70:]} for {stand_in.password}")

    stand_in.accepts, stand_in.faults["getPlaylists"] = {"plain"}, quote
    with pytest.raises(PlaylisterError, match=r"refused getPlaylists .*bad .*\*\*\*") as caught:
        connected.call("getPlaylists")
    told = "".join(traceback.format_exception(caught.value)) + repr(connected.account)
    assert [s for s in ("sesame", b"sesame".hex(), "\x1b") if s in told] == []


def test_the_environments_password_goes_to_no_other_server(library, stand_in):
    with pytest.raises(PlaylisterError, match="no Subsonic server is set up"):
        library.subsonic(stand_in.url, user="listener")


@pytest.mark.parametrize("ending", ["/", "/rest", "/rest/", "/app/#/album", "\r"])
def test_an_address_as_people_paste_it(cli, stand_in, monkeypatch, ending):
    monkeypatch.setenv("SUBSONIC_URL", stand_in.url + ending)
    assert cli(*SEND).status == 0


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("URL", "", "set SUBSONIC_URL"),
        ("URL", "localhost:4533", "write it like"),
        ("URL", "http://127.0.0.1:port", "write it like"),
        ("URL", "http://listener:sesame@127.0.0.1", "address alone"),
        ("URL", "http://127.0.0.1/rest/ping?p=sesame", "address alone"),
        ("PASSWORD", "", "set SUBSONIC_PASSWORD"),
        ("PASSWORD", "sesame\udcff", "not UTF-8"),
    ],
)
def test_a_bad_setting_is_one_line(cli, stand_in, monkeypatch, name, value, advice):
    monkeypatch.setenv(f"SUBSONIC_{name}", value)
    line = failure(cli(*SEND))
    assert (advice in line, "sesame" in line, stand_in.calls) == (True, False, [])


def test_the_extra_is_named_when_it_is_absent(cli, stand_in, monkeypatch):
    monkeypatch.setitem(sys.modules, "httpx", None)
    for name in ("playlister.library.subsonic", "playlister.players.subsonic.client"):
        monkeypatch.delitem(sys.modules, name, raising=False)
    monkeypatch.delitem(vars(playlister.library), "SubsonicServer", raising=False)
    assert "pip install httpx" in failure(cli(*SEND))


def test_certificates_are_checked(tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with StandIn(tls) as stand_in:
        account = Account(stand_in.url, "listener", stand_in.password)
        with closing(Client(account)) as wary, pytest.raises(PlaylisterError, match="SSL_CERT_F"):
            wary.call("ping")
        assert stand_in.calls == []
        authority.cert_pem.write_to_path(tmp_path / "own.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "own.pem"))
        with closing(Client(account)) as trusting:
            assert trusting.call("ping")["status"] == "ok"


def trickle(request):
    request.send(200)
    with suppress(OSError):
        for _ in range(100):
            request.wfile.write(b" ")
            time.sleep(0.05)


@pytest.mark.parametrize(
    ("method", "fault", "advice"),
    [
        ("ping", lambda r: r.send(200, b"<html>a router</html>"), "does not answer as a Subsonic"),
        ("ping", lambda r: r.send(404, b"[]"), "comes before /rest"),
        ("ping", lambda r: r.send(401), "check SUBSONIC_USER"),
        ("ping", lambda r: r.send(307, Location="/new/rest/ping"), "/new; if that is your server"),
        ("search3", lambda r: r.send(502), "failed at search3 (HTTP 502)"),
        ("search3", lambda r: r.send(200, b" " * 200_000), "endless reply"),
        ("search3", lambda r: None, "cannot be reached"),
        ("search3", lambda r: threading.Event().wait(5), "did not answer search3 in"),
        ("search3", trickle, "did not answer search3 in"),
        ("createPlaylist", lambda r: r.send(500), "failed at createPlaylist"),
    ],
)
def test_a_fault_is_one_line_and_changes_nothing(
    cli, stand_in, tmp_path, monkeypatch, method, fault, advice
):
    monkeypatch.setattr(client, "_MAX_REPLY_BYTES", 100_000)
    if "answer search3" in advice:
        monkeypatch.setattr(client, "TIME_LIMIT_SECONDS", 1)
    stand_in.playlists["0"] = {"id": "0", "name": "Loud", "entry": [stand_in.song("piano 1")]}
    stand_in.faults[method] = fault
    assert advice in failure(cli(*SEND, "-o", tmp_path / "loud.m3u"))
    assert (stand_in.held(), (tmp_path / "loud.m3u").exists()) == ([["piano 1"]], False)


def test_songs_are_read_however_they_are_typed():
    entry = {"id": 7, "title": 1979, "size": "-1", "duration": "61.5", "track": None, "album": []}
    assert Song.read(entry | {"played": "soon"}) == Song("7", title="1979", duration=61)
    assert (
        Song.read({"id": 7, "played": "1970-01-02T01:00:00.000000000+01:00"}).last_played == 86400
    )


def test_daily_mixes_go_by_plays_and_stay_the_same_while_they_are_played(cli, stand_in):
    def play(title, days_ago):
        moment = datetime.now(UTC) - timedelta(days=days_ago)
        stand_in.song(title).update(playCount=9, played=moment.isoformat())

    play("piano 1", 30)
    play("piano 2", 1)
    morning = cli("mixes", "--daily", "-n", 6, "--json").json
    familiar, new = ([track["title"] for track in mix["tracks"]] for mix in morning)
    assert ("piano 1" in familiar, "piano 3" in new, "piano 2" in familiar + new) == (1, 1, 0)

    for title in familiar:
        play(title, 0)
    assert cli("mixes", "--daily", "-n", 6, "--json").json == morning
    remade = cli("mixes", "--daily", "-n", 6, "--remake", "--json").json
    assert {track["title"] for mix in remade for track in mix["tracks"]}.isdisjoint(familiar)


def test_a_server_that_is_down_stops_only_the_mixes_that_are_for_it(cli, stand_in, tmp_path):
    stand_in.faults["ping"] = lambda request: request.send(503)
    assert "HTTP 503" in failure(cli("mixes", "--daily", "--subsonic"))
    result = cli("mixes", "--daily", "-o", tmp_path / "mixes")
    assert (result.status, "made without the server's stars" in result.err) == (0, True)


def test_a_mix_that_the_server_lacks_does_not_hold_up_the_rest(cli, stand_in):
    stand_in.songs = [song for song in stand_in.songs if "rock" not in song["id"]]
    result = cli("mixes", "--count", 4, "--subsonic")
    assert (result.status, len(stand_in.playlists)) == (0, 3)
    assert "The rock band was not sent" in result.err
    assert sent(stand_in, "songOffset").count("0") == 1


def test_a_server_that_takes_its_key_as_a_password_says_so_and_then_works(
    cli, stand_in, monkeypatch
):
    stand_in.accepts = {"key as password"}
    assert "set SUBSONIC_API_KEY" in failure(cli(*SEND))
    monkeypatch.setenv("SUBSONIC_API_KEY", stand_in.api_key)
    assert cli(*SEND).status == 0


def test_a_wrong_password_is_tried_once(cli, stand_in, monkeypatch):
    monkeypatch.setenv("SUBSONIC_PASSWORD", "a guess")
    failure(cli(*SEND))
    assert [method for method, _ in stand_in.calls] == ["ping"]


@pytest.mark.parametrize("secret", ["password", "api_key"])
def test_a_sign_in_that_stops_working_is_not_taken_for_an_unknown_song(library, stand_in, secret):
    stand_in.accepts.add("key")
    given = {secret: getattr(stand_in, secret)}
    with library.subsonic(stand_in.url, user="listener", **given) as server:
        assert server.track("rock 1").title == "rock 1"
        setattr(stand_in, secret, "changed since")
        with pytest.raises(PlaylisterError, match=f"check .*SUBSONIC_{secret.upper()}"):
            server.track("rock 1")
