from contextlib import closing
from itertools import product
from pathlib import Path

import pytest
from made_up_tracks import add_tracks

from playlister import Track
from playlister.seeds import from_words
from playlister.seeds.name_matching import best_meanings
from playlister.store import tracks
from playlister.store.database import Database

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


def test_words_that_very_many_tracks_hold_still_find_a_whole_name():
    assert meant("air", briefly=True) == [("artist", [0, 1])]
    assert meant("help", briefly=True) == [("track", [3])]
    assert len(meant("mp3", briefly=True)) == len(TRACKS)


@pytest.fixture
def crowded(library, monkeypatch):
    """The shelf and some odd names as a library, in which every word counts as a common one."""
    odd = [("AC/DC", "Live (Disc 2)", "R&B"), (None, None, None), ("!!!", "Louden Up", "S.O.S.")]
    add_tracks(library, range(len(SHELF) + len(odd)), tags=[*SHELF, *odd])
    monkeypatch.setattr(from_words, "_MOST_IN_FULL", 0)
    monkeypatch.setattr(from_words, "_without_copies", lambda _, meanings: meanings)
    with closing(Database(library.path)) as db:
        db.run("DELETE FROM tracks WHERE id <= 12")
        yield db


def test_narrowing_a_common_word_by_bare_names_changes_no_meaning(crowded):
    names = [
        name for row in crowded.rows("SELECT artist, album, title FROM tracks") for name in row
    ]
    typed = {part for name in filter(None, names) for part in (name, *name.split(), name[1:4])}
    typed |= {"acdc", "rb", "r and b", "sos", "e", "mp3", "blu", "17", "what so", "live"}
    for words, prefer in product(sorted(typed), [None, "track", "artist", "album"]):
        held = tracks.by_id(crowded, tracks.ids_named(crowded, words, 99))
        for only in {None, prefer} - {"track"}:
            expected = best_meanings(words, held, only=only, prefer=prefer, briefly=True)
            assert from_words._meanings(crowded, words, only, prefer).best == expected, words


def test_a_word_that_fits_very_many_is_refused_with_a_few_of_them(crowded, cli, monkeypatch):
    monkeypatch.setattr(from_words, "_MOST_COMPARED", 5)
    monkeypatch.setattr(from_words, "_EXAMPLES", 3)
    first, *examples = cli("similar", "mp3").err.splitlines()
    assert ("'mp3' matches 19 tracks; add words" in first, len(examples)) == (True, 3)


def test_a_kind_can_be_asked_for():
    assert meant("help", only="album") == meant("help", prefer="album") == [("album", [3, 4])]
    assert meant("yesterday", prefer="album") == [("track", [4])]
