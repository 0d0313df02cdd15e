"""Who is let in. These requests are made in the process, so no other host is listened on."""

import pytest

from playlister.errors import UsageError
from playlister.web.app import create_app
from playlister.web.guards import token_for
from playlister.web.server import page_url

TOKEN = "a-token-of-some-length"
STATUS = "/api/v1/status"


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:8440", 200),
        ("127.0.0.1:8440", 200),
        ("[::1]:8440", 200),
        ("LOCALHOST", 200),
        ("music.example:8440", 403),
        ("localhost.music.example", 403),
        ("127.0.0.1.music.example", 403),
        ("192.0.2.1:8440", 403),
    ],
)
def test_only_loopback_names_are_answered(client, host, status):
    for path in ("/", "/page/main.js", STATUS):
        assert client.get(path, headers={"Host": host}).status_code == status


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://music.example"},
        {"Origin": "http://localhost:3000"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_site_may_only_link_to_the_page(client, api, headers):
    judgement = {"seed": api.id("rock 1"), "track": api.id("rock 2"), "like": False}
    assert client.post("/api/v1/feedback", json=judgement, headers=headers).status_code == 403
    assert client.get(STATUS, headers=headers).status_code == 403
    assert client.get("/", headers=headers).status_code == 200
    assert api.get("feedback")["judgements"] == []
    own = {"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}
    assert client.post("/api/v1/feedback", json=judgement, headers=own).status_code == 200


SAME, PAGE = {"Sec-Fetch-Site": "same-origin"}, {"X-Playlister-Page": "1"}


@pytest.mark.parametrize(
    ("host", "origin", "headers", "script", "call"),
    [
        ("music.example", "https://music.example:8443", SAME, 200, 200),
        ("music.example:443", "https://music.example", SAME, 200, 200),
        ("127.0.0.1:8440", "https://music.example", SAME, 403, 403),
        ("music.example:8440", "http://music.example:3000", SAME, 403, 403),
        ("music.example", "http://music.example:8080", PAGE, 200, 200),
        ("music.example", "http://music.example:8080", {}, 200, 403),
        ("music.example:443", "https://music.example", PAGE, 200, 200),
        ("music.example:8440", "http://music.example:3000", PAGE, 403, 403),
        ("music.example", "https://music.example:8443", {"Sec-Fetch-Site": "same-site"}, 403, 403),
        ("music.example", "https://other.example", SAME | PAGE, 403, 403),
        ("127.0.0.1:8440", "http://other.example", PAGE, 403, 403),
        ("127.0.0.1:8440", "null", SAME, 403, 403),
    ],
)
def test_a_proxy_may_lose_the_port_but_not_the_name(service, host, origin, headers, script, call):
    client = create_app(service, TOKEN).test_client()
    headers = headers | {"Host": host, "Origin": origin, "Authorization": f"Bearer {TOKEN}"}
    assert client.get("/page/main.js", headers=headers).status_code == script
    assert client.get(STATUS, headers=headers).status_code == call


@pytest.mark.parametrize(
    "headers", [SAME | {"Origin": "http://music.example"}, PAGE | {"Origin": "http://localhost:3"}]
)
def test_without_a_token_no_proxy_lets_another_name_in(client, headers):
    for path in ("/page/main.js", STATUS):
        assert client.get(path, headers=headers).status_code == 403


@pytest.mark.parametrize(
    ("body", "media_type", "status"),
    [
        ("{}", "text/plain", 415),
        ("like=1", "application/x-www-form-urlencoded", 415),
        ("{", "application/json", 400),
        ("[]", "application/json", 400),
        ("[" * 50_000, "application/json", 400),
        ('{"seed": {"a": 1}}', "application/json", 400),
        ('{"seed": "\\ud800"}', "application/json", 404),
        (" " * 70_000 + "{}", "application/json", 413),
    ],
    ids=range(8),
)
def test_a_write_must_be_a_small_json_object(client, body, media_type, status):
    response = client.post("/api/v1/feedback", data=body, content_type=media_type)
    assert (response.status_code, list(response.json)) == (status, ["error"])


def test_any_host_but_loopback_gets_a_new_token(monkeypatch):
    assert [token_for(host) for host in ("127.0.0.1", "::1", "localhost")] == [None] * 3
    tokens = {token_for(host) for host in ("0.0.0.0", "::", "192.0.2.1", "music.example", "")}
    assert [len(token) for token in tokens] == [24] * 5
    assert page_url("2001:db8::1", 80, TOKEN) == f"http://[2001:db8::1]:80/?token={TOKEN}"

    monkeypatch.setenv("PLAYLISTER_TOKEN", TOKEN)
    assert token_for("127.0.0.1") == token_for("0.0.0.0") == TOKEN
    monkeypatch.setenv("PLAYLISTER_TOKEN", "short")
    with pytest.raises(UsageError, match="16 to 200"):
        token_for("0.0.0.0")


def test_with_a_token_every_route_needs_it(service):
    app = create_app(service, TOKEN)
    for rule in app.url_map.iter_rules():
        _, path = rule.build(
            {name: "album" if name == "kind" else "m3u" for name in rule.arguments}
        )
        method = "POST" if "POST" in rule.methods else "GET"
        for headers in ({}, {"Authorization": f"Bearer {TOKEN}é"}, {"Cookie": "playlister-80="}):
            assert app.test_client().open(path, method=method, headers=headers).status_code == 401


def test_the_token_comes_as_a_bearer_or_once_in_the_address(service):
    client, base = create_app(service, TOKEN).test_client(), "http://music.example:8440"
    bearer = {"Authorization": f"Bearer {TOKEN}"}
    assert client.get(base + STATUS, headers=bearer).status_code == 200
    assert client.get(f"{base}/?token=wrong").status_code == 401
    welcome = client.get(f"{base}/?token={TOKEN}")
    assert welcome.location == "./"
    assert welcome.headers["Set-Cookie"].endswith("Max-Age=31536000; HttpOnly; SameSite=Lax")
    assert client.get(base + STATUS).status_code == 200
    over_tls = client.get(f"{base}/?token={TOKEN}", headers={"X-Forwarded-Proto": "https"})
    assert "; Secure" in over_tls.headers["Set-Cookie"]


@pytest.mark.parametrize("path", ["/", STATUS, "/nothing"])
def test_every_answer_carries_the_policy(client, path):
    headers = client.get(path).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_a_path_never_names_a_track(client, api, music):
    path = str(music / "rock" / "rock1.flac")
    for route in (f"/api/v1/tracks/{path}/audio", "/api/v1/tracks/1/audio", "/page/../app.py"):
        assert client.get(route, follow_redirects=True).status_code == 404
    for seed in (path, "rock 1"):
        assert "not in the library" in api.get("playlist", 404, seed=seed)["error"]
