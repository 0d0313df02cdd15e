"""When the measure is fitted again, by whom, and what happens if that fails."""

import os
import signal
import subprocess
import sys
from contextlib import closing

import pytest
from made_up_tracks import add_tracks

from playlister import Library
from playlister.catalogue import projection, refit_log, refitting
from playlister.config import load_config
from playlister.similarity import full
from playlister.similarity.measures import ASPECTS
from playlister.store import cache
from playlister.store.database import Database

WEIGHTS = load_config(None).weights


@pytest.fixture
def db(library):
    with closing(Database(library.path)) as opened:
        yield opened


@pytest.fixture
def large(library, monkeypatch):
    """A library that counts as large, and fills the sample."""
    for module in (projection, refitting):
        monkeypatch.setattr(module, "QUICK_FIT_TRACKS", 5)
    monkeypatch.setattr(full, "SAMPLE_SIZE", 12)
    return library


@pytest.fixture
def children(monkeypatch):
    """The background processes that are started. Each waits for a line of Python to run."""
    started, popen = [], subprocess.Popen

    def start(_, **options):
        command = [sys.executable, "-S", "-c", "exec(input())"]
        started.append(popen(command, **options | {"stdin": subprocess.PIPE}))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(refitting, "_NICENESS", 0)
    yield started
    for child in started:
        child.kill()


def is_fitted(db):
    """Whether queries use the very models that a fit would give now, with every point cached."""
    chunks = set(cache.chunk_ids(db).values())
    return not cache.lacking_chunks(db) and all(
        one.cached
        and one.cached.fingerprint == one.fingerprint
        and cache.placed_chunks(db, one.cached.id) == chunks
        for one in refitting._projections(db, WEIGHTS)
    )


def test_an_album_that_enters_the_sample_is_placed_now_and_refitted_later(
    large, db, children, monkeypatch
):
    add_tracks(large, range(3))
    with monkeypatch.context() as patch:
        patch.setattr(full, "fit", lambda *_: pytest.fail("the command waited for a fit"))
        large.forget()
        patch.setattr(projection, "packed_points", lambda *_: pytest.fail("no points were cached"))
        assert len(large.similar("rock 1", 99, by="timbre")) == 14
    assert (len(children), is_fitted(db), large.info().refit_failure) == (1, False, None)
    large.forget()  # with nothing new, it finishes the refit itself
    assert (len(children), is_fitted(db)) == (1, True)


@pytest.mark.parametrize(("count", "prefix"), [(3, "z"), (2100, "0")])
def test_no_process_starts_for_tracks_outside_the_sample_or_for_very_many(
    large, db, children, count, prefix
):
    add_tracks(large, range(count), prefix)
    large.forget()
    assert (children, is_fitted(db)) == ([], True)


def test_a_fit_to_less_than_a_full_sample_is_replaced_at_once(large, db, children, monkeypatch):
    monkeypatch.setattr(full, "SAMPLE_SIZE", 13)
    add_tracks(large, range(3))
    large.forget()
    assert (children, is_fitted(db)) == ([], True)


@pytest.mark.parametrize(
    ("cue", "cause"),
    [
        ("raise MemoryError('no room')", "MemoryError: no room"),
        (f"import os; os.kill(os.getpid(), {signal.SIGKILL:d})", "its process was stopped"),
    ],
)
def test_a_failed_refit_is_reported_and_done_again(cli, large, db, children, cue, cause):
    large.feedback("rock 1", "piano 1", like=True)
    assert large.info().refit_failure is None
    children[0].communicate(cue.encode())
    assert cli("info", "--json").json["refit_failure"] == cause
    assert cause in cli("info").out
    assert cause in cli("similar", "rock 1").err
    add_tracks(large, range(3))
    assert cause in cli("index", "--prune").err
    assert (is_fitted(db), large.info().refit_failure, len(children)) == (True, None, 1)


def test_a_refit_that_cannot_start_leaves_the_judgement_and_a_warning(large, monkeypatch, caplog):
    monkeypatch.setattr(sys, "executable", "/nonexistent/python")
    large.feedback("rock 1", "piano 1", like=True)
    assert "could not start" in caplog.text
    assert (len(large.taste().judgements), bool(large.info().refit_failure)) == (1, True)


@pytest.mark.parametrize("overtaken", [False, True])
def test_a_refit_ends_its_own_log_and_gives_way_to_a_later_one(library, db, monkeypatch, overtaken):
    add_tracks(library, range(3))
    fstat = os.fstat
    with refit_log.begin(library.path) as stderr:
        monkeypatch.setattr(os, "fstat", lambda n: fstat(stderr.fileno() if n == 2 else n))
        if overtaken:
            refit_log.begin(library.path).close()
        refitting._main(library.path, WEIGHTS)
    assert (is_fitted(db), bool(refit_log.failure(library.path))) == (not overtaken, overtaken)


def test_a_refit_takes_over_only_once_it_has_placed_every_track(large, db):
    add_tracks(large, range(1100))
    before = main_model(db).id
    for _ in refitting._steps(db, WEIGHTS, aspects=False):
        assert main_model(db).id == before
    assert main_model(db).id != before
    assert len(cache.placed_chunks(db, main_model(db).id)) == 2
    assert len(cache.models(db)) == 1 + len(ASPECTS)


def main_model(db):
    return projection.listeners_projection(db, WEIGHTS).cached


def test_a_refit_that_was_given_up_leaves_nothing_behind(large, db):
    add_tracks(large, range(3))
    for _ in refitting._steps(db, WEIGHTS, aspects=True):
        if len(cache.models(db)) > 1 + len(ASPECTS):
            break
    add_tracks(large, range(3, 6), "00")
    refitting.refresh(db, WEIGHTS)
    assert (is_fitted(db), len(cache.models(db))) == (True, 1 + len(ASPECTS))
    assert db.value("SELECT count(*) FROM cached_points") == 1 + len(ASPECTS)


def test_a_long_index_refreshes_now_and_then(library, db, monkeypatch):
    clock, reported = [0], []
    monkeypatch.setattr(refitting.time, "monotonic", lambda: clock[0])
    progress = refitting.refreshing(db, WEIGHTS, lambda *counts: reported.append(counts))
    cached = []
    for clock[0] in (1, 31, 32, 62):
        add_tracks(library, [clock[0]])
        progress(clock[0], 99)
        cached.append(not cache.lacking_chunks(db))
    assert (cached, len(reported)) == ([False, True, False, True], 4)


def test_after_reanalysing_no_model_of_the_old_analyses_is_left(library, db, no_workers):
    library.index(exclude=["ambient", "techno", "piano", "rock3*"])
    before = {model.id for model in cache.models(db)}
    with Library(library.path, config={"window": "rectangular"}) as changed:
        changed.index(reanalyse=True)
    assert before.isdisjoint(model.id for model in cache.models(db))
    assert is_fitted(db)


def test_a_relocation_keeps_the_points(library, db, music, tmp_path, monkeypatch):
    before = [match.distance for match in library.similar("rock 1")]
    monkeypatch.setattr(refitting, "packed_points", lambda *_: pytest.fail("placed again"))
    library.relocate(music, tmp_path)
    assert [match.distance for match in library.similar("rock 1")] == before
