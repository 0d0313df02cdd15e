"""`artists` and `albums`, in Python and on the command line."""

import pytest
from shelves import album, shelve

from playlister import Library, PlaylisterError


def tagged(piece, title, artist, name, **more):
    return piece, {"title": title, "artist": artist, "album": name, **more}


FILES = {
    "w/CD 2/1.flac": tagged("rock1", "Third", "Beatles, The", "White (Disc 2)", date=1968),
    "w/CD 1/2.flac": tagged("rock2", "First", "The Beatles", "White (Disc 1)", tracknumber=1),
    "w/CD 1/1.flac": tagged("rock3", "Second", "The Beatles", "White (Disc 1)", tracknumber=2),
    "h/1.flac": tagged("piano1", "Help", "The Beatles feat. Émile", "Hits", date=1965, genre="pop"),
    "v/1.flac": tagged("techno1", "One", "AC/DC", "Party", albumartist="Various Artists"),
    "v/2.flac": tagged("techno2", "Two", "Zed", "Party", albumartist="Various Artists"),
    "loose.flac": ("ambient1", {"artist": "Unknown Artist", "album": "Unknown Album"}),
} | album("Zed", "Hits", ["Z"], ["piano2"])


@pytest.fixture(scope="module")
def shelf(styles, tmp_path_factory):
    return shelve(styles, tmp_path_factory.mktemp("listing"), FILES)


@pytest.fixture
def opened(shelf, monkeypatch):
    monkeypatch.setenv("PLAYLISTER_DB", str(shelf))
    with Library() as library:
        yield library


def names(groups):
    return [group.name for group in groups]


def test_an_artist_is_one_however_spelt_and_a_guest_counts(opened):
    found = [(one.name, one.albums, len(one.tracks)) for one in opened.artists()]
    assert found == [
        ("AC/DC", ["Party"], 1),
        ("The Beatles", ["Hits", "White"], 4),
        ("Émile", ["Hits"], 1),
        ("Zed", ["Hits", "Party"], 2),
    ]


def test_an_album_has_its_discs_in_order_and_is_told_from_its_namesake(opened):
    albums = opened.albums()
    assert [(one.artist, one.name, one.year) for one in albums] == [
        ("The Beatles", "Hits", 1965),
        ("The Beatles", "White", 1968),
        ("Various Artists", "Party", None),
        ("Zed", "Hits", None),
    ]
    assert [track.title for track in albums[1].tracks] == ["First", "Second", "Third"]
    assert albums[1].duration == pytest.approx(10 + 12 + 14, abs=0.1)


def test_words_filters_and_orders(opened):
    assert names(opened.artists("emil")) == ["Émile"]
    assert names(opened.artists("acdc")) == ["AC/DC"]
    assert names(opened.albums("beatles whi")) == ["White"]
    assert names(opened.artists(sort="tracks", reverse=True, count=2)) == ["The Beatles", "Zed"]
    assert names(opened.albums(sort="year", reverse=True, count=2)) == ["White", "Hits"]
    beatles, _ = opened.artists(genre="pop")
    assert (beatles.albums, [track.title for track in beatles.tracks]) == (["Hits"], ["Help"])
    with pytest.raises(PlaylisterError, match="year"):
        opened.artists(sort="year")


def test_a_pipe_gets_names_that_serve_as_seeds(cli, opened):
    assert cli("artists", "-n", 2).lines == ["AC/DC", "The Beatles"]
    (line,) = cli("albums", "--year", 1968).lines
    assert line == "The Beatles\tWhite"
    assert len(opened.find(line).tracks) == 3
    assert cli("artists", "--genre", "pop", "-0").out.count("\0") == 1
    (record,) = cli("albums", "party", "--json").json
    assert [*record] == ["name", "artist", "year", "duration", "tracks"]
    nothing = cli("albums", "nonesuch")
    assert (nothing.status, nothing.out) == (0, "")
    assert "No album matches" in nothing.err


def test_a_terminal_gets_a_table(cli, opened, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.setenv("TERM", "dumb")
    lines = [line.split() for line in cli("albums", "white").lines]
    assert lines[0] == ["Artist", "Album", "Year", "Tracks", "Time"]
    assert lines[2:] == [["The", "Beatles", "White", "1968", "3", "0:36"], ["1", "album"]]
