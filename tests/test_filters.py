from pathlib import Path

import pytest

from playlister import Filters, PlaylisterError
from playlister.features.style.phrases import known_words
from playlister.filters import parse_keys


@pytest.fixture
def found(cli, library):
    return lambda *options: {track["title"] for track in cli("tracks", *options, "--json").json}


def titles(style, numbers="123"):
    return {f"{style} {number}" for number in numbers}


def retag(library, title, **tags):
    with library._file.open().transaction():
        for name, value in tags.items():
            library._file.open().run(
                f"UPDATE tracks SET {name} = ? WHERE title = ?", [value, title]
            )


def test_each_filter(found, library, music):
    assert found("--genre", "PIAN") == found("--path", music / "piano") == titles("piano")
    assert found("--path", "piano/*.flac") == found("--artist", "piano band") == titles("piano")
    assert found("--year", "1982-1991") == {"piano 2", "piano 3", "rock 1"}
    assert found("--year", "2003-", "--duration", "0:13-0:15") == {"techno 3"}
    assert found("--year", "1990s") == titles("rock")
    assert found("piano", "--bpm", "80-100") == titles("piano")
    assert found("piano", "--bpm", "-79") == found("ambient", "--bpm", "1-") == set()
    (track,) = library.tracks("piano 1")
    in_key = {other.title for other in library.tracks() if other.key == track.key}
    assert found("--key", track.key.replace(" minor", "m")) == in_key


def test_a_repeated_filter_takes_any_of_its_values(found, music):
    both = titles("piano") | titles("rock")
    for name in ("--genre", "--artist", "--path"):
        assert found(name, "piano", name, "rock") == both
    assert found("--year", 1971, "--year", "2002-") == {"ambient 1", "techno 2", "techno 3"}
    assert found("--not-genre", "ambient", "--not-genre", "techno") == both
    assert found("--not-artist", "ambient", "--not-path", music / "techno") == both
    assert found("--path", music / "rock", "--not-path", "*2.flac") == titles("rock", "13")


def test_a_negation_keeps_tracks_that_lack_the_tag(found, library):
    retag(library, "rock 1", genre=None, artist=None)
    assert (
        found("rock", "--not-genre", "rock") == found("rock", "--not-artist", "rock") == {"rock 1"}
    )
    assert len(found("--not-genre", "", "--not-artist", " ", "--not-path", "")) == 12


def test_an_artist_is_matched_by_whole_words(found, library):
    artists = ["Air", "Professor Armchair", "Airbourne", "Beck feat. AIR", "AC/DC", "!!!"]
    for title, artist in zip(sorted(titles("piano") | titles("rock")), artists, strict=True):
        retag(library, title, artist=artist)
    retag(library, "techno 1", album_artist="Aïr")
    assert found("--artist", "air") == {"piano 1", "rock 1", "techno 1"}
    assert found("piano", "--not-artist", "air") == {"piano 2", "piano 3"}
    assert found("--artist", "airb") == {"piano 3"}
    assert found("--artist", "acdc") == found("--artist", "ac dc") == {"rock 2"}
    assert found("--artist", "!!!") == {"rock 3"}


def test_half_and_double_time_count_on_request(found):
    for tempos in ("160-200", "40-50"):
        assert found("piano", "--bpm", tempos) == set()
        assert found("piano", "--bpm", tempos, "--half-double") == titles("piano")


def test_a_reissue_belongs_to_the_year_of_its_first_release(found, library):
    retag(library, "techno 1", original_year=1975)
    assert found("--year", "1970-1979") == titles("ambient") | {"techno 1"}
    assert found("--year", "2000-") == titles("techno", "23")


@pytest.mark.parametrize("year", [(1971, 1971), [1971, 1971], 1971, "1971", ["1971", (1900, 1950)]])
def test_keywords_match_the_options(library, year):
    assert [track.title for track in library.tracks(year=year)] == ["ambient 1"]
    assert library.playlist("rock 1", year=year) == library.playlist(
        "rock 1", only=Filters(year=year)
    )
    assert [len(mix.tracks) for mix in library.mixes(year=year)] == [1]
    with pytest.raises(TypeError, match="yaer"):
        library.tracks(yaer=year)


def test_filters_are_values_that_read_as_options():
    only = Filters(genre=["jazz", "soul"], not_path=Path("live"), bpm=(120, None), half_double=True)
    assert str(only) == "--genre 'jazz' --genre 'soul' --bpm 120- --not-path 'live' --half-double"
    assert hash(Filters(genre=[])) == hash(Filters())


