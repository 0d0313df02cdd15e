import io
import threading
import wave
from dataclasses import replace
from urllib.request import urlopen

import numpy as np
import pytest
from PIL import Image

from playlister.audio.converting import ConvertedTrack
from playlister.web.browser import Browser
from playlister.web.limits import MAX_STREAMS
from playlister.web.routes import media


@pytest.fixture
def fetch(client, api):
    def get(words, part="audio", **headers):
        return client.get(f"/api/v1/tracks/{api.id(words)}/{part}", headers=headers, buffered=True)

    return get


def test_a_native_file_is_sent_as_it_is_and_in_ranges(fetch, music):
    data = (music / "rock" / "rock1.flac").read_bytes()
    whole, part = fetch("rock 1"), fetch("rock 1", Range="bytes=1000-1999")
    assert (whole.mimetype, whole.data) == ("audio/flac", data)
    assert (part.status_code, part.data) == (206, data[1000:2000])
    assert fetch("rock 1", "audio?convert=true").mimetype == "audio/wav"


@pytest.mark.parametrize(("title", "hz", "seconds"), [("Low part", 220, 4), ("High part", 880, 3)])
def test_a_cue_track_is_its_own_span(fetch, title, hz, seconds):
    with wave.open(io.BytesIO(fetch(title).data)) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
        assert len(samples) / file.getframerate() == pytest.approx(seconds, abs=0.01)
    power = np.abs(np.fft.rfft(samples)) ** 2
    assert power[hz * seconds] > 0.99 * power.sum()


def test_a_converted_track_can_be_asked_for_in_ranges(fetch):
    whole, part = fetch("High part").data, fetch("High part", Range="bytes=70001-")
    assert part.headers["Content-Range"] == f"bytes 70001-{len(whole) - 1}/{len(whole)}"
    assert part.data == whole[70001:]


def test_streams_are_limited_and_every_ending_frees_one(client, api, fetch, monkeypatch):
    monkeypatch.setattr(media, "_WAIT_SECONDS", 0)
    route = f"/api/v1/tracks/{api.id('Windows')}/audio"
    held = [client.get(route) for _ in range(MAX_STREAMS)]
    assert fetch("Windows").status_code == 503
    held.pop().close()
    assert fetch("Windows", Range="bytes=999999999-").status_code == 416
    assert fetch("Windows", "audio?convert=perhaps").status_code == 400
    assert client.head(route, buffered=True).status_code == 200
    assert fetch("Windows").status_code == 200
    for response in held:
        response.close()


def test_a_listener_who_skips_leaves_no_converter(serve, db, api, monkeypatch):
    ended, positions = threading.Semaphore(0), []

    class Watched(ConvertedTrack):
        def __init__(self, path, start, _seconds):
            super().__init__(path, start, 3600)  # far more than a socket's buffers hold

        def close(self):
            if not self.closed:
                positions.append(self.tell() / self.size)
                ended.release()
            super().close()

    monkeypatch.setattr(media, "ConvertedTrack", Watched)
    address = f"{serve(db)}api/v1/tracks/{api.id('Windows')}/audio"
    for _ in range(skips := MAX_STREAMS + 3):
        with urlopen(address) as response:
            assert response.read(4) == b"RIFF"
    assert all(ended.acquire(timeout=30) for _ in range(skips))
    assert max(positions) < 0.1


@pytest.mark.parametrize("content", [None, "a private letter"])
def test_a_file_that_is_no_longer_audio_is_not_sent(fetch, tmp_path, monkeypatch, content):
    path, track = tmp_path / "rock1.flac", Browser.track
    if content:
        path.write_text(content)
    monkeypatch.setattr(Browser, "track", lambda *given: replace(track(*given), path=path))
    response = fetch("rock 1")
    assert (response.status_code, list(response.json)) == (404, ["error"])


def test_a_cover_is_a_jpeg_of_the_size_asked_for(fetch):
    picture = Image.open(io.BytesIO(fetch("Windows", "cover?size=32").data))
    assert (picture.format, picture.size) == ("JPEG", (32, 32))
    assert fetch("rock 1", "cover").status_code == 204
