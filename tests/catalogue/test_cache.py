"""The cache changes no answer, and spares queries every fit."""

import time
from contextlib import closing

import pytest
from made_up_tracks import add_tracks

from playlister import Library
from playlister.catalogue import projection, refitting
from playlister.similarity import full
from playlister.similarity.measures import ASPECTS
from playlister.store import cache
from playlister.store.database import Database


def refresh(library):
    library.forget()  # changes nothing, and then refreshes the cache


def distances(library, count=2000, **options):
    """Of a library opened anew, which remembers nothing."""
    with Library(library.path) as opened:
        return {m.track.path.name: m.distance for m in opened.similar("rock 1", count, **options)}


def forbid_fits(monkeypatch):
    monkeypatch.setattr(full, "fit", lambda *_: pytest.fail("a query had to fit the measure"))


@pytest.fixture
def large(library, monkeypatch):
    """A library that counts as large, though it is quick to fit."""
    for module in (projection, refitting):
        monkeypatch.setattr(module, "QUICK_FIT_TRACKS", 5)
    return library


def test_it_follows_changes_across_chunks_and_past_the_sample(library, monkeypatch):
    monkeypatch.setattr(full, "SAMPLE_SIZE", 60)
    add_tracks(library, range(1100))
    uncached = distances(library)
    refresh(library)
    assert distances(library) == uncached

    add_tracks(library, range(1100, 1112), "z")
    with closing(Database(library.path)) as db:
        assert cache.lacking_chunks(db) == [1]
        partly = distances(library)
        refresh(library)
        wholly = distances(library)
        cache.clear(db)
    assert partly == wholly == distances(library)
    assert len(wholly) == 12 + 1112 - 1


def test_after_an_index_no_aspect_needs_a_fit(library, monkeypatch):
    forbid_fits(monkeypatch)
    assert list(library.similar("rock 1", explain=True)[0].aspects) == list(ASPECTS)
    for aspect in ASPECTS:
        assert len(library.similar("rock 1", by=aspect)) == 10


def test_an_open_library_notices_what_another_process_adds(library):
    for number in range(3):
        assert len(library.similar("rock 1", 99)) == 11 + number
        add_tracks(library, [number])
        if number:
            with Library(library.path) as other:
                refresh(other)


def test_a_large_library_places_new_tracks_by_the_earlier_fit(large, monkeypatch):
    before = distances(large)
    add_tracks(large, range(3))
    forbid_fits(monkeypatch)
    after = distances(large)
    assert (len(after), {name: after[name] for name in before}) == (14, before)


def test_a_dislike_holds_at_once_and_the_refit_follows_by_itself(large, monkeypatch):
    before = distances(large)
    nearest = large.similar("rock 1")[0].track
    with monkeypatch.context() as patch:
        forbid_fits(patch)
        large.feedback("rock 1", nearest, like=False)
        assert nearest.path.name not in distances(large)
        deadline = time.monotonic() + 120
        while (after := distances(large)).items() <= before.items():
            assert time.monotonic() < deadline, "the background process never stored its fit"
            time.sleep(0.1)
    with closing(Database(large.path)) as db, db.transaction():
        cache.clear(db)
    assert distances(large) == pytest.approx(after, abs=1e-3)


def test_models_for_weights_that_are_no_longer_wanted_are_dropped(library):
    for weight in (2, 3, 4):
        with Library(library.path, config={"weights": {"rhythm": weight}}) as weighted:
            refresh(weighted)
    with closing(Database(library.path)) as db:
        assert len(cache.models(db)) == 1 + len(ASPECTS)
        assert db.value("SELECT count(*) FROM cached_points") == 1 + len(ASPECTS)