@pytest.mark.parametrize(
    "wrong",
    [{"bpm": "fast"}, {"bpm": "130-120"}, {"bpm": "-"}, {"year": (1, 2, 3)}, {"key": "H"},
     {"genre": 7}, {"half_double": True}, {"duration": ("a", 1)}],
)  # fmt: skip
def test_a_value_that_could_never_work_is_refused(wrong):
    with pytest.raises(PlaylisterError):
        Filters(**wrong)


def test_a_bad_range_is_wrong_usage(cli, library):
    result = cli("tracks", "--bpm", "fast")
    assert (result.status, result.err.count("\n"), "--bpm 'fast'" in result.err) == (2, 1, True)


def test_a_tilde_means_home_in_any_path_option(cli, library, private_home, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("mixes", "--count", 1, "--output=~/lists").status == 0
    assert cli("playlist", "rock 1", "-n", 2, "--output=~/a.m3u").status == 0
    assert {"lists", "a.m3u"} <= {path.name for path in private_home.iterdir()}
    assert not (tmp_path / "~").exists()


@pytest.mark.parametrize(
    ("name", "text", "ranges"),
    [
        *(
            ("year", text, [(1980, 1989)])
            for text in ("80s", "'80s", "80's", "Eighties", "1980-89")
        ),
        ("year", "00s", [(2000, 2009)]),
        ("year", "70s-1980s", [(1970, 1989)]),
        ("year", "1998-03", [(1998, 2003)]),
        ("year", "60s, 85", [(1960, 1969), (1985, 1985)]),
        ("year", ">80s", [(1990, None)]),
        ("year", "<=80s", [(None, 1989)]),
        ("year", "before 1990", [(None, 1989)]),
        ("year", "since the 80s", [(1980, None)]),
        ("duration", "under 5 minutes", [(None, 299)]),
        ("duration", "3-5m", [(180, 300)]),
        ("duration", "90s to 2m30", [(90, 150)]),
        ("duration", "0-1h", [(0, 3600)]),
        ("bpm", "120+", [(120, None)]),
        ("bpm", "<100 BPM", [(None, 99)]),
    ],
)
def test_ranges_as_people_type_them(name, text, ranges):
    assert Filters(**{name: text}).ranges(name) == ranges


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("8A", "Am"),
        ("8b", "C"),
        ("01A", "A flat minor"),
        ("12B", "E"),
        ("11A", "F sharp minor"),
        ("6B", "B-flat"),
        ("1m", "Am"),
        ("G♯ minor?", "Abm"),
        ("Minor", "Cm,C#m,Dm,D#m,Em,Fm,F#m,Gm,G#m,Am,A#m,Bm"),
        ("12d, 9A", "F,Em"),
    ],
)
def test_keys_as_djs_and_musicians_write_them(code, name):
    assert parse_keys([code]) == parse_keys([name])


@pytest.mark.parametrize(
    "wrong", [{"key": "13A"}, {"key": "0B"}, {"year": "85s"}, {"year": "-"}, {"bpm": "120,5"}]
)
def test_near_misses_are_refused(wrong):
    with pytest.raises(PlaylisterError, match="write it like"):
        Filters(**wrong)


def test_a_genre_is_found_however_it_is_spaced(found, library):
    genres = ["Hip-Hop", "Drum'n'Bass", "R&B", "Opera Pop", "Folk, World", "World"]
    for title, genre in zip(sorted(titles("piano") | titles("rock")), genres, strict=True):
        retag(library, title, genre=genre)
    assert found("--genre", "hip hop") == found("--genre", "hiphop") == {"piano 1"}
    assert found("--genre", "drum and bass,rnb") == {"piano 2", "piano 3"}
    assert found("--genre", "rap") == found("--genre", "?") == set()
    assert found("--genre", "folk, world") == {"rock 2"}
    assert found("piano", "--not-genre", "hip hop, r & b,") == {"piano 2"}


def test_an_album_filter(cli, found):
    assert found("--album", "Piano Album") == titles("piano")
    assert len(cli("playlist", "--album", "rock").lines) == 3
    assert "run: playlister similar album:rock" in cli("similar", "--album", "rock").err


def test_several_sounds_in_one_text(cli, library):
    for text in ("rock,hip-hop", "Hard rock hip hop", "rock and rap music"):
        assert known_words([text]) == ["rock", "hip-hop"]
    apart = cli("tracks", "--sounds", "mellow", "--sounds", "jazz")
    assert (apart.status, cli("tracks", "--sounds", "relaxing,jazzy")) == (0, apart)
    assert "'polka' is not" in cli("tracks", "--sounds", "mellow polka").err
    assert cli("tracks", "--sounds", ",").status == 2


def test_minutes_take_units(cli, library):
    def played(time):
        return cli("playlist", "rock 1", "--minutes", time)

    assert played("45s") == played("0.75") == played("0.0125h") != played("1m30")
    assert (played("soon").status, played("-1").status) == (2, 2)
