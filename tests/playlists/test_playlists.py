import shutil
from itertools import pairwise, permutations

import numpy as np
import pytest
from audio_files import write_audio

from playlister import PlaylisterError
from playlister.features.analysis import KEYS
from playlister.library.library import file_of
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.chain import grow
from playlister.playlists.journey import journey
from playlister.playlists.options import PlaylistOptions
from playlister.playlists.rules import key_steps, tempo_change
from playlister.playlists.smoothing import smoothed
from playlister.similarity.measures import Measure
from playlister.similarity.space import Space
from playlister.store.facts import FACTS
from scripts.benchmarks.demo_music import compose


def scattered(count, seed=0, unlike=(), **options):
    """A pool of random points in a plane, with eight artists and any tempo and key."""
    random = np.random.default_rng(seed)
    facts = np.zeros(count, FACTS)
    facts["place"] = np.arange(count)
    facts["duration"], facts["tempo"] = (
        random.uniform(100, 300, count),
        random.uniform(60, 180, count),
    )
    facts["credits"][:, 0] = random.integers(1, 9, count)
    facts["key"] = random.integers(24, size=count)
    space = Space(random.uniform(size=(count, 2)).astype(np.float32))
    options = PlaylistOptions(**{"artist_gap": 0, "mode": "chain", **options})
    return CandidatePool(
        space, facts, options, np.ones(count, bool), lambda row, rows: rows == row, unlike
    )


def steps(pool, rows):
    return np.linalg.norm(np.diff(pool.space.points[list(rows)], axis=0), axis=1)


def titles(matches):
    return [match.track.title for match in matches]


def test_the_chain_matches_brute_force():
    pool = scattered(60, length=99)
    expected = [5]
    while unplayed := [row for row in range(60) if row not in expected]:
        expected.append(min(unplayed, key=lambda row: steps(pool, [expected[-1], row])[0]))
    assert grow(pool, [5]) == expected


def test_radius_is_the_ranking_around_the_seed():
    pool = scattered(60, length=20, mode="radius")
    assert grow(pool, [5]) == [5, *pool.space.nearest(5, 19)]


def test_max_step_ends_the_chain_at_its_first_jump():
    whole = grow(scattered(60, length=60), [0])
    first_jump = np.argmax(steps(scattered(60), whole) > 0.2)
    assert grow(scattered(60, length=60, max_step=0.2), [0]) == whole[: first_jump + 1]


@pytest.mark.parametrize("to_goal", [False, True])
def test_minutes_are_filled_to_within_a_track(to_goal):
    pool = scattered(100, minutes=45)
    rows = journey(pool, [0], 1) if to_goal else grow(pool, [0])
    assert abs(pool.seconds(rows) - 45 * 60) < 300


def test_variety_repeats_with_its_seed_and_stays_near():
    lists = [grow(scattered(300, variety=0.5, random_seed=n), [0]) for n in (1, 1, 2)]
    assert lists[0] == lists[1] != lists[2]
    assert steps(scattered(300), lists[0]).mean() < 0.2  # a shuffle's is 0.52


def test_unlike_steers_away():
    plain = grow(scattered(200), [0])
    pool = scattered(200, unlike=[plain[3]])
    steered = grow(pool, [0])
    assert plain[3] not in steered
    away = [pool.space.distances(plain[3], np.array(rows)).mean() for rows in (plain, steered)]
    assert away[1] > 1.5 * away[0]


@pytest.mark.parametrize("seed", range(5))
def test_a_journey_has_the_smallest_largest_step(seed):
    pool = scattered(10, seed, length=6)
    rows = journey(pool, [0], 1)
    best = min(steps(pool, [0, *middle, 1]).max() for middle in permutations(range(2, 10), 4))
    assert (rows[0], rows[-1], len(set(rows))) == (0, 1, 6)
    assert steps(pool, rows).max() == pytest.approx(best)


@pytest.mark.parametrize("length", [2, 3, 12, 50])
def test_a_journey_is_as_long_as_asked_or_the_whole_library(length):
    rows = journey(scattered(12, length=length), [0], 1)
    assert (rows[0], rows[-1], len(rows), len(set(rows))) == (0, 1, *[min(length, 12)] * 2)


