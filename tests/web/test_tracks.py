import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import mutagen
import numpy as np
import pytest
from audio_files import tune, write_audio

from playlister import Library
from playlister.similarity.layout import lay_out
from playlister.store import browsing

FORMAT_1 = Path(__file__).parent.parent / "store" / "formats" / "library-1.sql"


def add(db, folder, *titles):
    for number, title in enumerate(titles):
        write_audio(folder / f"{number}.flac", tune(10 + number), title=title)
    with Library(db) as library:
        library.index(folder, jobs=1)


def test_search_needs_every_word_in_any_case_and_the_last_unfinished(api):
    assert api.titles("tracks", q="BAND roc") == ["rock 1", "rock 2", "rock 3"]
    assert api.titles("tracks", q="The rock band - rock 2")[0] == "rock 2"
    assert api.titles("tracks", q="rock piano") == api.titles("tracks", q="%") == []
    assert len(api.titles("tracks", q="band", count=5)) == 5


def test_a_later_index_is_noticed_and_whole_words_rank_first(api, db, tmp_path, monkeypatch):
    before = api.get("status")
    api.get(f"tracks/{api.id('rock 1')}/similar")
    add(db, tmp_path / "new", "Armchair", "Stairs", "Airport", "Thin air", "Aír")
    after = api.get("status")
    assert after["tracks"] == before["tracks"] + 5
    assert after["revision"] != before["revision"]
    assert "Stairs" in api.titles(f"tracks/{api.id('rock 1')}/similar", count=100)
    assert api.titles("tracks", count=1) == ["Aír"]

    assert api.titles("tracks", q="air") == ["Aír", "Thin air", "Airport", "Armchair", "Stairs"]
    monkeypatch.setattr(browsing, "_SHORTLIST", 2)  # as if fragments were in their thousands
    assert api.titles("tracks", q="air")[:2] == ["Aír", "Thin air"]


def test_an_id_outlasts_a_move_and_tells_copies_apart(api, db, tmp_path):
    add(db, folder := tmp_path / "new", "Wanderer", "Other")
    wanderer, other = api.id("Wanderer"), api.id("Other")
    (folder / "0.flac").rename(folder / "moved.flac")
    (folder / "1.flac").unlink()
    twin = mutagen.File(shutil.copy(folder / "moved.flac", folder / "twin.flac"))
    twin["title"] = "Twin"
    twin.save()
    add(db, folder)
    assert api.get(f"tracks/{wanderer}")["title"] == "Wanderer"
    assert api.get(f"tracks/{api.id('Twin')}")["title"] == "Twin"
    assert "not in the library" in api.get(f"tracks/{other}", 404)["error"]


def test_a_library_that_is_replaced_is_opened_again(api, db, styles, tmp_path):
    assert api.get("status")["tracks"] == 16
    Path(shutil.copy(styles / "library.db", tmp_path / "restored")).replace(db)
    assert api.get("status")["tracks"] == 12


def test_a_released_library_is_answered_from_and_left_as_it_is(api, db, tmp_path):
    with closing(sqlite3.connect(old := tmp_path / "old.db")) as connection:
        connection.executescript(FORMAT_1.read_text())
    before = old.replace(db).read_bytes()
    seed = api.get(f"tracks/{api.id('piano 1')}")
    assert (seed["title"], seed["words"]) == ("piano 1", [])
    assert api.titles(f"tracks/{seed['id']}/similar")[0].startswith("piano")
    assert len(api.titles("playlist", seed=seed["id"], length=3)) == 3
    assert seed["id"] in api.get("map")["ids"]
    assert db.read_bytes() == before


def test_similar_is_the_librarys_answer(api, db):
    reply = api.get(f"tracks/{api.id('piano 2')}/similar", count=4, by="timbre")
    with Library(db) as library:
        matches = library.similar("piano 2", 4, by="timbre", explain=True)
    assert reply["seed"]["title"] == "piano 2"
    assert [(one["title"], one["match"], one["explanation"]) for one in reply["tracks"]] == [
        (m.track.title or m.track.path.stem, m.match, m.explanation) for m in matches
    ]


def test_a_dislike_is_kept_and_heeded(api):
    seed = api.id("rock 1")
    nearest = api.get(f"tracks/{seed}/similar")["tracks"][0]
    api.post("feedback", seed=seed, track=nearest["id"], like=False)
    assert api.get("feedback")["judgements"] == [
        {"seed": seed, "track": nearest["id"], "like": False}
    ]
    assert nearest["title"] not in api.titles(f"tracks/{seed}/similar")
    assert api.post("feedback", 400, seed=seed, track=nearest["id"]) == {"error": "like is missing"}


@pytest.mark.parametrize(
    "values",
    [{"count": bad} for bad in (0, 501, 2.5, "nan", "many", [1, 2])] + [{"q": "x" * 201}],
)
def test_a_value_beyond_its_limit_is_named(api, values):
    assert api.get("tracks", 400, **values)["error"].startswith(*values)


def test_the_map_has_every_track_beside_its_own_kind(api):
    atlas = api.get("map")
    places = np.column_stack([atlas["x"], atlas["y"]])
    tracks = [api.get(f"tracks/{track_id}") for track_id in atlas["ids"]]
    assert places.shape == (16, 2)
    assert [atlas["names"][group] for group in atlas["groups"]] == [t["words"][0] for t in tracks]
    nearest = np.linalg.norm(places - places[:, None], axis=2).argsort()[:, 1]
    assert sum(tracks[n]["genre"] == tracks[nearest[n]]["genre"] for n in range(12)) >= 10


def test_the_map_is_laid_out_again_for_a_new_track_but_not_for_feedback(
    api, db, tmp_path, monkeypatch
):
    sizes = []

    def counted(points, sample):
        sizes.append(len(points))
        return lay_out(points, sample)

    monkeypatch.setattr("playlister.similarity.layout.lay_out", counted)
    before = api.get("map")
    api.post("feedback", seed=api.id("rock 1"), track=api.id("piano 1"), like=True)
    api.post("never", track=api.id("rock 2"), never=True)
    assert api.get("map") == before
    add(db, tmp_path / "new", "Newcomer")
    assert api.id("Newcomer") in api.get("map")["ids"]
    assert sizes == [16, 17]


def test_points_beyond_the_landmarks_join_their_cluster():
    random = np.random.default_rng(0)
    kinds = np.arange(5000) % 5
    points = (4 * random.normal(size=(5, 20))[kinds] + random.normal(size=(5000, 20))).astype("f4")
    places = lay_out(points, np.arange(150))
    centres = np.array([places[kinds == kind].mean(axis=0) for kind in range(5)])
    assert (np.linalg.norm(places[:, None] - centres, axis=2).argmin(axis=1) == kinds).all()
    assert (places.min(), places.max()) == pytest.approx((0, 1), abs=1e-6)


@pytest.mark.parametrize(
    "points",
    [
        *(np.ones((count, 8)) for count in (1, 6)),
        *(np.eye(count) for count in (2, 4, 5, 9)),
        np.tile(np.eye(5), (3, 1)),  # three copies of each
    ],
)
def test_a_handful_of_tracks_has_a_map_too(points):
    places = lay_out(points.astype("f4"), np.arange(len(points)))
    apart = np.linalg.norm(places[:, None] - places, axis=2) + np.eye(len(points))
    assert apart.min() > 1e-4  # the page is sent five decimals
    assert np.abs(places - 0.5).max() <= 0.5 + 1e-6
