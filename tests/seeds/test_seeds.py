import io
import sys

import pytest
from shelves import album, shelve, titles

from playlister import Library, PlaylisterError, write_playlist

FILES = {
    **album("Alder", "First Light", ["Dawn", "Noon", "Dusk"], ["piano1", "piano2", "piano3"]),
    **album("Alder", "Live", ["Intro", "Noon"], ["ambient1", "ambient2"]),
    **album("Birch", "Live", ["Intro", "Noël"], ["rock1", "rock2"]),
    **album("Cedar", "Nights", ["Owl", "Moth"], ["techno1", "techno2"]),
    "spare/Owl.flac": ("techno1", {"artist": "Cedar", "title": "Owl"}),
}


@pytest.fixture(scope="module")
def shelf(styles, tmp_path_factory):
    return shelve(styles, tmp_path_factory.mktemp("shelf"), FILES)


@pytest.fixture(autouse=True)
def library(shelf, monkeypatch):
    monkeypatch.setenv("PLAYLISTER_DB", str(shelf))
    with Library() as opened:
        yield opened


@pytest.fixture
def typed(monkeypatch):
    """Give the command this on stdin, from a pipe or from somebody at a terminal."""

    def give(data, *, terminal=False):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        for stream in (sys.stdin, sys.stdout, sys.stderr):
            monkeypatch.setattr(stream, "isatty", lambda: terminal, raising=False)

    return give


def test_the_chosen_seed_is_named_on_stderr(cli):
    assert cli("similar", "daw").err == "Seed: Alder - Dawn (First Light)\n"
    assert cli("similar", "birch").err == "Seed: the artist Birch (2 tracks)\n"
    notes = cli("playlist", "first light", "--to", "moth", "--unlike", "noel", "-n", 3).err
    assert notes.splitlines()[:3] == [
        "Seed: the album Alder - First Light (3 tracks)",
        "To: Cedar - Moth (Nights)",
        "Unlike: Birch - Noël (Live)",
    ]


@pytest.mark.parametrize(
    ("typo", "meant"),
    [("adler", "alder"), ("cedar mothh", "cedar moth"), ("frist light", "first light")],
)
def test_a_typo_gets_a_suggestion(cli, typo, meant):
    result = cli("similar", typo)
    assert (result.status, result.out, f"did you mean {meant!r}?" in result.err) == (1, "", True)
    assert "did you mean" not in cli("similar", "zzyzx").err


def test_copies_are_one_choice_and_namesakes_are_not(cli, library):
    assert library.find("owl").kind == "track"
    refused = cli("similar", "noon")
    assert refused.status == 1
    assert "'noon' matches 2 tracks; add words, or give one of these paths:" in refused.err
    assert library.find("noon live").tracks[0].album == "Live"


def test_every_candidate_that_an_error_lists_is_a_seed(cli, library):
    for words, kind in (("live", "album"), ("intro", "track")):
        listed = [
            line.strip().split("  (")[0] for line in cli("similar", words).err.splitlines()[1:]
        ]
        found = [library.find(line) for line in listed]
        assert [(one.kind, one.tracks[0].artist) for one in found] == [
            (kind, "Alder"),
            (kind, "Birch"),
        ]


def test_a_terminal_offers_a_numbered_pick(cli, typed):
    typed(b"7\n2\n", terminal=True)
    result = cli("playlist", "noon", "-n", 1, "--json")
    assert "  1  Alder - Noon (First Light)" in result.err
    assert result.json[0]["album"] == "Live"
    typed(b"", terminal=True)
    assert cli("playlist", "noon").status == 1


def test_an_artist_or_an_album_is_a_seed(library):
    assert {match.track.artist for match in library.similar("alder", 99)} == {"Birch", "Cedar"}
    assert titles(library.playlist("first light", 3, artist_gap=0))[0] == "Dawn"
    assert {m.track.album for m in library.playlist("first light", 3, artist_gap=0)} == {
        "First Light"
    }
    assert library.playlist("birch", 1)[0].track.artist == "Birch"
    with pytest.raises(PlaylisterError, match="matches 2 tracks"):
        library.playlist("dawn", to="birch")


