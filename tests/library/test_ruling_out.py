"""What is never picked: talk, fragments, the config's `avoid`, and what feedback rules out."""

import json
import shutil
import sqlite3
from contextlib import closing
from os.path import relpath

import pytest
from audio_files import write_audio

from playlister import Filters, Library, PlaylisterError
from playlister.config import Avoid, load_config
from playlister.library.file import LibraryFile
from playlister.library.radio.candidates import RadioCandidates
from playlister.library.radio.settings import RadioSettings
from playlister.library.radio.station import Station
from playlister.library.substitution import find_substitute
from playlister.metadata.track import tracks_of
from playlister.playlists.options import PlaylistOptions
from scripts.benchmarks.demo_music import compose

PIANO = {"piano 1", "piano 2", "piano 3"}


def sql(library, statement):
    with closing(sqlite3.connect(library.path)) as db:
        db.executescript(f"{statement}; DELETE FROM cached_chunks")


def titles(items):
    return {track.title for track in tracks_of(items)}


def in_mixes(mixes):
    return titles(match for mix in mixes for match in mix.tracks)


def on_the_radio(library, config=None, **settings):
    with closing(LibraryFile(library.path, load_config(config))) as file:
        settings = RadioSettings(
            seeds=["rock 1"], options=PlaylistOptions(), only=Filters(), **settings
        )
        station = Station(file, settings)
        opening = [pick.audio for pick in station.take_opening([])]
        return titles(pick.match for pick in station.pick(12, [], opening))


def picked_by_every_means(library, config=None):
    """The titles that each way of picking gives, when it is asked for all that there is."""
    with Library(library.path, config=config) as opened:
        return [
            titles(opened.playlist("rock 1", 12)),
            titles(opened.playlist("rock 1", 12, mode="radius", measure="classic")),
            titles(opened.playlist("rock 1", 12, to="techno 1")),
            titles(opened.playlist("rock 1", albums=True)),
            titles(opened.similar("rock 1", 12, playable=True)) | {"rock 1"},
            in_mixes(opened.mixes(1)),
            in_mixes(opened.daily_mixes(1, 12)),
            on_the_radio(library, config) | {"rock 1"},
        ]


def assert_left_out(library, unwanted, config=None):
    rest = titles(library.tracks()) - unwanted
    assert picked_by_every_means(library, config) == [rest] * 8


def call_piano(library, words):
    is_piano = "audio IN (SELECT audio FROM tracks WHERE genre = 'piano')"
    sql(library, f"UPDATE analyses SET words = iif({is_piano}, '{words}', 'pop')")


@pytest.fixture
def audiobook(library):
    sql(library, "UPDATE tracks SET genre = 'Audiobook' WHERE genre = 'piano'")
    return library


def test_talk_stays_out_by_its_tag(audiobook):
    assert_left_out(audiobook, PIANO)
    assert titles(audiobook.similar("rock 1", 12)) > PIANO


def test_talk_stays_out_by_its_sound(library):
    call_piano(library, "spoken")
    assert_left_out(library, PIANO)


@pytest.mark.parametrize(
    "asking",
    [
        {"seed": "piano 1"},
        {"genre": "audiobook"},
        {"genre": ["audiobook", "rock"]},
        {"artist": ["piano band", "rock band"]},
        {"album": ["piano album", "rock album"]},
        {"seed": "rock 1", "year": "1970-2020", "path": ["/piano/", "/rock/"]},
    ],
)
def test_talk_plays_when_it_is_asked_for(audiobook, asking):
    assert titles(audiobook.playlist(length=12, **asking)) >= PIANO


def test_a_broad_filter_does_not_ask_for_talk(audiobook, music):
    assert titles(audiobook.playlist("rock 1", path=music, year="1900-")).isdisjoint(PIANO)


def test_a_filter_that_happens_to_leave_only_talk_does_not_ask_for_it(audiobook):
    with pytest.raises(PlaylisterError, match="every track that is left is speech"):
        audiobook.playlist("rock 1", not_genre=["rock", "techno", "ambient"])


def test_a_library_of_nothing_but_talk_still_plays(library):
    sql(library, "UPDATE tracks SET genre = 'Podcast'")
    assert len(in_mixes(library.mixes(1))) == 12


def test_a_folder_of_music_does_not_open_with_its_talk(library, music):
    assert library.playlist(music)[0].track.title == "ambient 1"
    sql(library, "UPDATE tracks SET genre = 'Audiobook' WHERE title = 'ambient 1'")
    assert library.playlist(music)[0].track.title == "ambient 2"


