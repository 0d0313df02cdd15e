"""Which words a track is given, from what the network's two heads make of it."""

from contextlib import closing

import numpy as np
import pytest

from playlister.features.style import words
from playlister.features.style.genres import GENRES, GENRES_SIZE, hear_genres
from playlister.features.style.network import STYLE_SIZE
from playlister.store import statistics
from playlister.store.database import Database


def style_with(**deviations):
    """A style at which these of the released words fit so well, and the others are average."""
    layer = words._layer()
    wanted = [deviations.get(word.replace("-", "_"), 0) for word in words._TAGS]
    return np.linalg.lstsq(layer[:-1].T, wanted - layer[-1])[0]


def genres_with(talk=0, **deviations):
    return np.array([*(deviations.get(word, 0) for word in GENRES), talk], float)


def test_the_three_best_words_come_in_order():
    style = style_with(rock=1.2, blues=2, soul=1.5, sad=1.1)
    assert words.best_words(style, genres_with()) == ("blues", "soul", "rock")


def test_no_word_is_better_than_one_that_fits_poorly():
    assert words.best_words(style_with(rock=0.7), genres_with(reggae=1.2)) == ()


@pytest.mark.parametrize(("word", "genre"), [("jazz", "classical"), ("hip-hop", "reggae")])
def test_a_genre_takes_the_place_of_the_word_that_it_was_mistaken_for(word, genre):
    style = style_with(**{word.replace("-", "_"): 2})
    assert words.best_words(style, genres_with(**{genre: 2.5})) == (genre,)
    assert words.best_words(style, genres_with(**{genre: 0.7})) == (word,)


@pytest.mark.parametrize(
    ("genre", "needed"), [("classical", 2.4), ("disco", 1.8), ("latin", 2.2), ("reggae", 1.4)]
)
def test_a_rare_genre_must_stand_further_out(genre, needed):
    assert words.best_words(style_with(), genres_with(**{genre: needed - 0.05})) == ()
    assert words.best_words(style_with(), genres_with(**{genre: needed + 0.05})) == (genre,)


def test_a_hint_of_hip_hop_is_not_enough():
    assert words.best_words(style_with(hip_hop=1.2, soul=1.1), genres_with()) == ("soul",)


def test_a_track_gets_only_the_better_of_two_words_that_are_mistaken_for_each_other():
    assert words.best_words(style_with(jazz=3.6), genres_with(classical=2.5)) == ("jazz",)
    assert words.best_words(style_with(jazz=3), genres_with(classical=2.5)) == ("classical",)


def test_plain_rap_fits_reggae_less():
    rap, other = (words.fits(style_with(hip_hop=n), genres_with(reggae=2)) for n in (4.5, 2.5))
    column = words.WORDS.index("reggae")
    assert (rap[column], other[column]) == pytest.approx((1, 2), abs=1e-3)


def test_talk_has_one_word_and_a_song_with_a_spoken_half_is_music():
    style = style_with(hip_hop=3)
    assert words.best_words(style, genres_with(talk=0.9)) == ("spoken",)
    assert words.best_words(style, genres_with(talk=0.5)) == ("hip-hop",)


def test_talk_is_the_share_of_patches_however_sure_the_head_is_of_each(monkeypatch):
    output = np.array([genres_with(talk=1), genres_with(talk=-20)])
    layers = {"hidden": np.array([[1.0], [0.0]]), "output": output}
    monkeypatch.setattr("playlister.features.style.genres.stored_layers", lambda: layers)
    assert hear_genres(np.array([[2000.0], [40], [40], [0]]))[-1] == pytest.approx(0.75)


def test_only_an_old_tracks_genres_are_guessed_and_no_style_fits_nothing():
    styles = np.array([style_with(jazz=1), style_with(jazz=1), np.full(STYLE_SIZE, np.nan)])
    genres = np.array([genres_with(latin=3), *np.full((2, GENRES_SIZE), np.nan)])
    heard, guessed, unknown = words.fits(styles, genres)
    assert heard[words.WORDS.index("latin")] == 3
    np.testing.assert_allclose(guessed, words.fits(styles[1]), atol=1e-6)
    assert np.isfinite(guessed).all()
    assert np.isnan(unknown).all()


@pytest.mark.parametrize(
    ("text", "word"),
    [("Classical", "classical"), ("spoken word", "spoken"), ("RnB", "soul"), ("dance", "party")],
)
def test_new_words_and_released_synonyms_are_known(text, word):
    assert words.known_word(text) == word


def test_the_second_head_is_stored_and_hears_a_piano_as_classical_music(library):
    with closing(Database(library.path)) as db:
        ids, kinds = zip(*db.rows("SELECT analysis_id, genre FROM library"), strict=True)
        *heard, talk = statistics.styles_and_genres(db, ids)[1].T
    classical, kinds = heard[list(GENRES).index("classical")], np.array(kinds)
    assert classical[kinds == "piano"].min() > classical[kinds == "techno"].max()
    assert 0 <= talk.min() <= talk.max() < 0.5