def test_smoothing_keeps_the_seed_and_the_tracks_and_cuts_the_jump():
    pool = scattered(120, length=120)
    chain = grow(pool, [0])
    rows = smoothed(pool, chain)
    assert (rows[0], sorted(rows)) == (0, sorted(chain))
    assert steps(pool, rows).max() < 0.6 * steps(pool, chain).max()


@pytest.mark.parametrize("make", ["chain", "smooth", "journey"])
def test_rules_hold_in_every_kind_of_playlist(make):
    pool = scattered(200, length=20, artist_gap=3, max_tempo_change=8)
    rows = journey(pool, [0], 1) if make == "journey" else grow(pool, [0])
    rows = smoothed(pool, rows) if make == "smooth" else rows
    artists, tempos = pool.facts["credits"][rows, 0], pool.facts["tempo"][rows]
    assert all(len(set(artists[n : n + 4])) == 4 for n in range(17))
    assert all(min(abs(a - b), abs(2 * a - b), abs(a - 2 * b)) <= 8 for a, b in pairwise(tempos))


def test_the_artist_gap_ignores_untagged_tracks():
    pool = scattered(60, artist_gap=5)
    pool.facts["credits"] = 0
    assert grow(pool, [0]) == grow(scattered(60), [0])


def test_half_and_double_time_and_neighbouring_keys():
    assert tempo_change(np.array([70, 140, 120]), np.array([140, 72, 126])).tolist() == [0, 4, 6]
    near = np.flatnonzero(key_steps(np.array(KEYS.index("A minor")), np.arange(24)) <= 1)
    assert {KEYS[key] for key in near} == {"A minor", "C major", "E minor", "D minor"}
    keys = scattered(300).facts["key"][grow(scattered(300, harmonic=True), [0])]
    assert np.mean(key_steps(keys[:-1], keys[1:]) <= 1) > 0.9


@pytest.mark.parametrize("measure", ["full", "classic"])
def test_a_library_playlist_follows_similar(library, measure):
    matches = library.playlist("rock 1", 12, mode="chain", artist_gap=0, measure=measure)
    assert (matches[0].track.title, matches[0].distance) == ("rock 1", 0)
    for number, (before, after) in enumerate(pairwise(matches), 1):
        ranking = library.similar(before.track, 11, measure=measure)
        assert after == next(m for m in ranking if m.track.title not in titles(matches[:number]))


def test_a_rule_that_cannot_be_met_is_relaxed_with_a_note(cli, library):
    result = cli("playlist", "rock 1", "-n", 3, "--genre", "ROCK")
    assert (len(result.lines), "artist gap" in result.err) == (3, True)
    result = cli("playlist", "rock 1", "-n", 6, "--json")
    assert "warning" not in result.err
    assert all(a["artist"] != b["artist"] for a, b in pairwise(result.json))


def test_whatever_is_not_as_asked_gets_a_note(cli, library):
    assert (
        "no other track fits" in cli("playlist", "rock 1", "--to", "piano 1", "--minutes", 60).err
    )
    assert "piano 1" in cli("playlist", "rock 1", "piano 1", "-n", 1).err


def test_several_seeds_a_folder_or_a_playlist(library, music, tmp_path):
    both = library.playlist(["piano 2", "rock 1"], 6, mode="radius", artist_gap=0)
    assert titles(both)[:2] == ["piano 2", "rock 1"]
    assert {match.track.genre for match in both} == {"piano", "rock"}
    seeds = ["piano 2", "rock 1", "piano 1"]
    assert titles(library.playlist(seeds, 6, smooth=True))[:3] == seeds
    from_folder = library.playlist(music / "techno", 3, artist_gap=0)
    assert {match.track.genre for match in from_folder} == {"techno"}

    listed = ["rock/rock1", "piano/piano1", "rock/rock2", "gone", "piano/piano2"]
    (tmp_path / "old.m3u").write_text("".join(f"{name}.flac\n" for name in listed))
    ordered = library.playlist(tmp_path / "old.m3u", smooth=True, artist_gap=0)
    assert titles(ordered)[:2] == ["rock 1", "rock 2"]
    assert sorted(titles(ordered)[2:]) == ["piano 1", "piano 2"]


