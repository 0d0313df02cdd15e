"""What an earlier release cached spares queries work, wherever it is still right."""

from contextlib import closing

import pytest

from playlister.catalogue import chunks
from playlister.store import roots, statistics
from playlister.store.database import Database


@pytest.fixture
def db(library):
    with closing(Database(library.path)) as opened:
        opened.run("UPDATE cached_chunks SET version = 6, word_fits = x'00'")
        yield opened


@pytest.mark.parametrize(
    ("more_roots", "names", "is_used"), [(0, True, True), (1, False, True), (1, True, False)]
)
def test_facts_are_used_unless_they_could_merge_albums(db, monkeypatch, more_roots, names, is_used):
    computed, compute = [], statistics.sounding_between
    monkeypatch.setattr(
        statistics, "sounding_between", lambda *a: computed.append(a) or compute(*a)
    )
    if more_roots:
        roots.add_root(db, b"/other")
    assert (len(chunks.read_facts(db, names=names)), not computed) == (12, is_used)


def test_sketches_are_used_and_word_fits_are_not(db, monkeypatch):
    monkeypatch.setattr(statistics, "descriptors", lambda *_: pytest.fail("they were computed"))
    assert (len(chunks.read_sketches(db)), len(chunks.read_word_fits(db))) == (12, 12)
