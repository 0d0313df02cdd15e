"""Names as people type them: without quotes, or as an error printed them."""

import pytest
from audio_files import tune, write_audio

from playlister import Library


@pytest.fixture(scope="module")
def indexed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    names = [
        ("Miles Davis", "So What", "Kind of Blue"),
        ("Miles Davis", "Dolores", "Miles Smiles"),
        ("Sammy Davis", "Miles Davis Blues", "Tributes"),
        ("Air", "Help", "Moon"),
        ("Air", "Moon Air", "Moon"),
        ("Val Davis", "Texas", "Kind of Blue Too"),
    ]
    for number, (artist, title, album) in enumerate(names):
        tags = {"artist": artist, "title": title, "album": album}
        write_audio(folder / f"{number}.flac", tune(number, 3), **tags)
    with Library(folder / "names.db") as library:
        library.index(folder, jobs=1)
    return library.path


@pytest.fixture(autouse=True)
def in_use(indexed, monkeypatch):
    monkeypatch.setenv("PLAYLISTER_DB", str(indexed))


@pytest.mark.parametrize(
    ("words", "titles"),
    [
        ("artist:miles davis", ["Dolores", "So What"]),
        ("artist:miles davis -n 1 --reverse", ["So What"]),
        ("artist:air", ["Help", "Moon Air"]),
        ("album:Miles Davis - Kind of Blue", ["So What"]),
        ("artist:nobody", []),
    ],
)
def test_tracks_takes_an_artist_or_an_album_as_errors_print_it(cli, words, titles):
    found = cli("tracks", *words.split(), "--sort", "title", "--json").json
    assert [track["title"] for track in found] == titles


def test_the_best_fits_of_an_artist(cli):
    found = cli("tracks", "artist:miles davis", "--sounds", "jazz", "--json").json
    assert [track["artist"] for track in found] == ["Miles Davis"] * 2


def test_key_takes_a_name_without_quotes(cli):
    assert cli("key", "so", "what", "--json").json["path"].endswith("0.flac")
    assert len(cli("key", "dolores", "texas", "--json").json) == 2
