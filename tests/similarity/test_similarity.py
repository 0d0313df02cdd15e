import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
import scipy.signal
import scipy.stats
from audio_files import RATE, noise, sine, write_audio

from playlister import Library
from playlister.config import load_config
from playlister.features.analysis import Descriptions
from playlister.features.descriptor import DIMENSIONS
from playlister.features.extractor import Extractor
from playlister.features.settings import AnalysisSettings
from playlister.features.style.network import STYLE_SIZE
from playlister.indexing.listening import summarise
from playlister.similarity import evaluation, full
from playlister.similarity.measures import ASPECTS
from playlister.similarity.preferences import learn_weights
from playlister.similarity.space import Space
from playlister.similarity.weights import shares
from scripts.benchmarks.demo_music import compose


def analyse(samples, **settings):
    extractor = Extractor(AnalysisSettings(**settings))
    extractor.push(samples.astype(np.float32))
    return summarise(extractor.finish(), 1)


def titles(matches):
    return [match.track.title for match in matches]


@pytest.mark.parametrize("measure", ["full", "classic"])
def test_neighbours_share_a_style(library, measure):
    for track in library.tracks():
        matches = library.similar(track, 99, measure=measure)
        assert matches[0].track.genre == track.genre
        assert len(matches) == 11
        assert track not in [match.track for match in matches]
        assert [m.distance for m in matches] == sorted(m.distance for m in matches)


def test_the_classic_measure_is_min_max_and_euclidean(library):
    with closing(sqlite3.connect(library.path)) as db:
        rows = db.execute("""SELECT title, moments.*, chords.* FROM library
            JOIN moments USING (analysis_id) JOIN chords USING (analysis_id)""").fetchall()
    values = np.delete([row[2:] for row in rows], 50, axis=1)
    values = values[:, np.ptp(values, axis=0) > 0]
    scaled = 2 * (values - values.min(axis=0)) / np.ptp(values, axis=0) - 1
    expected = {
        row[0]: np.linalg.norm(x - scaled[0]) for row, x in zip(rows[1:], scaled[1:], strict=True)
    }
    found = {m.track.title: m.distance for m in library.similar(rows[0][0], 11, measure="classic")}
    assert found == pytest.approx(expected, rel=1e-4)


def test_the_full_measure_is_euclidean(library):
    tracks = library.tracks()
    squared = np.zeros((12, 12))
    for row, track in enumerate(tracks):
        for match in library.similar(track, 11):
            squared[row, tracks.index(match.track)] = match.distance**2
    centring = np.eye(12) - 1 / 12
    np.testing.assert_allclose(squared, squared.T)
    assert np.linalg.eigvalsh(-centring @ squared @ centring).min() > -1e-9


@pytest.mark.parametrize("style", ["piano", "techno"])
def test_another_version_of_a_song_finds_it(library, tmp_path, style):
    song = compose(style, 2, 12)
    wide = scipy.signal.resample_poly(song, 320, 147)
    versions = [
        write_audio(tmp_path / "a.mp3", [wide, wide], 48000),
        write_audio(tmp_path / "b.opus", [wide, wide], 48000),
        write_audio(tmp_path / "c.flac", song / 4),
        write_audio(tmp_path / "d.flac", np.concatenate([np.zeros(10 * RATE), song])),
        write_audio(tmp_path / "e.flac", song[RATE : 11 * RATE]),
    ]
    assert [titles(library.similar(path, 1)) for path in versions] == [[f"{style} 2"]] * 5
    assert len(library.tracks()) == 12


def test_gain_does_not_move_the_descriptor():
    song = compose("rock", 1, 9)
    np.testing.assert_allclose(analyse(song / 8).descriptor, analyse(song).descriptor, atol=2e-3)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"sample_rate": 8000, "frame_size": 8192, "hop_size": 8192},
        {"sample_rate": 48000, "frame_size": 256, "hop_size": 64, "window": "rectangular"},
    ],
)
@pytest.mark.parametrize(
    "samples",
    [np.zeros(RATE), np.ones(RATE), sine(440, 0.5), np.eye(1, RATE, 9000)[0], np.sign(noise())],
    ids=["silence", "constant", "sine", "click", "clipped"],
)
def test_any_signal_and_settings_give_a_finite_named_descriptor(samples, settings):
    analysis = analyse(samples, **settings)
    assert len(analysis.descriptor) == len(set(DIMENSIONS))
    for values in (analysis.descriptor, analysis.variation):
        assert np.isfinite(values.astype(np.float16)).all()
    assert np.isfinite(analysis.moments).all()


