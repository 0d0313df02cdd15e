"""The gaps, versions of one song, filters that leave nothing, and whole albums."""

from itertools import pairwise

import numpy as np
import pytest
from audio_files import write_audio
from shelves import album, shelve, titles

from playlister import Library, PlaylisterError
from playlister.features.analysis import KEYS
from playlister.features.style import words
from playlister.playlists.options import PlaylistOptions
from playlister.playlists.rules import Rules
from playlister.store import statistics
from playlister.store.facts import FACTS, fact_row
from scripts.benchmarks.demo_music import compose


def facts_of(*tracks):
    blank = dict.fromkeys(["start", "artist", "title", "album", "album_artist", "tempo", "key"])
    blank |= {"path": b"a/b.mp3", "duration": 1, "key_confidence": None}
    return np.array([fact_row(0, **blank | track) for track in tracks], FACTS)


@pytest.mark.parametrize(
    ("rule", "tag", "values", "barred"),
    [
        (
            "artist",
            "artist",
            ["A1 feat. B1", "C1", "B1", "D1, E1, F1, G1 & A1", "C1", "H1"],
            [2, 3, 4],
        ),
        ("artist", "artist", ["Various Artists", "Unknown Artist"] * 2, []),
        ("album", "album", ["Mix (CD 1)", None, "Mix (CD 2)", None, "Other"], [2]),
    ],
)
def test_a_gap_is_the_same_to_a_chain_a_journey_and_the_count(rule, tag, values, barred):
    options = PlaylistOptions(**{"artist_gap": 0, f"{rule}_gap": 2})
    rules, rest = (
        Rules(facts_of(*({tag: value} for value in values)), options),
        range(2, len(values)),
    )
    keeps = np.all(rules.keepers([0, 1]), axis=0)
    (clashes,) = rules.clashes(np.array([[0, 1]]), np.arange(len(values)))
    assert [row for row in rest if not keeps[row]] == barred
    assert [row for row in rest if clashes[row]] == barred
    assert [row for row in rest if rules.breaches(np.array([0, 1, row]))[f"{rule} gap"]] == barred


def test_a_doubtful_key_counts_for_less():
    keys = [
        ("C major", 0.9),
        ("F# major", 0.9),
        ("F# major", None),
        ("F# major", 0.2),
        (None, None),
    ]
    facts = facts_of(*({"key": key, "key_confidence": confidence} for key, confidence in keys))
    same, far, unrated, doubtful, unknown = Rules(facts, PlaylistOptions(harmonic=True)).key_cost(
        0, slice(None)
    )
    assert facts["key"][0] == KEYS.index("C major")
    assert 0 == same < unknown < doubtful < far == unrated


def test_a_song_keeps_out_its_versions_but_not_its_namesakes(styles, tmp_path):
    def tagged(piece, artist, title):
        return f"{piece}.flac", (piece, {"artist": artist, "title": title})

    files = [
        tagged("rock1", "Alder", "Dawn"),
        tagged("rock2", "Alder feat. Birch", "Dawn - Single Edit"),
        tagged("rock3", "Cedar", "Dawn (Remastered)"),
        tagged("piano1", "Alder", "Allegro"),
        tagged("piano3", "Alder", "Allegro"),
        tagged("ambient1", "Alder", "Allegro (2011 Remaster)"),
        tagged("techno1", "Alder", "Intro"),
        tagged("piano2", "Alder", "Intro"),
    ]
    remaster = np.tanh(2.5 * compose("techno", 1, 10)) / 2
    write_audio(
        tmp_path / "music" / "remaster.flac", remaster, artist="Alder", title="Intro [Remaster]"
    )
    with Library(shelve(styles, tmp_path, dict(files))) as library:
        assert library.duplicates() == []
        for options in ({}, {"mode": "radius"}, {"to": tmp_path / "music" / "piano2.flac"}):
            played = library.playlist(["rock1.flac", "techno1.flac"], 99, **options)
            left_out = set(library.tracks()) - {match.track for match in played}
            assert {track.path.stem for track in left_out} == {"rock2", "remaster"}


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["rock 1", "--genre", "tecno"], "no track passes --genre 'tecno'; did you mean 'techno'?"),
        (["rock 1", "--genre", "piano", "--bpm", "300-"], "no track passes --bpm 300-;"),
        (["rock 1", "--genre", "piano", "--year", 1971], "all of --genre 'piano' --year 1971"),
        (["rock 1", "--year", 1991], "no other track that could play passes --year 1991"),
        (["rock 1", "--to", "piano 1", "--year", 1981], "passes --year 1981"),
        (["rock album", "--smooth", "--genre", "piano"], "passes --genre 'piano'"),
        (["rock 1", "--albums", "--year", 1981], "no other whole album"),
        (["--not-path", "flac"], "no track passes --not-path 'flac'"),
    ],
)
def test_a_filter_that_leaves_nothing_is_named_and_changes_nothing(
    cli, library, tmp_path, options, named
):
    (tmp_path / "good.m3u").write_text("good")
    result = cli("playlist", *options, "-o", tmp_path / "good.m3u")
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert (named in result.err, (tmp_path / "good.m3u").read_text()) == (True, "good")


