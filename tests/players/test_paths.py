import unicodedata
from pathlib import PureWindowsPath

import pytest

from playlister.players.paths import PathMatcher

KNOWN = [
    "Alder/First Light/01 Dawn.flac",
    "Birch/Café Nights/02 Noël.flac",
    "Alder/Live/01 Intro.flac",
    "Birch/Live/01 Intro.flac",
    "Cedar/Hits/CD1/01.flac",
    "backup/Alder/Live/01 Intro.flac",
    "loose.flac",
    "Elm/song.flac",
    "Elm/SONG.flac",
]


@pytest.fixture
def matcher():
    return PathMatcher([(f"/home/me/audio/{path}", path) for path in KNOWN], ["/home/me/audio"])


@pytest.mark.parametrize(
    ("asked", "meant"),
    [
        ("D:\\Music\\Alder\\First Light\\01 Dawn.flac", KNOWN[0]),
        (PureWindowsPath("//nas/music/ALDER/first light/01 dawn.FLAC"), KNOWN[0]),
        ("../../First Light/./01 Dawn.flac", KNOWN[0]),
        ("/sdcard/Albums/First Light/01 Dawn.flac", KNOWN[0]),
        ("01 Dawn.flac", KNOWN[0]),
        (unicodedata.normalize("NFD", "/Users/me/BIRCH/CAFÉ NIGHTS/02 NOËL.flac"), KNOWN[1]),
        ("Alder/Live/01 Intro.flac", KNOWN[2]),
        ("/mnt/Birch/Live/01 Intro.flac", KNOWN[3]),
        ("/mnt/Cedar/Hits/CD1/01.flac", KNOWN[4]),
        ("/phone/loose.flac", KNOWN[6]),
        ("/phone/Elm/song.flac", KNOWN[7]),
        ("/phone/Elm/SONG.flac", KNOWN[8]),
    ],
)
def test_a_path_is_known_by_its_end(matcher, asked, meant):
    assert matcher.find(asked) == meant


@pytest.mark.parametrize(
    ("asked", "doubtful"),
    [
        ("Live/01 Intro.flac", 3),
        ("/mnt/Alder/Live/01 Intro.flac", 2),
        ("/phone/Elm/Song.flac", 2),
        ("/mnt/Dogwood/Hits/CD1/01.flac", 1),
        ("/mnt/Dogwood/Other/01 Dawn.flac", 1),
        ("Alder/First Light/1 Dawn.flac", 0),
        ("", 0),
        ("/", 0),
    ],
)
def test_it_never_guesses(matcher, asked, doubtful):
    assert matcher.find(asked) is None
    assert len(matcher.closest(asked).items) == doubtful


def test_known_paths_may_be_relative_and_all_of_one_name():
    names = [f"Artist {number // 10}/Album {number % 10}/01.mp3" for number in range(5000)]
    matcher = PathMatcher(zip(names, range(5000), strict=True))
    assert [matcher.find(f"/srv/{name}") for name in names] == list(range(5000))