def test_two_alike_among_five_find_each_other_despite_a_freak(fresh, music, tmp_path):
    names = ["piano/piano1", "piano/piano2", "rock/rock1", "techno/techno1", "ambient/ambient1"]
    fresh.index([music / f"{name}.flac" for name in names])
    for _ in range(2):
        assert titles(fresh.similar("piano 1", 1) + fresh.similar("piano 2", 1)) == [
            "piano 2",
            "piano 1",
        ]
        fresh.index(write_audio(tmp_path / "freak.wav", np.sign(sine(9000, 3)) * (noise(3) > 0.3)))


def test_the_order_of_indexing_and_the_workers_change_nothing(fresh, library, music):
    for style in ("techno", "ambient"):
        fresh.index(music / style, jobs=2)
    fresh.index(music, jobs=3)
    for track in library.tracks():
        assert fresh.similar(track) == library.similar(track)


def test_aspects_tell_rhythm_from_timbre(fresh, tmp_path):
    sounds = {"tone": sine(500, 12), "hiss": noise(12), "buzz": np.sign(sine(110, 12)) / 4}
    for name, sound in sounds.items():
        for pace, period in (("slow", 0.9), ("quick", 0.17)):
            strikes = np.exp(-12 * (np.arange(12 * RATE) / RATE % period))
            write_audio(
                tmp_path / "music" / f"{pace} {name}.flac",
                sound * strikes + noise(12, amplitude=0.002),
            )
    fresh.index(tmp_path / "music")
    for track in fresh.tracks():
        pace, name = track.path.stem.split()
        assert fresh.similar(track, 1, by="rhythm")[0].track.path.stem.startswith(pace)
        assert fresh.similar(track, 1, by="timbre")[0].track.path.stem.endswith(name)


def test_explain_and_config_weights_agree_with_by(cli, library):
    explained = cli("similar", "rock 1", "-n", 11, "--explain", "--json").json
    for aspect in ASPECTS:
        alone = library.similar("rock 1", 11, by=aspect)
        expected = {match.track.title: match.distance for match in alone}
        assert {t["title"]: t["aspects"][aspect] for t in explained} == pytest.approx(expected)
        weights = dict.fromkeys(ASPECTS, 0) | {aspect: 3}
        with Library(library.path, config={"weights": weights}) as weighted:
            assert weighted.similar("rock 1", 11) == alone


def test_style_keeps_its_share_beside_weights_that_do_not_name_it():
    four = {"timbre": 50, "rhythm": 10, "harmony": 0, "dynamics": 3}
    assert shares(load_config({"weights": four}).weights)["style"] == pytest.approx(0.4, 1e-3)
    assert shares(load_config({"weights": {"style": 2}}).weights)["style"] == pytest.approx(8 / 11)


@pytest.mark.parametrize(("variance", "share"), [(600, 0.4), (75, 0.25), (0, 0)])
def test_style_counts_for_less_in_a_library_of_one_kind(variance, share):
    random = np.random.default_rng(0)
    descriptors, variations = random.normal(size=(2, 10, len(DIMENSIONS)))
    styles = np.outer([1, -1] * 5, np.eye(1, STYLE_SIZE)) * variance**0.5
    model = full.fit(Descriptions(descriptors, styles), variations, dict.fromkeys(ASPECTS, 1))
    assert model.style_share == pytest.approx(share, abs=1e-5)


def test_search_is_exact():
    random = np.random.default_rng(0)
    points, own = random.normal(size=(500, 8)).astype("f"), random.uniform(size=500).astype("f")
    brute = np.sum((points - points[7]) ** 2, axis=1) + own + own[7]
    brute[7] = np.inf
    assert Space(points, own).nearest(7, 20).tolist() == np.argsort(brute)[:20].tolist()


