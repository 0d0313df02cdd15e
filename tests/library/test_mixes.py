import shutil
import sqlite3
import time
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest
from audio_files import tune, write_audio
from mutagen.flac import FLAC

from playlister import Library, Match, Track
from playlister.library.mixes import Mix, shared_words
from playlister.store import database, history, tracks
from playlister.store.history import Play


def sql(library, statement):
    with closing(sqlite3.connect(library.path)) as db:
        db.executescript(statement)


def titles(mixes):
    return [[match.track.title for match in mix.tracks] for mix in mixes]


def radio_plays(library, titles, seconds_ago):
    with closing(database.Database(library.path)) as db, db.transaction():
        audios = [history.audio_of(db, *tracks.ids_holding(db, t.replace(" ", ""))) for t in titles]
        history.record(db, [Play(audio, time.time() - seconds_ago) for audio in audios])


def test_words_are_those_that_many_tracks_share():
    heard = ["piano,jazz,slow", "jazz,piano", "jazz,mellow", "mellow,jazz", "rock", "piano,mellow"]
    made = [Track(path=Path(), duration=1, words=tuple(words.split(","))) for words in heard]
    assert shared_words(made) == ["jazz", "piano", "mellow"]
    varied = [Track(path=Path(), duration=1, words=(word,)) for word in "abcdecfd"]
    assert shared_words(varied) == ["c", "d"]


def test_a_mix_is_named_by_tags_then_words_then_traits(library):
    sql(library, "UPDATE analyses SET words = 'jazz,mellow,piano'")
    assert "The rock band" in [mix.name for mix in library.mixes(4)]
    sql(library, "UPDATE tracks SET artist = NULL, genre = NULL")
    names = ["jazz and mellow", "jazz, mellow and piano", "jazz, mellow and piano 3"]
    assert [mix.name for mix in library.mixes(3)] == names
    sql(library, "UPDATE analyses SET words = NULL")
    (mix,) = library.mixes(1)
    assert (len(mix.words), mix.description) == (2, mix.name.capitalize())
    assert "jazz" not in mix.name


def test_a_mix_says_what_it_is(cli, library):
    mix = Mix("Daily Mix 2", [], ("jazz", "mellow"), ("AC/DC", "B", "C"), discovery=True)
    assert mix.description == "New to you: jazz and mellow, with AC/DC, B and C"
    tagged = [Match(Track(path=Path(), duration=1, genre=genre), 0) for genre in ("Bop", "bop", "")]
    assert Mix("", tagged, ("jazz", "mellow")).description == "Bop, jazz and mellow"
    (made,) = cli("mixes", "--daily", "--count", 1, "-n", 12, "--json").json
    assert len(set(made["artists"]) & {track["artist"] for track in made["tracks"]}) == 3
    lines = cli("mixes", "--daily", "--count", 1, "-n", 12).lines
    assert lines[:2] == ["# Daily Mix 1", f"## {made['description']}"]


def test_daily_files_are_replaced_and_others_left(cli, library, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "Daily Mix of mine.m3u8").write_text("mine")
    seen = []
    for day in ("2030-01-01", "2030-01-02"):
        result = cli("mixes", "--daily", "--day", day, "-n", 1, "-o", tmp_path / "out")
        assert "earlier" not in result.err
        seen.append({file.stem: file.read_text() for file in (tmp_path / "out").iterdir()})
    assert set(seen[0]) == set(seen[1]) == {"Daily Mix 1", "Daily Mix 2", "Daily Mix of mine"}
    assert {name for name in seen[0] if seen[0][name] == seen[1][name]} == {"Daily Mix of mine"}


def test_the_radios_history_counts_but_does_not_change_todays_mixes(library):
    radio_plays(library, ["piano 1"], 30 * 86400)
    radio_plays(library, ["piano 2"], 3600)
    morning = library.daily_mixes(length=6)
    familiar, new = titles(morning)
    assert ("piano 1" in familiar, "piano 3" in new, "piano 2" in familiar + new) == (1, 1, 0)
    radio_plays(library, new, 0)
    assert library.daily_mixes(length=6, day=date(2030, 1, 1)) != morning
    assert library.daily_mixes(length=6) == morning
    assert len(library.daily_mixes(length=6, genre="rock")[0].tracks) < 3


def test_an_index_during_the_day_only_takes_away_what_has_gone(fresh, tmp_path):
    for number in range(6):
        write_audio(
            tmp_path / "music" / f"{number}.flac", tune(number, 1 + number), title="ABCDEF"[number]
        )
    fresh.index(tmp_path / "music", jobs=1)
    (mix,) = fresh.daily_mixes(1, 3)
    mix.tracks[1].track.path.unlink()
    write_audio(tmp_path / "music" / "new.flac", tune(9), title="New")
    fresh.index(jobs=1, prune=True)
    assert titles(fresh.daily_mixes(1, 3)) == [titles([mix])[0][::2]]


def test_a_read_only_library_gives_the_same_mixes(library, tmp_path, monkeypatch):
    copy = Path(shutil.copy(library.path, tmp_path / "copy.db"))
    before, expected, connect = copy.read_bytes(), library.daily_mixes(), database._connect
    monkeypatch.setattr(database, "_connect", lambda p, mode: connect(p, mode.replace("rw", "ro")))
    with Library(copy) as read_only:
        assert read_only.daily_mixes() == expected
    assert copy.read_bytes() == before


@pytest.mark.parametrize("options", [["--remake"], ["--daily", "--day", "tomorrow"]])
def test_wrong_usage(cli, library, options):
    assert cli("mixes", *options).status == 2


def test_todays_mix_keeps_a_track_that_is_moved_and_retagged(fresh, tmp_path, no_workers):
    for number in range(6):
        write_audio(tmp_path / "music" / f"{number}.flac", tune(number, 1 + number))
    fresh.index(tmp_path / "music")
    # So that an id cannot pass for the number of a row.
    sql(fresh, "UPDATE tracks SET id = 7 * id; UPDATE sqlite_sequence SET seq = 7 * seq")
    before = [match.track for match in fresh.daily_mixes(1, 3)[0].tracks]
    moved = before[1].path.rename(tmp_path / "music" / "moved.flac")
    tags = FLAC(moved)
    tags["title"] = "Retagged"
    tags.save()
    fresh.index()
    after = [match.track.path for match in fresh.daily_mixes(1, 3)[0].tracks]
    assert after == [before[0].path, moved, before[2].path]


def test_mixes_for_this_folder_are_not_those_of_another(library, music, monkeypatch):
    for genre in ("rock", "piano"):
        monkeypatch.chdir(music / genre)
        (mix,) = library.daily_mixes(1, 3, path=".")
        assert {match.track.genre for match in mix.tracks} == {genre}


def test_the_radios_skips_reach_the_daily_mixes(library):
    with closing(database.Database(library.path)) as db, db.transaction():
        audio = history.audio_of(db, *tracks.ids_holding(db, "rock1"))
        history.record(db, [Play(audio, seconds, skipped=True) for seconds in range(50)])
    days = [library.daily_mixes(1, 12, day=date(2030, 1, day)) for day in range(1, 7)]
    assert sum("rock 1" in titles(mixes)[0] for mixes in days) <= 1
