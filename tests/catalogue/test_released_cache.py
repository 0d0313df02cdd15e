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
    ("other", "album_artist", "names", "is_used"),
    [
        (None, None, True, True),
        (b"Queen/Hits/1.flac", None, True, True),
        (b"Abba/Arrival/\xff.flac", None, True, True),
        (b"", None, True, True),
        (b"Abba/Hits/1.flac", None, True, False),
        (b"Abba/Hits/CD2/1.flac", None, True, False),
        (b"Abba/Hits/1.flac", "Abba", True, True),
        (b"Abba/Hits/1.flac", None, False, True),
    ],
)
def test_facts_are_used_unless_they_could_merge_albums(
    db, monkeypatch, other, album_artist, names, is_used
):
    """`other` is the path of a track in a second root."""
    first, second = db.column("SELECT file_id FROM tracks LIMIT 2")
    db.run("DROP TRIGGER file_moved")
    db.run("DROP TRIGGER track_changed")
    db.run("UPDATE tracks SET album = 'Hits', album_artist = ?", [album_artist])
    db.update("files", first, {"path": b"Abba/Hits/1.flac"})
    if other is not None:
        db.update("files", second, {"root_id": roots.add_root(db, b"/other"), "path": other})
    computed, compute = [], statistics.sounding_between
    monkeypatch.setattr(
        statistics, "sounding_between", lambda *a: computed.append(a) or compute(*a)
    )
    assert (len(chunks.read_facts(db, names=names)), not computed) == (12, is_used)


def test_sketches_and_word_fits_are_worked_out_anew(db):
    db.run("UPDATE cached_chunks SET sketches = x'00'")
    assert (len(chunks.read_sketches(db)), len(chunks.read_word_fits(db))) == (12, 12)
