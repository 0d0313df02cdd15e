"""Whatever happens to the music, caches change no answer and tracks keep their ids.

LIBRARY_HISTORIES=200 runs that many histories, in place of the few that suit CI.
"""

import os
import shutil
import sqlite3
import tempfile
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pytest
from audio_files import tune, write_audio
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from mutagen.flac import FLAC

from playlister import Library, PlaylisterError
from playlister.errors import SeedError
from playlister.store.database import Database
from playlister.store.revision import revision

HISTORIES = int(os.environ.get("LIBRARY_HISTORIES", 3))
SOUNDS = 8
NAMES = st.sampled_from([f"{folder}/{name}.flac" for folder in ("a", "b", "b/c") for name in "xyz"])
SOME = st.integers(0, 8)
THEN = st.sampled_from(["index", "index", "prune", "index a", "wait"])


@dataclass(eq=False)
class Recording:
    """One file, through all its names. Each sound has a length of its own."""

    sound: int
    title: str | None = None
    track_id: int | None = None
    known_as: str | None = None


def answers(library):
    def asked(question, *arguments, **options):
        try:
            return question(*arguments, **options)
        except PlaylisterError as error:
            return type(error)

    tracks = library.tracks()
    # A seed whose file has gone since the last scan is still found by its path.
    seed = library.find(tracks[0].path) if tracks else "nothing"
    return (
        tracks,
        replace(library.info(), path=None),
        asked(library.duplicates),
        asked(library.taste),
        # Only the last points are remembered, so the first question must use the same measure.
        asked(library.similar, seed, copies=True),
        asked(library.similar_artists, seed, measure="classic"),
        asked(library.playlist, seed, 4, album_gap=1),
    )