def test_an_album_keeps_its_skit_and_its_interlude(library):
    sql(library, "UPDATE tracks SET genre = 'Speech' WHERE title = 'piano 2'")
    sql(library, "UPDATE analyses SET duration = 2 WHERE id IN (SELECT analysis_id FROM library"
                 " WHERE title = 'techno 2')")  # fmt: skip
    assert len(library.playlist("rock 1", albums=True)) == 12
    assert titles(library.playlist("rock 1", 10)).isdisjoint({"piano 2", "techno 2"})
    assert "techno 2" not in in_mixes(library.mixes(1)) | in_mixes(library.daily_mixes(1, 12))
    assert len(library.playlist("album:piano album", smooth=True)) == 3


@pytest.mark.parametrize(
    "avoid",
    [
        {"genres": ["PIANO"]},
        {"artists": "the piano band"},
        {"paths": ["*/piano/*"], "genres": ["polka", " "]},
        {"sounds": ["calm"]},
    ],
)
def test_what_the_config_avoids_is_never_picked(library, avoid):
    call_piano(library, "jazz,mellow")
    assert_left_out(library, PIANO, {"avoid": avoid})


def test_an_avoided_artist_is_not_the_beginning_of_another(library):
    with Library(library.path, config={"avoid": {"artists": ["pia"]}}) as avoiding:
        assert titles(avoiding.playlist("rock 1")) > PIANO
        assert titles(avoiding.playlist("rock 1", not_artist="pia")).isdisjoint(PIANO)


@pytest.mark.parametrize(
    ("name", "tag", "is_avoided"),
    [
        ("Queen", "Queen Latifah", False),
        ("Queen", "The Snow Queen", False),
        ("Queen & David Bowie", "Queen", False),
        ("queen", "Queen & David Bowie", True),
        ("Queen", "Wyclef Jean feat. Queen", True),
        ("Simon and Garfunkel", "Paul Desmond; Simon & Garfunkel", True),
        ("The Beatles", "Beatles, The", True),
        ("acdc", "AC/DC", True),
        ("Bjork", "Björk", True),
        ("!!!", "!!!", True),
        ("Various Artists", "Various Artists", True),
    ],
)
def test_an_avoided_artist_is_a_whole_name_in_the_credits(library, name, tag, is_avoided):
    sql(library, f"UPDATE tracks SET artist = '{tag}' WHERE title = 'piano 1'")
    sql(library, f"UPDATE tracks SET album_artist = '{tag}' WHERE title = 'piano 2'")
    with Library(library.path, config={"avoid": {"artists": [name]}}) as avoiding:
        left_out = PIANO - titles(avoiding.playlist("rock 1"))
    assert left_out == ({"piano 1", "piano 2"} if is_avoided else set())


def test_no_sound_can_be_left_out_of_a_library_without_styles(cli, library):
    sql(library, "UPDATE analyses SET feature_version = 1, words = NULL")
    assert "'metal' cannot be left out" in cli("tracks", "--not-sounds", "metal").err
    with Library(library.path, config={"avoid": {"sounds": ["metal"]}}) as avoiding:
        with pytest.raises(PlaylisterError, match="run 'playlister index'"):
            avoiding.playlist("rock 1")
        assert len(avoiding.playlist("rock 1", avoid=False)) == 12


def test_one_warning_counts_the_tracks_that_were_not_heard_for_a_word(cli, library):
    sql(library, "UPDATE analyses SET feature_version = 2 WHERE id > 2")
    assert cli("tracks", "--not-sounds", "metal").err == ""
    answer = cli("playlist", "rock 1", "-n", 2, "--not-sounds", "metal,reggae")
    assert answer.err.count("'reggae' cannot be left out of 10 tracks") == 1
    assert len(answer.lines) == 2


def test_avoided_paths_mean_the_same_in_every_folder(library, music, tmp_path, monkeypatch):
    sql(library, "UPDATE files SET path = CAST('rock/piano.flac' AS BLOB)"
                 " WHERE path = CAST('rock/rock2.flac' AS BLOB)")  # fmt: skip
    config = tmp_path / "config.json"
    config.write_text(
        json.dumps({"avoid": {"paths": ["piano", relpath(music / "techno", tmp_path)]}})
    )
    for folder in (tmp_path, music):
        monkeypatch.chdir(folder)
        with Library(library.path, config=relpath(config)) as avoiding:
            found = titles(avoiding.playlist("rock 1"))
        assert found == {"rock 1", "rock 3", "ambient 1", "ambient 2", "ambient 3"}


def test_avoid_spares_seeds_and_lists_and_can_be_ignored_once(cli, library, tmp_path, monkeypatch):
    config = {"avoid": {"genres": ["piano"]}}
    (tmp_path / "config.json").write_text(json.dumps(config))
    monkeypatch.setenv("PLAYLISTER_CONFIG", str(tmp_path / "config.json"))

    def pianos(*arguments):
        return sum("/piano/" in line for line in cli(*arguments).lines)

    assert [pianos("tracks"), pianos("similar", "piano 1"), pianos("playlist", "piano 1")] == [
        3, 2, 1,
    ]  # fmt: skip
    mixes = ["mixes", "--count", 1, "-n", 12]
    for command in (["playlist", "rock 1"], mixes, [*mixes, "--daily"]):
        assert (pianos(*command), pianos(*command, "--no-avoid")) == (0, 3)
    assert on_the_radio(library, config, avoid=False) > PIANO


