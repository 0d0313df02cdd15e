"""What real disks hold: bins and snapshots, wild dates, deep folders, and music that has moved."""

import os
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from audio_files import RATE, tune, write_audio

from playlister.features.settings import AnalysisSettings
from playlister.indexing.inspection import inspect
from playlister.indexing.listening import listen
from playlister.indexing.scan import Walker

LITTER = [
    "#recycle", "@Recycle", "$Recycle.Bin", ".Trash-1000", ".Trashes", ".recycle", ".Recycle.Bin",
    "RECYCLER/S-1-5-21-1-2-500", "#snapshot", "@Recently-Snapshot", ".snapshot", ".snapshots",
    "~snapshot", ".zfs", "@GMT-2024.01.01-01.00.00", ".stversions", ".sync", ".SyncArchive",
    ".dropbox.cache", "@eaDir", ".@__thumb", "__MACOSX", "lost+found", "System Volume Information",
]  # fmt: skip
ALBUMS = ["Recycler", "Recycled", "Trash", ".Trashmen", "Snapshot", "#1", "@tension", ".5", "Sync"]


def walked(root):
    return {os.fsdecode(path) for path, _ in Walker([bytes(root)], []).walk(bytes(root))}


def touch(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


def test_bins_and_snapshots_are_passed_over_and_albums_named_like_them_are_not(tmp_path):
    for name in LITTER + ALBUMS:
        touch(tmp_path / "Rock" / name / "a.mp3")
    touch(tmp_path / ".syncthing.a.mp3.tmp")
    touch(tmp_path / ".trashed-1700000000-a.mp3")
    assert walked(tmp_path) == {f"Rock/{name}/a.mp3" for name in ALBUMS}


def test_a_snapshot_that_is_named_outright_stays_indexed(fresh, tmp_path):
    write_audio(tmp_path / "music" / "a.flac", tune(1))
    old = write_audio(tmp_path / "music" / "#snapshot" / "monday" / "b.flac", tune(2))
    assert fresh.index(tmp_path / "music", jobs=1).tracks == 1
    assert fresh.index(old.parent, jobs=1).tracks == 2
    assert fresh.index(tmp_path / "music", prune=True).tracks == 2


def test_links_into_git_annex_are_followed_once(tmp_path):
    stored = touch(tmp_path / ".git" / "annex" / "objects" / "SHA256.mp3")
    for name in ("a.mp3", "b.mp3"):
        (tmp_path / name).symlink_to(stored)
    (tmp_path / "objects").symlink_to(stored.parent)
    assert walked(tmp_path) == {"a.mp3"}


def test_any_date_is_stored_and_its_change_noticed(fresh, tmp_path, monkeypatch):
    """The dates are faked, since many file systems would clamp them."""
    song = write_audio(tmp_path / "a.flac", tune(1))
    real_stat = os.stat

    def dated(year):
        def stat(path, **options):
            status = real_stat(path, **options)
            if path != bytes(song):
                return status
            fields = {name: getattr(status, name) for name in dir(status) if name[:3] == "st_"}
            return SimpleNamespace(**fields | {"st_mtime_ns": (year - 1970) * 31_557_600 * 10**9})

        monkeypatch.setattr(os, "stat", stat)
        report = fresh.index(song)
        return report.analysed, report.reused, report.unchanged

    assert [dated(year) for year in (1601, 1601, 30828)] == [(1, 0, 0), (0, 0, 1), (0, 1, 0)]


def test_a_long_chain_of_links_is_passed_over(tmp_path):
    touch(tmp_path / "music" / "a.mp3")
    for number in range(1200):
        (tmp_path / str(number)).symlink_to(str(number + 1))
    (tmp_path / "music" / "b.mp3").symlink_to(tmp_path / "0")
    assert walked(tmp_path / "music") == {"a.mp3"}


def test_a_bin_with_music_in_it_does_not_make_a_disk_look_mounted(fresh, tmp_path):
    song = write_audio(tmp_path / "music" / "a.flac", tune(1))
    fresh.index(song.parent)
    song.replace(touch(song.parent / ".Trash-1000" / "a.flac"))
    assert fresh.index(prune=True).pruned == 0


def test_after_relocate_the_tracks_are_back_at_once(fresh, tmp_path):
    for number, name in enumerate(["a", "b", "gone", "Talks/c"]):
        write_audio(tmp_path / "old" / f"{name}.flac", tune(number))
    fresh.index(tmp_path / "old", jobs=1)
    fresh.index(exclude=str(tmp_path / "old" / "Talks"))
    new = shutil.move(tmp_path / "old", tmp_path / "new")
    (new / "gone.flac").unlink()
    assert fresh.index().tracks == 0

    fresh.relocate(tmp_path / "old", new)
    assert [match.track.path for match in fresh.similar(new / "a.flac")] == [new / "b.flac"]
    assert fresh.info().excludes == [str(new / "Talks")]
    assert fresh.index().unchanged == 2


@pytest.mark.parametrize(
    ("parts", "silent"),
    [([3, -125, 3], False), ([12, -119], False), ([-131], True)],
    ids=["all excerpts in the gap", "most of them", "truly silent"],
)
def test_fast_hears_a_track_whole_if_its_excerpts_fall_in_a_gap(tmp_path, parts, silent):
    samples = [tune(1, part) if part > 0 else np.zeros(-part * RATE) for part in parts]
    path = write_audio(tmp_path / "a.flac", np.concatenate(samples))
    found = inspect(path, None)
    ((_, analysis),), _ = listen(path, found.tracks, AnalysisSettings(), excerpts_of=found.seconds)
    assert (analysis.silent, analysis.excerpted) == (silent, False)