class History(RuleBasedStateMachine):
    def __init__(self, sounds, folder):
        super().__init__()
        self.sounds, self.folder = sounds, Path(tempfile.mkdtemp(dir=folder))
        self.music = self.folder / "music"
        self.files, self.away, self.copied = {}, [], set()
        self.audio_of_id, self.answers_at, self.clock = {}, {}, 0
        self.library = Library(self.folder / "library.db")  # open all along; it never writes

    def teardown(self):
        self.library.close()
        shutil.rmtree(self.folder)

    @initialize()
    def begin(self):
        (self.music / "b" / "c").mkdir(parents=True)
        (self.music / "a").mkdir()
        shutil.copy(self.sounds[-1], self.music / "kept.flac")  # or the root would count as offline
        for sound, name in enumerate(["a/x.flac", "a/y.flac", "b/x.flac"]):
            self.add(name, sound, "wait")
        self.then("index")

    @rule(name=NAMES, sound=st.integers(0, SOUNDS - 2), then=THEN)
    def add(self, name, sound, then):
        if sound in self.used_sounds():
            self.copied.add(sound)
        self.put(name, Recording(sound), shutil.copy, self.sounds[sound], then)

    @precondition(lambda self: self.files)
    @rule(which=SOME, name=NAMES, then=THEN)
    def move(self, which, name, then):
        source = self.pick(which)
        self.put(name, self.files.pop(source), os.replace, self.music / source, then)

    @precondition(lambda self: self.files)
    @rule(which=SOME, name=NAMES, then=THEN)
    def copy(self, which, name, then):
        if (source := self.pick(which)) != name:
            copy = Recording(self.files[source].sound, self.files[source].title)
            self.copied.add(copy.sound)
            self.put(name, copy, shutil.copy, self.music / source, then)

    @precondition(lambda self: self.files)
    @rule(which=SOME, title=st.sampled_from(["One", "Two", "Three"]), then=THEN)
    def retag(self, which, title, then):
        name = self.pick(which)
        file = FLAC(self.music / name)
        file.update(title=title, artist=f"{title} Band", album="Hits")
        file.save()
        self.files[name].title = title
        self.stamp(name)
        self.then(then)

    @precondition(lambda self: self.files)
    @rule(which=SOME, for_good=st.booleans(), then=THEN)
    def hide_or_delete(self, which, for_good, then):
        name = self.pick(which)
        recording = self.files.pop(name)
        os.replace(self.music / name, self.folder / str(id(recording)))
        self.away += [] if for_good else [(name, recording)]
        self.then(then)

    @precondition(lambda self: self.away)
    @rule(then=THEN)
    def bring_back(self, then):
        name, recording = self.away.pop()
        self.put(name, recording, os.replace, self.folder / str(id(recording)), then)

    @rule()
    def relocate(self):
        old, self.music = self.music, self.music.with_name(self.music.name + "2")
        old.rename(self.music)
        with Library(self.library.path) as writer:
            writer.relocate(old, self.music)

    @rule()
    def use_up_ids(self):
        """So that tracks lie in several chunks of the cache."""
        with closing(Database(self.library.path)) as db:
            db.run("UPDATE sqlite_sequence SET seq = seq + 1500 WHERE name = 'tracks'")

    @rule(first=SOME, second=SOME, like=st.booleans())
    def judge(self, first, second, like):
        with Library(self.library.path) as writer, suppress(SeedError):  # one recording twice
            tracks = writer.tracks()
            writer.feedback(*(tracks[n % len(tracks)].path for n in (first, second)), like=like)

    @invariant()
    def caches_change_no_answer(self):
        remembered = answers(self.library)
        with Library(self.library.path) as fresh:
            assert answers(fresh) == remembered
        emptied = shutil.copy(self.library.path, self.folder / "emptied.db")
        with closing(sqlite3.connect(emptied)) as db:
            db.executescript("DELETE FROM cached_chunks; DELETE FROM cached_model")
        with Library(emptied) as uncached:
            assert answers(uncached) == remembered
        with closing(Database(self.library.path)) as db:
            assert self.answers_at.setdefault(revision(db), remembered) == remembered

    @invariant()
    def an_id_names_one_recording(self):
        with closing(Database(self.library.path)) as db:
            for track_id, audio in db.rows("SELECT id, audio FROM tracks"):
                assert self.audio_of_id.setdefault(track_id, audio) == audio

    def pick(self, which):
        return sorted(self.files)[which % len(self.files)]

    def used_sounds(self):
        return {one.sound for one in [*self.files.values(), *(one for _, one in self.away)]}

    def put(self, name, recording, action, source, then):
        action(source, self.music / name)
        self.files[name] = recording
        self.stamp(name)
        self.then(then)

    def stamp(self, name):
        """Steps follow each other faster than a disk's clock may tick."""
        self.clock += 1
        os.utime(self.music / name, (self.clock, self.clock))

    def then(self, action):
        if action == "wait":
            return
        with Library(self.library.path) as writer:
            folder = self.music / "a" if action == "index a" else self.music
            writer.index(folder, prune=action == "prune")
        if action == "prune":
            for _, recording in self.away:
                recording.track_id = None
        if action != "index a":
            self.check_against_the_disk()
            return
        for name, recording in self.files.items():
            # Its old name is taken, and outside the scan, so it passes for a copy.
            if name != recording.known_as in self.files and not recording.known_as.startswith("a"):
                recording.track_id = None

    def check_against_the_disk(self):
        with closing(Database(self.library.path)) as db:
            sql = "SELECT CAST(path AS TEXT), id, round(10 * duration) - 10, title FROM library"
            known = {name: rest for name, *rest in db.rows(sql) if name != "kept.flac"}
        assert known.keys() == self.files.keys()
        for name, recording in self.files.items():
            track_id, sound, title = known[name]
            assert (sound, title) == (recording.sound, recording.title)
            # Nobody can tell which of two identical files is the one that moved.
            if sound not in self.copied:
                assert recording.track_id in (None, track_id)
            recording.track_id, recording.known_as = track_id, name


@pytest.fixture
def sounds(tmp_path, no_workers):
    return [write_audio(tmp_path / f"{n}.flac", tune(n, 1 + n / 10)) for n in range(SOUNDS)]


def test_a_history_with_each_kind_of_change(sounds, tmp_path):
    """A few random histories may well lack one."""
    history = History(sounds, tmp_path)
    for step, *arguments in (
        (history.begin,),
        (history.retag, 1, "One", "index"),
        (history.use_up_ids,),
        (history.add, "b/y.flac", 4, "index"),
        (history.judge, 0, 2, False),
        (history.move, 2, "a/z.flac", "index a"),
        (history.hide_or_delete, 0, False, "index"),
        (history.relocate,),
        (history.bring_back, "index"),
        (history.copy, 1, "b/c/x.flac", "index"),
        (history.hide_or_delete, 1, True, "prune"),
    ):
        step(*arguments)
        history.caches_change_no_answer()
        history.an_id_names_one_recording()
    history.teardown()


@pytest.mark.timeout(200 * HISTORIES)
def test_any_history_of_changes(sounds, tmp_path):
    run_state_machine_as_test(
        lambda: History(sounds, tmp_path),
        settings=settings(
            max_examples=HISTORIES,
            stateful_step_count=12 if HISTORIES < 10 else 30,
            derandomize=True,
            deadline=None,
            phases=[Phase.generate],  # shrinking would take minutes
            suppress_health_check=list(HealthCheck),
        ),
    )
