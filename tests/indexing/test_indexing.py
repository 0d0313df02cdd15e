import os
import random
import shutil
import subprocess
import sys
import unicodedata

import numpy as np
import pytest
from audio_files import RATE, sine, tune, write_audio
from mutagen import File

from playlister import Library, PlaylisterError
from playlister.indexing.excludes import normalised
from playlister.indexing.scan import Walker

pytestmark = pytest.mark.usefixtures("no_workers")


@pytest.fixture
def folder(tmp_path):
    for number in range(3):
        write_audio(tmp_path / "music" / f"{number}.flac", tune(number), title=f"Song {number}")
    return tmp_path / "music"


def names(library):
    return sorted(track.path.name for track in library.tracks())


def spoil_unnoticed(path):
    """Replace a file's content and keep its stamp, so that opening it again would fail."""
    before = path.stat()
    path.write_bytes(bytes(before.st_size))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_unchanged_files_are_not_opened(fresh, folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert fresh.index(folder).analysed == 3
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    spoil_unnoticed(folder / "0.flac")
    report = fresh.index()
    assert (report.analysed, report.unchanged, report.skipped) == (0, 3, [])
    assert len(fresh.index(recheck=True).skipped) == 1


def test_bad_files_are_reported_once_and_clutter_not_at_all(cli, fresh, folder):
    (folder / "broken.mp3").write_text("not music")
    write_audio(folder / "blip.wav", sine(440, 0.3))
    write_audio(folder / "half.WAV", sine(440, 0.5))
    write_audio(folder / "wrong.jpg", tune(5), like=".mp3")
    write_audio(folder / "...And No Extension", tune(6), like=".flac")
    for name in ("cover.jpg", "rip.log", "._0.flac", "list.m3u"):
        (folder / name).write_bytes(b"\xff\xfe\xd8 clutter")

    first = cli("index", folder)
    assert first.status == 0
    assert "6 analysed, 2 skipped" in first.out
    assert len(first.err.splitlines()) == 2
    assert "blip.wav: shorter than half a second" in first.err
    assert cli("index").err == ""
    skipped = cli("info", "--json").json["skipped"]
    assert [os.path.basename(note["path"]) for note in skipped] == ["blip.wav", "broken.mp3"]

    write_audio(folder / "broken.mp3", tune(7))
    assert fresh.index().analysed == 1
    assert len(fresh.info().skipped) == 1


@pytest.mark.parametrize("suffix", [".flac", ".mp3", ".opus", ".m4a"])
def test_a_moved_and_retagged_file_is_not_decoded_again(fresh, tmp_path, suffix):
    song = write_audio(tmp_path / "music" / f"a{suffix}", tune(1), title="Old")
    fresh.index(song.parent)
    moved = song.rename(song.with_stem("b"))
    tags = File(moved, easy=True)
    tags["title"] = "New " * 200
    tags.save()
    report = fresh.index()
    assert (report.analysed, report.reused, report.missing) == (0, 1, 0)
    assert [(track.path, track.title[:3]) for track in fresh.tracks()] == [(moved, "New")]


def test_changed_audio_is_analysed_again(fresh, folder):
    fresh.index(folder)
    write_audio(folder / "0.flac", tune(9, 2), title="Song 0")
    assert fresh.index().analysed == 1
    assert [track.duration for track in fresh.tracks()] == [2, 1, 1]


def test_missing_files_hide_return_and_go_only_when_pruned(fresh, folder, tmp_path):
    fresh.index(folder)
    away = (folder / "0.flac").rename(tmp_path / "0.flac")
    assert fresh.index().missing == 1
    assert [match.track.path.name for match in fresh.similar("song 1")] == ["2.flac"]
    away.rename(folder / "0.flac")
    assert (fresh.index().analysed, len(fresh.similar("song 1"))) == (0, 2)

    (folder / "0.flac").rename(away)
    assert fresh.index(prune=True).pruned == 1
    away.rename(folder / "0.flac")
    assert fresh.index().analysed == 1


@pytest.mark.parametrize("mount_point", [None, [], [".DS_Store", "Thumbs.db"]])
def test_an_offline_root_is_never_pruned(fresh, folder, tmp_path, mount_point):
    fresh.index(folder)
    folder.rename(tmp_path / "unplugged")
    if mount_point is not None:
        folder.mkdir()
        for name in mount_point:
            (folder / name).touch()
    report = fresh.index(folder, prune=True)
    assert (report.tracks, report.missing, report.pruned) == (0, 3, 0)
    shutil.rmtree(folder, ignore_errors=True)
    (tmp_path / "unplugged").rename(folder)
    assert fresh.index().unchanged == 3


def test_a_linked_disk_that_is_offline_is_never_pruned(fresh, folder, tmp_path):
    write_audio(tmp_path / "disk" / "album" / "3.flac", tune(3))
    (folder / "linked").symlink_to(tmp_path / "disk")
    fresh.index(folder)
    (tmp_path / "disk").rename(tmp_path / "unplugged")
    (folder / "0.flac").unlink()
    report = fresh.index(prune=True)
    assert (report.pruned, report.missing) == (1, 1)


@pytest.mark.parametrize(
    ("pattern", "excluded"),
    [
        *[
            (p, True)
            for p in ("Live [2001]", "Live*/", "./music/Live*", "music/Live*", "*/Live*/*")
        ],
        ("{tmp}/alias/Live*", True),
        ("*music*", False),  # the folders above do not count
    ],
)
def test_natural_ways_to_write_an_exclude(tmp_path, monkeypatch, pattern, excluded):
    (tmp_path / "music" / "Live [2001]").mkdir(parents=True)
    (tmp_path / "music" / "Live [2001]" / "a.mp3").touch()
    (tmp_path / "alias").symlink_to(tmp_path / "music")
    monkeypatch.chdir(tmp_path)
    root = bytes(tmp_path / "music")
    found = list(Walker([root], [normalised(pattern.format(tmp=tmp_path))]).walk(root))
    assert len(found) == (0 if excluded else 1)


def test_an_unreadable_folder_is_reported_and_not_pruned(fresh, folder, monkeypatch):
    write_audio(folder / "private" / "3.flac", tune(3))
    fresh.index(folder)
    scandir = os.scandir

    def refusing(path):  # chmod would not stop root, whom CI runs as
        if os.fsencode(path).endswith(b"private"):
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", refusing)
        for _ in range(2):
            assert fresh.index(prune=True).pruned == 0
            assert [note.reason for note in fresh.info().skipped] == ["Permission denied"]
    assert (fresh.index().unchanged, fresh.info().skipped) == (4, [])


def test_a_library_moves_to_another_machine(cli, fresh, folder, tmp_path):
    fresh.index(folder)
    before = cli("similar", "song 0").lines
    elsewhere = shutil.copytree(folder, tmp_path / "elsewhere", copy_function=shutil.copy)
    shutil.rmtree(folder)
    assert cli("relocate", folder, elsewhere).status == 0
    assert cli("similar", "song 0").lines == [
        p.replace(str(folder), str(elsewhere)) for p in before
    ]
    assert fresh.index().analysed == 0
    assert "not a remembered folder" in cli("relocate", folder, elsewhere).err


def test_excludes_and_roots_are_remembered_until_forgotten(cli, fresh, folder):
    write_audio(folder / "Audiobooks" / "one" / "3.flac", tune(3))
    fresh.index(folder, exclude=["Audiobooks/", "2.*"])
    fresh.index([folder, folder / "Audiobooks" / "one"])
    assert names(fresh) == ["0.flac", "1.flac"]
    assert cli("forget", "--exclude", "2.*").status == 0
    assert fresh.index().tracks == 3
    assert cli("forget", "--exclude", "2.*").status == 1
    assert cli("forget", folder).status == 0
    assert (fresh.tracks(), fresh.info().roots) == ([], [])
    assert fresh.index(folder).analysed == 0


def test_links_loops_and_overlapping_roots_give_each_file_once(fresh, folder, tmp_path):
    write_audio(folder / "inner" / "3.flac", tune(3))
    write_audio(tmp_path / "outside" / "4.flac", tune(4))
    for link, target in {
        "music/inner/loop": folder,
        "music/up": tmp_path,
        "music/twin.flac": folder / "0.flac",
        "music/out": tmp_path / "outside",
        "music/out too": tmp_path / "outside",
        "outside/again": tmp_path / "outside",
        "music/dangling.mp3": tmp_path / "nothing",
        "music/itself": folder / "itself",
        "alias": folder,
    }.items():
        (tmp_path / link).symlink_to(target)
    os.mkfifo(folder / "pipe.mp3")
    fresh.index(folder / "inner")
    fresh.index([folder, folder / "0.flac", tmp_path / "alias"])
    assert names(fresh) == [f"{number}.flac" for number in range(5)]
    fresh.index(tmp_path / "alias" / "out")
    assert (fresh.index().unchanged, fresh.info().skipped) == (5, [])


def test_scanning_part_of_a_root_leaves_the_rest_alone(fresh, folder):
    write_audio(folder / "new" / "3.flac", tune(3))
    fresh.index(folder)
    (folder / "0.flac").unlink()
    assert fresh.index(folder / "new", prune=True).tracks == 4


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse or rewrite such names")
def test_odd_names(cli, fresh, tmp_path):
    odd = [os.fsdecode(b"caf\xe9"), unicodedata.normalize("NFD", "Noël"), "a: b", "two\nlines"]
    paths = [
        write_audio(tmp_path / "music" / f"{name}.flac", tune(n)) for n, name in enumerate(odd)
    ]
    fresh.index(tmp_path / "music")
    assert {track["path"] for track in cli("tracks", "--json").json} == set(map(str, paths))
    assert set(cli("tracks", "-0").out.split("\0")) == {*map(str, paths), ""}
    assert len(cli("tracks").lines) == 4
    assert cli("tracks", "noël").lines == [str(paths[1])]
    assert all(len(cli("similar", path).lines) == 3 for path in paths)
    assert fresh.index().unchanged == 4


def test_a_library_inside_the_music_folder_ignores_itself(folder):
    with Library(folder / "library.db") as library:
        library.index(folder)
        opened = []
        library.index(progress=lambda done, total: opened.append(total))
    assert not opened


def test_fast_is_close_and_a_plain_run_refines_it(fresh, tmp_path):
    rising = np.concatenate([tune(n, 5) for n in range(16)])
    write_audio(tmp_path / "music" / "long.mp3", rising)
    write_audio(tmp_path / "music" / "short.flac", tune(20, 3))
    fresh.index(tmp_path / "music", fast=True)
    ((track, rough),) = fresh.tracks_by("spectral_centroid", "long")
    assert (fresh.info().excerpted, track.duration) == (1, pytest.approx(80, abs=0.25))
    assert fresh.similar("short")[0].track == track
    assert fresh.index(fast=True).analysed == 0
    assert (fresh.index().analysed, fresh.info().excerpted) == (1, 0)
    assert fresh.tracks_by("spectral_centroid", "long")[0][1] == pytest.approx(rough, rel=0.03)
    assert fresh.index(fast=True).analysed == 0


def test_fast_hears_a_file_whole_when_its_header_is_wrong(fresh, tmp_path):
    song = write_audio(tmp_path / "cut.mp3", tune(1, 100))
    song.write_bytes(song.read_bytes()[: song.stat().st_size * 7 // 10])
    assert "cut short" in fresh.index(song, fast=True).warnings[0].reason
    assert (fresh.tracks()[0].duration, fresh.info().excerpted) == (pytest.approx(70, abs=0.3), 0)


def test_silent_tracks_are_listed_and_never_recommended(fresh, folder):
    write_audio(folder / "gap.flac", np.zeros(RATE))
    fresh.index(folder)
    assert [track.silent for track in fresh.tracks("gap")] == [True]
    assert len(fresh.similar("song 0")) == len(fresh.playlist("song 0")) - 1 == 2
    with pytest.raises(PlaylisterError, match="silent"):
        fresh.similar("gap")


def test_a_plain_script_can_index_under_spawn(folder, tmp_path):
    (tmp_path / "script.py").write_text(
        "import multiprocessing, playlister\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print(playlister.Library('a.db').index(['music'], jobs=2).analysed)\n"
    )
    run = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (run.stdout, run.stderr) == ("3\n", "")


@pytest.mark.parametrize("seed", range(3))
def test_any_sequence_of_changes_matches_the_disk(fresh, tmp_path, seed):
    """Each sound has a length of its own, so a track's duration shows whose analysis it has."""
    dice = random.Random(seed)
    music = tmp_path / "music"
    places = [music / folder / f"{name}.wav" for folder in "ab" for name in "xyz"]
    on_disk, ever_indexed = {}, set()
    for _ in range(8):
        for _ in range(3):
            source, target = dice.sample(places, 2)
            action = dice.choice(["move", "copy", "delete"]) if source in on_disk else "add"
            target.parent.mkdir(parents=True, exist_ok=True)
            if action == "add":
                on_disk[target] = seconds = dice.randint(1, 5)
                write_audio(target, tune(seconds, seconds))
            elif action == "delete":
                source.unlink()
                del on_disk[source]
            else:
                (shutil.move if action == "move" else shutil.copy)(source, target)
                on_disk[target] = on_disk.pop(source) if action == "move" else on_disk[source]
        report = fresh.index(music, jobs=1)
        assert {track.path: track.duration for track in fresh.tracks()} == on_disk
        assert report.analysed <= sum(sound not in ever_indexed for sound in on_disk.values())
        ever_indexed |= set(on_disk.values())
        for path in on_disk:
            others = {match.track.path for match in fresh.similar(path, copies=True)}
            assert others == on_disk.keys() - {path}
