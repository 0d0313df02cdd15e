"""The page behind a real nginx on loopback, set up as the guide says."""

import re
import shutil
import socket
import subprocess
from pathlib import Path

import pytest
from browser_steps import expect, pause, press, titles, until

NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
GUIDE = Path(__file__).parents[2] / "docs" / "guides" / "browser.md"
TOKEN = "a-token-of-some-length"
CONFIG = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {{}}
http {{
    access_log off;
    client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;
    uwsgi_temp_path .; scgi_temp_path .;
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""

pytestmark = pytest.mark.skipif(not NGINX, reason="needs an 'nginx' program: apt install it")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(params=[("127.0.0.1", "/"), ("music.example", "/playlister/")], ids=["root", "sub"])
def proxied(request, blank, serve, db, tmp_path, monkeypatch):
    """The page's address through nginx, whose `Host` lacks the port that the browser uses."""
    host, path = request.param
    monkeypatch.setenv("PLAYLISTER_TOKEN", TOKEN)
    (location,) = re.findall(r"(?s)```nginx\n(.*?)```", GUIDE.read_text("utf-8"))
    location = location.replace("/playlister/", path)
    location = location.replace("http://127.0.0.1:8440/", serve(db).partition("?")[0])
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (tmp_path / "nginx.conf").write_text(CONFIG.format(port=port, location=location))
    with subprocess.Popen([NGINX, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
        try:
            until(blank, lambda: is_listening(port))
            yield f"http://{host}:{port}{path}", path
        finally:
            nginx.kill()


def test_the_page_plays_records_and_downloads_500_tracks(blank, slowly, proxied, api):
    url, path = proxied
    blank.goto(f"{url}?token={TOKEN}#/search?q=rock")
    (cookie,) = blank.context.cookies()
    assert cookie["path"] == (path.rstrip("/") or "/")
    press(blank, "Play rock 3")
    pause(blank)
    until(blank, lambda: api.titles("plays") == ["rock 3"])

    blank.evaluate(  # the library is small, so one track stands for 500
        """() => {
          const key = Object.keys(localStorage).find((name) => name.endsWith(".queue"));
          const entries = Array(500).fill(JSON.parse(localStorage[key]).entries.at(-1));
          localStorage[key] = JSON.stringify({ entries, place: 0 });
        }"""
    )
    blank.keyboard.press("q")
    blank.reload()
    expect(titles(blank)).to_have_count(101)
    press(blank, "Save")
    with blank.expect_download() as download:
        blank.get_by_text("Download M3U8").click()
    assert Path(download.value.path()).read_text().count("rock3.flac") == 500
