"""Instant mixes from a real Navidrome, through its AudioMuse-AI plugin."""

import os
import shutil
import socket
import threading
from pathlib import PurePath

import httpx
import pytest
from subsonic_servers import Navidrome, free_port

from playlister.web.server import Server


@pytest.fixture(scope="module")
def running(styles, tmp_path_factory):
    """Navidrome, and the port that its plugin calls."""
    if not (plugin := os.environ.get("AUDIOMUSE_PLUGIN")):
        pytest.skip("AUDIOMUSE_PLUGIN does not name the file audiomuseai.ndp")
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.skip("a plugin is run only in a network namespace that has nothing but loopback")
    port = free_port()
    calling = (plugin, f"http://127.0.0.1:{port}")
    with Navidrome(tmp_path_factory.mktemp("navidrome"), styles / "music", plugin=calling) as real:
        yield real, port


@pytest.fixture
def navidrome(running, monkeypatch):
    for name, value in running[0].environment.items():
        monkeypatch.setenv(name, value)
    return running[0]


@pytest.fixture
def ours(running, navidrome, styles, tmp_path):
    """Ask playlister itself, as the plugin does."""
    path = shutil.copy(styles / "library.db", tmp_path)
    with Server(path, host="127.0.0.1", port=running[1]) as server:
        thread = threading.Thread(target=server.run)
        thread.start()
        with httpx.Client(base_url=f"{server.url}api", trust_env=False, timeout=60) as http:
            yield lambda route, **values: http.get(route, params=values).json()
        server.stop()
        thread.join()


@pytest.fixture
def songs(navidrome):
    return {PurePath(song["path"]).stem: song for song in navidrome.song_records()}


def ids_of(items):
    return [item["item_id"] for item in items]


def mix_from(navidrome, item_id, count):
    reply = navidrome.call("getSimilarSongs", id=item_id, count=count)
    return [song["id"] for song in reply["similarSongs"]["song"]]


def test_a_mix_from_a_song_is_ours_in_our_order(navidrome, ours, songs):
    seed = songs["rock1"]["id"]
    items = ours("similar_tracks", item_id=seed, n=8)
    assert mix_from(navidrome, seed, 8) == ids_of(items)
    matches = navidrome.call("getSonicSimilarTracks", id=seed, count=8)["sonicMatch"]
    assert [match["entry"]["id"] for match in matches] == ids_of(items)
    assert matches[0]["similarity"] == pytest.approx(1 - items[0]["distance"])


def test_a_mix_from_an_album_is_drawn_from_our_mixes_for_its_songs(navidrome, ours, songs):
    mixes = [ours("similar_tracks", item_id=songs[f"piano{n}"]["id"], n=4) for n in (1, 2, 3)]
    drawn = mix_from(navidrome, songs["piano1"]["albumId"], 4)  # more than the album holds
    assert len(drawn) == 4
    assert {*drawn} <= {song_id for mix in mixes for song_id in ids_of(mix)}


def test_a_mix_from_an_artist_takes_turns_among_our_artists(navidrome, ours, songs):
    artist = songs["techno1"]["artistId"]
    found = ours("similar_artists", artist=artist, include_component_matches="true")
    pairs = [other["component_matches"][0] for other in found]
    each = [pairs[0]["artist1_representative_songs"]]
    each += [pair["artist2_representative_songs"] for pair in pairs]
    turns = [song_id for turn in zip(*each, strict=True) for song_id in ids_of(turn)]
    assert mix_from(navidrome, artist, 12) == turns


def test_a_path_is_ours(navidrome, ours, songs):
    start, end = songs["rock1"]["id"], songs["ambient2"]["id"]
    path = ours("find_path", start_song_id=start, end_song_id=end, max_steps=5)["path"]
    matches = navidrome.call("findSonicPath", startSongId=start, endSongId=end, count=5)
    assert [match["entry"]["id"] for match in matches["sonicMatch"]] == ids_of(path)