@pytest.mark.parametrize(
    "data",
    [b"moth\nno\xc3\xabl\n", b"# a mix\r\nmoth \r\n\r\nno\xebl\r\nnothing\r\n", b"moth\0noel\0",
     "moth\r\nnoël".encode("utf-16"),
     b"Cedar/Nights/02 Moth.flac\nD:\\Birch\\Live\\02 No\xc3\xabl.flac"],
)  # fmt: skip
def test_seeds_come_from_stdin(cli, typed, data):
    typed(data)
    assert [t["title"] for t in cli("playlist", "-", "-n", 4, "--json").json][:2] == [
        "Moth",
        "Noël",
    ]


def test_what_a_command_prints_is_a_seed_for_the_next(cli, typed):
    listed = cli("tracks", "--artist", "alder").lines
    typed("\n".join(listed).encode())
    assert sorted(cli("playlist", "-", "--smooth").lines) == listed
    typed(cli("similar", "dawn", "-n", 1, "--explain").out.encode())
    assert "Seed: Alder" in cli("similar", "-").err
    typed(cli("similar", "moth", "-n", 1, "--albums").out.encode())
    assert "Seed: the album" in cli("similar", "-").err
    typed(b"\n")
    assert "names no track" in cli("playlist", "-").err


@pytest.mark.parametrize("suffix", [".m3u8", ".pls", ".xspf"])
@pytest.mark.parametrize(
    "prefix",
    ["", "/sdcard/Music", "D:\\My Music", "\\\\nas\\music", "http://nas.invalid/a b", "../x"],
)
def test_its_own_playlists_are_seeds_whatever_the_prefix(library, shelf, tmp_path, suffix, prefix):
    tracks, path = library.tracks()[::-1], tmp_path / f"list{suffix}"
    write_playlist(tracks, path, relative_to=shelf.parent / "music", prefix=prefix)
    assert library.find(path).tracks == tracks


def test_a_playlists_entry_is_never_guessed(library, tmp_path, caplog):
    lines = [
        "X:\\ALDER\\first light\\01 dawn.FLAC",
        "Live/01 Intro.flac",
        "/mnt/Elm/Other/03 Dusk.flac",
        "#EXTINF:10,Birch - Intro",
        "Live/01 Intro.flac",
        "#EXTINF:300,Cedar - Moth",
        "/flat/02 Moth.flac",
    ]
    (tmp_path / "a.m3u").write_text("\n".join(lines))
    assert [t.name for t in library.find(tmp_path / "a.m3u").tracks] == [
        "Alder - Dawn",
        "Birch - Intro",
    ]
    assert ["any of 2 files" in message for message in caplog.messages] == [True, False, False]


def test_a_bare_name_goes_by_the_playlists_own_folder(library, tmp_path):
    (tmp_path / "Birch" / "Live").mkdir(parents=True)
    (tmp_path / "Birch" / "Live" / "a.m3u").write_text("01 INTRO.flac")
    assert library.find(tmp_path / "Birch" / "Live" / "a.m3u").tracks[0].artist == "Birch"


def test_words_may_be_the_name_of_an_unrelated_folder(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dawn").mkdir()
    assert library.find("dawn").kind == "track"
    with pytest.raises(PlaylisterError, match="holds no indexed track"):
        library.find("./dawn")


def test_a_seed_that_was_found_earlier_is_looked_for_again(styles, tmp_path):
    with Library(shelve(styles, tmp_path, FILES)) as library:
        dawn, moth = library.find("dawn"), library.find("moth")
        moth.tracks[0].path.unlink()
        library.index(jobs=1)
        assert titles(library.playlist(dawn, 1)) == ["Dawn"]
        with pytest.raises(PlaylisterError, match="no file or track"):
            library.similar(moth)