def test_scores_on_a_line_of_points():
    position = np.arange(12.0) + 0.01 * np.arange(12) ** 2
    distances = np.abs(position[:, np.newaxis] - position)
    genres, artists = ["a"] * 6 + ["b"] * 6, [f"artist {n // 2}" for n in range(12)]
    scores = evaluation.score(distances, genres, artists, [None] * 12)

    order = np.argsort(distances, axis=1)[:, 1:]
    others = [[j for j in row if artists[j] != artists[i]][:5] for i, row in enumerate(order)]
    assert scores.genre_p5 == pytest.approx(np.mean(np.array(others) // 6 == np.c_[0:12] // 6))
    assert (scores.artist_p1, scores.album_p1) == (pytest.approx(7 / 12), None)
    assert scores.hubness == pytest.approx(scipy.stats.skew(np.bincount(order[:, :5].ravel())))
    by_chance = evaluation.chance(genres, artists, [None] * 12)
    assert (by_chance.genre_p5, by_chance.artist_p1) == pytest.approx((4 / 10, 1 / 11))


def test_evaluate_reports_each_measure_beside_chance(cli, library):
    scores = cli("evaluate", "--json").json["scores"]
    assert [scores[name]["artist_p1"] for name in ("full", "classic", "chance")] == pytest.approx(
        [1, 1, 2 / 11]
    )


def test_weights_are_learnt_from_what_a_listener_attends_to():
    squared = np.random.default_rng(0).uniform(0.3, 2.5, size=(30, 4))
    factors = learn_weights(squared, squared[:, 1] < 1.4, np.array([7.0, 2, 2, 1]))
    assert factors[1] == 1
    assert np.delete(factors, 1).max() < 0.5


def test_feedback_keeps_a_pair_apart_survives_a_move_and_resets(cli, library, music, tmp_path):
    before = library.similar("rock 1")
    nearest = before[0].track.title
    assert cli("feedback", "rock 1", nearest, "--dislike").status == 0
    library.relocate(music, shutil.copytree(music, tmp_path / "moved"))
    assert nearest not in titles(library.similar("rock 1") + library.playlist("rock 1"))
    assert "rock 1" not in titles(library.similar(nearest))
    listed = cli("feedback", "--list", "--json").json
    assert [judged["liked"] for judged in listed["judgements"]] == [False]
    assert min(listed["weights"].values()) < 1

    library.feedback(nearest, "rock 1", like=True)
    assert [judged.liked for judged in library.taste().judgements] == [True]
    assert cli("feedback", "--reset").status == 0
    assert [m.distance for m in library.similar("rock 1")] == [m.distance for m in before]
    assert cli("feedback", "rock 1", "--like").status == 2


@pytest.mark.parametrize("spoilt", [20, 60])
def test_what_an_encoder_has_spoilt_does_not_draw_tracks_together(spoilt):
    descriptors, variations = np.random.default_rng(0).normal(5, 1, (2, 60, len(DIMENSIONS)))
    descriptors[:spoilt, :300] = np.nan
    tracks = Descriptions(descriptors, np.zeros((60, STYLE_SIZE)))
    model = full.fit(tracks, variations - 5, {"timbre": 1})
    squared = model.space_of(tracks).squared_from(np.arange(60))
    assert np.isfinite(squared).all()
    among, across = squared[:20, :20][np.triu_indices(20, 1)], squared[:20, 20:]
    assert among.mean() == pytest.approx(across.mean(), rel=0.05)
    assert not model.projection[:300].any()


def test_what_few_tracks_lack_still_counts_and_is_average_for_them():
    descriptors, variations = np.random.default_rng(0).normal(5, 1, (2, 40, len(DIMENSIONS)))
    descriptors[0, :300] = np.nan
    tracks = Descriptions(descriptors, np.zeros((40, STYLE_SIZE)))
    model = full.fit(tracks, variations - 5, {"timbre": 1})
    assert model.projection[:300].any(axis=1).all()
    assert model.centre[:300].mean() == pytest.approx(5, abs=0.05)
    average = tracks._replace(
        descriptors=np.where(np.isnan(descriptors), model.centre, descriptors)
    )
    np.testing.assert_array_equal(model.project(tracks), model.project(average))
