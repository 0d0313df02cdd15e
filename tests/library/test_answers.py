"""What `similar` lists, and how near it says that is."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from shelves import album, shelve, titles

from playlister import Library
from playlister.catalogue import chunks
from playlister.similarity.match import MatchScale
from playlister.similarity.space import Space

FILES = {
    **album("Alder", "Keys", ["A1", "A2"], ["piano1", "piano2"]),
    **album("Birch", "Strings", ["B1", "B2"], ["rock1", "rock2"]),
    **album("Cedar", "Ivory", ["C1"], ["piano3"]),
    **album("Dogwood feat. Elm", "Pulse", ["D1", "D2", "D3"], ["techno1", "techno2", "techno3"]),
    **album("Various Artists", "Drift", ["V1", "V2"], ["ambient1", "ambient2"]),
}
FILES |= {f"spare/{name}": FILES[name] for name in FILES if name.startswith(("Alder", "Birch"))}


@pytest.fixture(scope="module")
def twice(styles, tmp_path_factory):
    """Two of its albums are there twice."""
    with Library(shelve(styles, tmp_path_factory.mktemp("twice"), FILES)) as library:
        yield library


def sphere(count, seed=0, scale=1, lift=0.0):
    points = np.random.default_rng(seed).normal(size=(count, 16))
    points *= scale / np.linalg.norm(points, axis=1, keepdims=True)
    return Space(points.astype(np.float32), np.full(count, lift, np.float32))


@pytest.mark.parametrize(("scale", "lift"), [(1, 0), (1, 0.3), (40, 0)])
def test_a_figure_stands_for_the_same_rarity_in_any_space(scale, lift):
    space, pairs = sphere(400, 1, scale, lift), np.triu_indices(400, 1)
    figures = MatchScale(sphere(400, 0, scale, lift)).figures(np.sort(space.distances(*pairs)))
    shares = [np.mean(figures > figure) for figure in (0, 0.4, 0.7)]
    assert shares == pytest.approx([0.5, 0.1, 0.01], rel=0.15)
    assert (np.diff(figures) <= 0).all()


def test_keeping_everything_twice_moves_no_figure():
    space, distances = sphere(100, lift=0.2), np.linspace(0.5, 2, 30)
    once, doubled = MatchScale(space), MatchScale(space.among(np.arange(200) // 2))
    assert doubled.figures(distances) == pytest.approx(once.figures(distances), abs=0.03)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_smallest_libraries_have_a_scale(count):
    assert MatchScale(sphere(count)).figures(np.array([0, 3])).tolist() == [1, 0]


@pytest.mark.parametrize("options", [{}, {"measure": "classic"}, {"by": "timbre"}])
def test_a_copy_is_at_the_top_and_an_unrelated_track_at_the_bottom(twice, options):
    copy, *others = twice.similar("A1", 99, **options)
    assert (copy.track.title, copy.copy, copy.match) == ("A1", True, 1)
    assert not any(match.copy for match in others)
    figures = [match.match for match in others]
    assert figures == sorted(figures, reverse=True)
    assert (0.3 < figures[0] < 1, figures[-1]) == (True, 0)


def test_each_recording_is_listed_once_unless_copies_are_asked_for(twice):
    assert sorted(titles(twice.similar("A1", 99))) == sorted({t.title for t in twice.tracks()})
    assert len(set(titles(twice.similar("C1", 3)))) == 3
    assert len(twice.similar("A1", 99, copies=True)) == len(FILES) - 1
    assert set(titles(twice.similar("A1", length=3, artist=["birch", "elm"]))) < {
        "B1",
        "B2",
        "D1",
        "D2",
        "D3",
    }


def test_several_tracks_are_near_by_their_mean_square(library):
    squares = [
        {m.track: m.distance**2 for m in library.similar(t, 99)} for t in library.tracks("rock")
    ]
    for match in library.similar("artist:the rock band", 99):
        assert match.distance**2 == pytest.approx(np.mean([each[match.track] for each in squares]))


def test_an_explanation_says_what_is_alike_and_what_differs(library):
    near, *_, far = library.similar("piano 1", 99, explain=True)
    assert "timbre" in near.alike
    assert "timbre" in far.differs
    assert ("similar" in near.explanation, "different" in far.explanation) == (True, True)
    (techno,) = library.similar("piano 1", 1, genre="techno", explain=True)
    assert "tempo (faster)" in techno.differs
    first, step = library.playlist("piano 1", 2, artist_gap=0, explain=True)
    assert (first.explanation, step) == (None, near)


def test_artists_are_ranked_whole(twice):
    ranked = twice.similar_artists("alder")
    assert [one.artist for one in ranked][:1] == ["Cedar"]
    assert {one.artist: len(one.tracks) for one in ranked} == {"Cedar": 1, "Birch": 2, "Dogwood": 3}
    assert "Dogwood" not in [one.artist for one in twice.similar_artists("D1")]
    assert ranked[0].match > ranked[1].match
    assert [one.artist for one in twice.similar_artists("A1", 1, not_artist="cedar")] == [
        ranked[1].artist
    ]


def test_albums_are_ranked_whole_and_once(twice):
    ranked = twice.similar_albums("keys")
    assert (ranked[0].artist, ranked[0].album) == ("Cedar", "Ivory")
    assert sorted(one.album for one in ranked) == ["Drift", "Ivory", "Pulse", "Strings"]


def test_a_format_1_library_answers_from_the_facts_that_it_cached(tmp_path, monkeypatch):
    with closing(sqlite3.connect(tmp_path / "old.db")) as db, db:
        db.executescript((Path(__file__).parents[1] / "store/formats/library-1.sql").read_text())
        rows = db.execute("SELECT id, duration FROM library ORDER BY id").fetchall()
        layout = "<i8, <u4, <u8, <u4, <f4, <f4, i1"
        facts = np.array([(n, n, 1, n, seconds, 90, 3) for n, seconds in rows], layout)
        db.execute("INSERT INTO cached_points VALUES (0, ?, '', '')", [facts.tobytes()])
    with Library(tmp_path / "old.db") as old:
        assert [one.artist for one in old.similar_artists("piano 1")] == [
            old.tracks("rock")[0].artist
        ]
        monkeypatch.delattr(chunks.Chunk, "facts")
        assert titles(old.similar("piano 1", 1)) == ["piano 2"]