def test_filters_alone_start_a_playlist(cli, library):
    played = cli("playlist", "--genre", "rock", "--genre", "piano", "--count", 9, "--json").json
    assert sorted(track["genre"] for track in played) == ["piano"] * 3 + ["rock"] * 3
    openers = {
        library.playlist(count=1, year="1900-", variety=1, random_seed=n)[0] for n in range(5)
    }
    assert len(openers) > 1
    with pytest.raises(PlaylisterError, match="needs a seed"):
        library.playlist()


def test_the_album_gap(library):
    def repeats(gap):
        played = library.playlist("rock 1", 8, artist_gap=0, album_gap=gap)
        return sum(a.track.album == b.track.album for a, b in pairwise(played))

    assert repeats(1) == 0 < repeats(0)


def test_a_sound_is_a_seed_or_a_pull(cli, library):
    ranking = library.tracks(sounds="electronic")
    ids = [library.find(track).members[0].track_id for track in ranking]
    with library._file.reading() as db:
        fits = words.fits(statistics.styles(db, statistics.analysis_ids(db, ids)))
    assert np.diff(fits[:, list(words.WORDS).index("electronic")]).max() < 0.07  # one cached step
    assert library.tracks(sounds="electronic", count=2, reverse=True) == ranking[:-3:-1]
    assert library.tracks("piano", sounds="electronic", year=1982) == library.tracks("piano 2")
    (opener,) = cli("playlist", "--sounds", "Electronic", "-n", 1).lines
    assert opener in [str(track.path) for track in ranking[:6]]
    plain, pulled = (
        sum(
            ranking.index(match.track)
            for seed in ranking
            for match in library.playlist(seed, 6, sounds=asked)
        )
        for asked in ((), "electronic")
    )
    assert pulled < plain
    refused = cli("playlist", "rock 1", "--sounds", "purple")
    assert (refused.status, "jazz" in refused.err, refused.err.count("\n")) == (2, True, 1)


def test_whole_albums_play_in_disc_and_track_order(styles, tmp_path):
    double = {
        f"Double/{name}.flac": (
            piece,
            {"album": "Double", "title": name, "discnumber": disc, "tracknumber": number},
        )
        for name, piece, disc, number in (
            ("c", "piano1", 1, 2),
            ("b", "piano2", 1, 10),
            ("a", "piano3", 2, 1),
        )
    }
    files = double | album("Birch", "Loud", ["r1", "r2"], ["rock1", "rock2"])
    files |= album("Cedar", "Soft", ["s1", "s2"], ["ambient1", "ambient2"])
    files |= album("Elm", "Hits", ["t1", "c"], ["techno1", "piano1"])
    files |= {f"spare/{name}": files[name] for name in files if name.startswith("Birch")}
    files["Cedar/Soft/03 other master.flac"] = ("ambient3", files["Cedar/Soft/02 s2.flac"][1])
    with Library(shelve(styles, tmp_path, files)) as library:
        played = "".join(titles(library.playlist("a.flac", albums=True)))
        assert played in ("cbar1r2s1s2", "cbas1s2r1r2")
        assert "".join(titles(library.playlist("double", 2, albums=True))) == played[:7]
        assert titles(library.playlist("loud", minutes=0.1, albums=True)) == ["r1", "r2"]
        assert titles(library.playlist(albums=True, artist="cedar")) == ["s1", "s2"]
        assert [t.title for t in library.tracks("double", sort="album")] == list("cba")
        assert [t.title for t in library.find(tmp_path / "music" / "Double").tracks] == list("cba")
        with pytest.raises(PlaylisterError, match="leave out --harmonic"):
            library.playlist("loud", albums=True, harmonic=True)