@pytest.mark.parametrize(
    "ask",
    [
        lambda library: library.playlist("rock 1"),
        lambda library: library.playlist("rock 1", albums=True),
        lambda library: library.playlist(genre="piano"),
        lambda library: library.mixes(),
        lambda library: library.daily_mixes(),
    ],
)
def test_when_avoid_leaves_nothing_the_error_names_it(library, ask):
    with (
        Library(library.path, config={"avoid": {"genres": ["o", "a"]}}) as avoiding,
        pytest.raises(PlaylisterError, match=r"config leave out the genres 'o', 'a'.*--no-avoid"),
    ):
        ask(avoiding)


@pytest.mark.parametrize(
    "asking",
    [
        {"seed": "piano 1"},
        {"seed": "rock 1", "albums": True},
        {"seed": "album:rock album", "smooth": True},
    ],
)
def test_the_error_names_the_filter_if_nothing_else_is_the_cause(library, asking):
    """The one track that passes could not have played anyway."""
    asking = asking | {"year": library.tracks("piano 1")[0].year}
    library.never_play("piano 1")
    with (
        Library(library.path, config={"avoid": {"genres": ["piano"]}}) as avoiding,
        pytest.raises(PlaylisterError, match="that could play passes --year"),
    ):
        avoiding.playlist(**asking)


def test_the_error_names_never_if_no_avoid_would_not_help(library):
    for title in PIANO:
        library.never_play(title)
    with (
        Library(library.path, config={"avoid": {"genres": ["piano"]}}) as avoiding,
        pytest.raises(PlaylisterError, match="marked --never"),
    ):
        avoiding.playlist("rock 1", genre="piano")


@pytest.mark.parametrize(
    ("avoid", "cause"),
    [
        (["christmas"], "must be like"),
        ({"genre": ["christmas"]}, "its lists are genres"),
        ({"genres": [1]}, "must be a list of strings"),
        ({"sounds": ["polka"]}, "'polka' is not a sound"),
    ],
)
def test_a_wrong_avoid_is_refused(avoid, cause):
    with pytest.raises(PlaylisterError, match=cause):
        load_config({"avoid": avoid})


def test_a_substitute_is_not_avoided(library):
    playlist = library.tracks("piano")[:2]
    asking = {"without": [], "options": PlaylistOptions(), "words": []}
    with closing(LibraryFile(library.path, load_config({"avoid": {"genres": "piano"}}))) as file:
        assert find_substitute(file, playlist, 1, only=Filters(), **asking).genre != "piano"
        asking["only"] = Filters(genre="piano")
        assert find_substitute(file, playlist, 1, avoid=False, **asking).title == "piano 3"
        with pytest.raises(PlaylisterError, match="config leave out the genres 'piano'"):
            find_substitute(file, playlist, 1, **asking)


def test_the_radio_puts_off_a_track_that_is_always_skipped(library):
    def put_off():
        with closing(LibraryFile(library.path, load_config())) as file, file.reading():
            catalogue = file.catalogue()
            settings = RadioSettings(seeds=[], options=PlaylistOptions(), only=Filters())
            pool = RadioCandidates(catalogue, settings, Avoid()).pool(catalogue, [], [], [])
            return titles(catalogue.tracks(pool.aversion.nonzero()[0].tolist()))

    def note(time, skipped):
        played = f"SELECT audio, {time}, {skipped} FROM tracks WHERE title = 'rock 2'"
        sql(library, f"INSERT INTO plays (audio, time, skipped) {played}")

    for time in (1, 2, 3):
        assert put_off() == set()
        note(time, skipped=True)
    assert put_off() == {"rock 2"}
    note(4, skipped=False)
    assert put_off() == set()


def test_not_sounds_is_a_filter(cli, library):
    call_piano(library, "jazz,hip-hop")
    for command in (["tracks"], ["similar", "rock 1", "-n", 12], ["playlist", "rock 1"]):
        found = {track["genre"] for track in cli(*command, "--not-sounds", "rap", "--json").json}
        assert found == {"rock", "techno", "ambient"}
    assert cli("tracks", "--not-sounds", "polka").status == 2


@pytest.fixture
def mirror(library, tmp_path):
    """An untagged MP3 of "piano 1"."""
    mp3 = write_audio(tmp_path / "mirror" / "x.mp3", [compose("piano", 1, 10)] * 2)
    library.index(mp3.parent, jobs=1)
    return mp3


