from pathlib import Path

import pytest

from playlister import Track
from playlister.seeds import name_matching
from playlister.seeds.name_matching import best_meanings

SHELF = [
    ("Air", "Moon Safari", "Remember"),
    ("Air", "Moon Safari", "Talisman"),
    ("Professor Armchair", "Too Much Mustard", "Waltz"),
    ("The Beatles", "Help!", "Help!"),
    ("The Beatles", "Help!", "Yesterday"),
    ("Beatles feat. Billy Preston", "Let It Be", "Get Back"),
    ("Neil Young", "Decade", "Helpless"),
    ("Miles Davis", "Kind of Blue", "So What"),
    ("Miles Davis", "Kind of Blue", "Blue in Green"),
    ("Miles Davis", "Four & More", "So What"),
    ("Miles Davis", "Four & More", "So What Else"),
    ("Green Day", "Dookie", "In the Blue"),
    ("Simon & Garfunkel", "Bookends", "America (2001 Remaster)"),
    ("Simon & Garfunkel", "Bookends", "America Again"),
    ("坂本龍一", "音楽図鑑", "羽の林で"),
    ("Beatles", "Let It Be", "Two of Us"),
]
TRACKS = {
    number: Track(
        path=Path(f"/m/{album}/{artist} - {album} - {title}.mp3"),
        duration=1,
        artist=artist,
        album=album,
        title=title,
    )
    for number, (artist, album, title) in enumerate(SHELF)
}


def meant(words, **options):
    return [(m.kind, sorted(m.tracks)) for m in best_meanings(words, TRACKS, **options)]


@pytest.mark.parametrize(
    ("words", "kind", "tracks"),
    [
        ("air", "artist", [0, 1]),  # a whole word beats a fragment
        ("armch", "track", [2]),
        ("hair", "track", [2]),
        ("help", "track", [3]),  # a title beats its album
        ("beatles help", "track", [3]),
        ("blue in green", "track", [8]),
        ("blue in", "track", [8]),  # a phrase beats scattered words
        ("beatles", "artist", [3, 4, 5, 15]),
        ("miles", "artist", [7, 8, 9, 10]),
        ("simon and garfunkel", "artist", [12, 13]),
        ("kind of blue", "album", [7, 8]),
        ("davis four more", "album", [9, 10]),
        ("so what kind of blue", "track", [7]),  # the album's words count
        ("so what four", "track", [9]),  # all of a title beats part of one
        ("america", "track", [12]),
        ("help!", "track", [3]),
        ("beatles let it be", "album", [5, 15]),
        ("羽の林", "track", [14]),
    ],
)
def test_the_best_fit_wins(words, kind, tracks):
    assert meant(words) == [(kind, tracks)]


def test_equal_fits_are_all_offered():
    assert meant("miles so what") == [("track", [7]), ("track", [9])]
    assert meant("nothing") == []


def test_punctuation_that_only_one_title_has_settles_it():
    titles = ["Adagio", "Suite (Adagio)", "Adagio for Strings"]
    tracks = {n: Track(path=Path(f"/{n}"), duration=1, title=t) for n, t in enumerate(titles)}
    assert [m.name for m in best_meanings("(adagio)", tracks)] == ["Suite (Adagio)"]


def test_words_that_very_many_tracks_hold_still_find_a_whole_name(monkeypatch):
    monkeypatch.setattr(name_matching, "_MOST_IN_FULL", 3)
    assert (meant("air"), meant("help")) == ([("artist", [0, 1])], [("track", [3])])
    assert len(meant("mp3")) == len(TRACKS)


def test_a_kind_can_be_asked_for():
    assert meant("help", only="album") == meant("help", prefer="album") == [("album", [3, 4])]
    assert meant("yesterday", prefer="album") == [("track", [4])]