def test_a_journey_between_tracks(cli, library):
    tracks = cli("playlist", "rock 1", "--to", "ambient 2", "-n", 5, "--json").json
    assert (tracks[0]["title"], tracks[-1]["title"], len(tracks)) == ("rock 1", "ambient 2", 5)
    with pytest.raises(PlaylisterError, match="the same song as the seed"):
        library.playlist("rock 1", to="rock 1")


def test_one_recording_never_plays_twice(cli, library, music, tmp_path):
    extra = tmp_path / "extra"
    write_audio(extra / "untagged.mp3", [compose("techno", 1, 10)] * 2)
    padded = np.concatenate([compose("piano", 1, 10), np.zeros(200_000)])
    write_audio(extra / "compilation.flac", padded / 2, title="Piano 1 (Remastered)")
    write_audio(extra / "another piece.flac", compose("piano", 7, 10), title="piano 1")
    shutil.copy(music / "rock" / "rock1.flac", extra / "copy.flac")
    library.index(extra)

    groups = {frozenset(track.path.stem for track in group) for group in library.duplicates()}
    pairs = [("untagged", "techno1"), ("compilation", "piano1"), ("copy", "rock1")]
    assert groups == set(map(frozenset, pairs))
    assert cli("tracks", "--duplicates").lines.count("") == 2
    for options in ({}, {"mode": "radius"}, {"to": "ambient 2"}):
        played = {match.track.path.stem for match in library.playlist("ambient 1", 99, **options)}
        assert len(played) == 13
        assert all(len(played & group) == 1 for group in groups)


def test_mixes_find_the_styles(cli, library, tmp_path):
    mixes = cli("mixes", "--count", 4, "-o", tmp_path / "out", "--json").json
    assert len(list((tmp_path / "out").glob("Mix *.m3u8"))) == 4
    for mix in mixes:
        assert [track["artist"] for track in mix["tracks"]] == [mix["name"]] * 3
    assert " and " in library.mixes(1)[0].name
    assert len({mix.name for mix in library.mixes(99)}) == 12


def test_the_plot_is_a_picture(cli, library, tmp_path):
    assert cli("playlist", "rock 1", "--plot", tmp_path / "map.png").status == 0
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


def test_the_default_mode_is_anchor_and_it_knows_which_axes_are_style(cli, library):
    default, anchor, chain = (
        cli("playlist", "rock 1", *mode).lines
        for mode in ([], ["--mode", "anchor"], ["--mode", "chain"])
    )
    assert default == anchor != chain
    assert [str(match.track.path) for match in library.playlist("rock 1")] == anchor
    file = file_of(library)
    with file.reading():
        measures = [
            Measure(),
            Measure(aspect="style"),
            Measure(aspect="rhythm"),
            Measure("classic"),
        ]
        shares = [file.catalogue(measure=measure).space.style_share for measure in measures]
    assert 0.2 < shares[0] < 0.5
    assert shares[1:] == [1, 0, 0]


def test_asking_for_an_artist_warns_only_of_a_gap_that_was_set(cli, library):
    assert "gap" not in cli("playlist", "--artist", "rock band", "-n", 3).err
    assert "gap" not in cli("playlist", "album:rock album", "--smooth").err
    assert "gap" in cli("playlist", "--artist", "rock band", "-n", 3, "--artist-gap", 2).err


def test_a_random_seed_alone_says_that_it_needs_variety(cli, library):
    assert "add --variety" in cli("playlist", "rock 1", "--random-seed", 2).err
    assert "--variety" not in cli("playlist", "rock 1", "--random-seed", 2, "--variety", 0.5).err


def test_no_file_is_replaced_unless_every_output_succeeds(cli, library, tmp_path):
    saved = tmp_path / "out" / "list.m3u8"
    saved.parent.mkdir()
    saved.write_text("old")
    result = cli("playlist", "rock 1", "-o", saved, "--plot", tmp_path / "absent" / "map.png")
    assert (result.status, "absent/map.png" in result.err) == (1, True)
    assert ([*saved.parent.iterdir()], saved.read_text()) == ([saved], "old")