def test_never_rules_out_every_copy_until_it_is_taken_back(cli, library, mirror, music):
    library.daily_mixes(1, 12)  # today's are kept, but not with this track
    assert cli("feedback", mirror, "--never").status == 0
    cli("feedback", "piano 1", "--never")
    assert cli("feedback", "--list").lines == [f"never\t\t{mirror}"]
    assert_left_out(library, {"piano 1", None})
    assert library.playlist("piano 1")[0].track.title == "piano 1"
    assert library.playlist(music / "piano")[0].track.title == "piano 2"

    moved = shutil.move(mirror, mirror.with_name("y.mp3"))
    library.index(jobs=1)
    assert [track.path for track in library.taste().never] == [moved]
    moved.unlink()
    library.index(jobs=1)
    assert "piano 1" not in titles(library.playlist("rock 1"))
    assert cli("feedback", "piano 1", "--undo", "--json").json["never"] == []
    assert "piano 1" in titles(library.playlist("rock 1"))


def test_reordering_leaves_out_never_unless_the_listener_listed_it(library, tmp_path):
    library.never_play("piano 1")
    assert titles(library.playlist("artist:piano band", smooth=True)) == PIANO - {"piano 1"}
    own = tmp_path / "own.m3u8"
    own.write_text("".join(f"{track.path}\n" for track in library.tracks("piano")))
    assert titles(library.playlist(own, smooth=True)) == PIANO


def test_a_running_radio_heeds_never_at_once(library):
    with closing(LibraryFile(library.path, load_config())) as file:
        settings = RadioSettings(seeds=["rock 1"], options=PlaylistOptions(), only=Filters())
        station = Station(file, settings)
        opening = [pick.audio for pick in station.take_opening([])]
        (first,) = titles(pick.match for pick in station.pick(1, [], opening))
        library.never_play(first)
        assert first not in titles(pick.match for pick in station.pick(12, [], opening))


def test_todays_mixes_lose_what_is_ruled_out_during_the_day(library):
    with Library(library.path, config={"avoid": {"genres": ["christmas"]}}) as avoiding:
        morning = [match.track.title for match in avoiding.daily_mixes(1, 12)[0].tracks]
        sql(library, f"UPDATE tracks SET genre = 'Christmas' WHERE title = '{morning[0]}'")
        sql(library, f"UPDATE tracks SET genre = 'Podcast' WHERE title = '{morning[1]}'")
        library.feedback(morning[3], morning[2], like=False)
        evening = [match.track.title for match in avoiding.daily_mixes(1, 12)[0].tracks]
    assert evening == [morning[2], *morning[4:]]


def test_a_dislike_covers_the_copies_of_both_tracks(library, mirror):
    library.feedback("piano 2", "piano 1", like=False)
    for found in (library.similar("piano 2", 20, copies=True), library.playlist("piano 2")):
        assert titles(found).isdisjoint({"piano 1", None})
    assert "piano 2" not in titles(library.similar(mirror, 20) + library.playlist(mirror))
    library.feedback(mirror, "piano 2", like=True)
    assert [judged.liked for judged in library.taste().judgements] == [True]
    with pytest.raises(PlaylisterError, match="name two different tracks"):
        library.feedback(mirror, "piano 1", like=False)


def test_a_dislike_covers_a_copy_outside_the_library(library, tmp_path):
    outside = write_audio(tmp_path / "x.mp3", [compose("piano", 1, 10)] * 2)
    assert "piano 2" in titles(library.playlist(outside))
    library.feedback("piano 2", "piano 1", like=False)
    for options in ({}, {"to": "rock 1"}):
        assert "piano 2" not in titles(library.playlist(outside, **options))


def test_undo_takes_back_one_judgement_and_what_it_taught(cli, library):
    library.feedback("rock 1", "techno 1", like=True)
    library.never_play("ambient 1")
    before = library.taste()
    library.feedback("rock 1", "rock 2", like=False)
    assert library.taste().weights != before.weights
    assert cli("feedback", "rock 2", "rock 1", "--undo").status == 0
    assert library.taste() == before
    assert "have not been judged" in cli("feedback", "rock 2", "rock 1", "--undo").err
    assert "name both of its tracks" in cli("feedback", "rock 1", "--undo").err
    assert cli("feedback", "rock 1", "rock 2", "--never").status == 2
    assert library.taste() == before
    library.reset_feedback()
    assert library.taste().never == []


def test_a_folder_here_that_is_not_the_librarys_does_not_hide_a_path(
    library, tmp_path, monkeypatch
):
    (tmp_path / "piano").mkdir()
    monkeypatch.chdir(tmp_path)
    assert titles(library.tracks(path="piano")) == PIANO
    assert titles(library.tracks(not_path="piano")).isdisjoint(PIANO)
    assert library.tracks(path="./piano") == []
