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


@pytest.mark.parametrize(
    ("typed", "seeds"),
    [
        ("miles davis", ["the artist Miles Davis"]),
        ("artist:miles davis", ["the artist Miles Davis"]),
        ("miles so what", ["Miles Davis - So What"]),
        ("air - help", ["Air - Help"]),
        ("air help", ["the artist Air", "Air - Help"]),  # each names something exactly
        ("dolor tex", ["Miles Davis - Dolores", "Val Davis - Texas"]),  # together they name nothing
    ],
)
def test_a_playlists_seed_needs_no_quotes(cli, typed, seeds):
    notes = cli("playlist", *typed.split(), "-n", 3).err.splitlines()
    assert [line[6:].split(" (")[0] for line in notes if line.startswith("Seed: ")] == seeds


def test_a_misspelt_name_without_quotes_is_corrected_as_a_whole(cli):
    assert "did you mean 'miles davis'" in cli("playlist", "mlies", "davis").err


def test_artists_and_albums_take_those_names_too(cli):
    assert cli("artists", "artist:miles", "davis").lines == ["Miles Davis"]
    assert cli("albums", "artist:miles davis").lines == [
        "Miles Davis\tKind of Blue",
        "Miles Davis\tMiles Smiles",
    ]
    assert cli("albums", "artist:air", "--artist", "davis").lines == []
