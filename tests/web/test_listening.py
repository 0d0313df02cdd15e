"""Plays, the radio, loudness and taking feedback back, through the API."""

import time
from contextlib import closing
from functools import partial

import pytest
from audio_files import sine, write_audio

from playlister import Filters, Library, library
from playlister.library.library import file_of
from playlister.library.radio.station import Station
from playlister.playlists.options import PlaylistOptions
from playlister.store import history
from playlister.store.database import Database
from playlister.web.app import create_app
from playlister.web.service import Service


def radio(api, **values):
    return [track["title"] for track in api.post("radio", **values)["tracks"]]


def test_plays_and_skips_go_into_the_radios_history(api, db):
    for title, left_at in (("rock 1", None), ("piano 3", 6.9), ("piano 3", 7.1), ("rock 2", 1)):
        began = api.post("plays", track=api.id(title))["time"]
        api.post("plays", track=api.id(title), time=began, left_at=left_at)
    with closing(Database(db)) as opened:
        assert [play.skipped for play in history.latest(opened, 9)] == [False, True, False, True]
    assert api.titles("plays") == ["piano 3", "rock 1"]
    assert api.titles("plays", offset=1) == ["rock 1"]


def test_the_radio_chooses_as_a_station_that_has_been_running(api, db):
    seed = api.id("rock 1")
    with Library(db) as opened:
        settings = library.RadioSettings(
            seeds=["rock 1"], options=PlaylistOptions(), only=Filters()
        )
        station = Station(file_of(opened), settings)
        (first,) = station.take_opening([])
        station.queued()
        station.began(first.audio)
        expected = [pick.match.track for pick in station.pick(6, [], [first.audio])]
    found = radio(api, seed=seed, heard=[seed], coming=[seed], count=6)
    assert found == [track.title or track.path.stem for track in expected]


def test_a_skip_steers_away_and_a_removed_track_stays_out(api):
    seed = api.id("rock 1")
    story = {"seed": seed, "heard": [seed], "coming": [seed], "count": 1}
    (usual,) = radio(api, **story)
    (steered,) = radio(api, **story, skipped=[seed])
    nearest_first = api.titles(f"tracks/{seed}/similar")
    assert nearest_first.index(steered) > nearest_first.index(usual)
    assert radio(api, **story, without=[api.id(usual)]) != [usual]


def test_a_radio_starts_from_an_artist_an_album_or_a_word_and_never_runs_dry(api):
    track = api.get(f"tracks/{api.id('techno 1')}")
    for number in (1, 2, 3):  # it begins with them even though they have just played
        api.post("plays", track=api.id(f"techno {number}"))
    for start in ({"artist_id": track["artists"][0]["id"]}, {"album_id": track["album_id"]}):
        assert radio(api, **start, count=1)[0].startswith("techno")
    by_word = api.titles("playlist", sounds="ambient", length=1)
    assert radio(api, sounds="ambient", count=1) == by_word
    everything = [one["id"] for one in api.get("tracks")["tracks"]]
    assert len(radio(api, seed="1-000000000000", heard=everything, coming=everything[-1:])) == 3


@pytest.mark.parametrize("start", ["artist_id", "album_id"])
def test_a_running_radio_outlasts_its_artist_or_album(api, start):
    story = {"heard": [api.id("rock 1")], "coming": [api.id("rock 1")]}
    assert radio(api, **story, **{start: "renamed"}) == radio(api, **story) != []
    assert "not in the library" in api.post("radio", 404, **{start: "renamed"})["error"]


def test_never_play_is_heeded_listed_and_taken_back(api):
    seed = api.id("piano 1")
    unwanted = api.get("playlist", seed=seed, length=2)["tracks"][1]
    api.post("never", track=unwanted["id"], never=True)
    assert api.get("feedback")["never"] == [unwanted["id"]]
    assert api.titles("never") == [unwanted["title"]]
    assert unwanted["title"] not in radio(api, seed=seed, count=20)
    assert unwanted["title"] not in api.titles("playlist", seed=seed)
    api.post("never", track=unwanted["id"], never=False)
    assert api.titles("playlist", seed=seed, length=2)[1] == unwanted["title"]


def test_a_judgement_is_listed_and_taken_back(api):
    pair = {"seed": api.id("rock 1"), "track": api.id("rock 2")}
    api.post("feedback", **pair, like=True)
    (listed,) = api.get("judgements")["judgements"]
    assert (listed["seed"]["title"], listed["track"]["title"]) == ("rock 1", "rock 2")
    api.post("feedback/undo", **pair)
    assert api.get("judgements") == {"judgements": [], "total": 0}


def test_what_the_config_avoids_stays_out_unless_it_is_allowed(db, api):
    config = {"avoid": {"genres": ["piano"]}}
    seed = api.id("piano 1")
    with closing(Service(partial(Library, db, config=config))) as service:
        avoiding = type(api)(create_app(service, None).test_client())
        assert avoiding.get("status")["avoid"] == config["avoid"]
        assert "piano 2" not in radio(avoiding, seed=seed, count=20)
        assert "piano 2" not in avoiding.titles("playlist", seed=seed)
        assert "piano 2" in avoiding.titles("playlist", seed=seed, no_avoid=True)


def test_the_measured_level_evens_tracks_out(api, db, tmp_path):
    for name, amplitude in (("Shout", 0.8), ("Murmur", 0.08)):
        write_audio(tmp_path / "new" / f"{name}.flac", sine(440, 2, amplitude=amplitude))
    with Library(db) as opened:
        opened.index(tmp_path / "new", jobs=1)
    gains = [api.get(f"tracks/{api.id(name)}/loudness")["gain"] for name in ("Shout", "Murmur")]
    assert gains == pytest.approx([-16.55, 3.45], abs=0.2)  # both end at -21.5 dB


@pytest.mark.parametrize(
    ("route", "values", "status", "cause"),
    [
        ("plays", {"time": time.time() + 86_400}, 400, "time"),
        ("plays", {"left_at": "nan"}, 400, "left_at"),
        ("plays", {"track": "1-000000000000"}, 404, "not in the library"),
        ("radio", {"count": 21}, 400, "count"),
        ("radio", {"heard": ["x"] * 501}, 400, "limit is 500"),
        ("radio", {"seed": "1-000000000000"}, 404, "not in the library"),
        ("radio", {"mode": "sideways"}, 422, "anchor, chain, radius"),
        ("never", {}, 400, "never is missing"),
    ],
    ids=range(8),
)
def test_a_bad_request_is_refused_with_its_cause(api, route, values, status, cause):
    assert cause in api.post(route, status, **{"track": api.id("rock 1")} | values)["error"]
    assert api.get("plays")["total"] == 0
