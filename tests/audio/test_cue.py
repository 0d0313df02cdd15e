import struct

import numpy as np
import pytest
from audio_files import RATE, sine, tune, write_audio
from hypothesis import given, settings
from hypothesis import strategies as st
from mutagen.flac import FLAC, CueSheet

from playlister import PlaylisterError, write_playlist
from playlister.audio.cue import CueError, match_files, parse_sheet
from playlister.indexing.inspection import inspect

pytestmark = pytest.mark.usefixtures("no_workers")

SHEET = """REM GENRE "Post Rock"
REM DATE 1999
PERFORMER "Кино"
TITLE "Группа крови"
FILE "image.wav" WAVE
  TRACK 01 AUDIO
    TITLE "Low"
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    TITLE "The "middle" one"
    PERFORMER "Guest"
    INDEX 00 00:01:50
    INDEX 01 00:02:00
  TRACK 03 AUDIO
    TITLE "High"
    INDEX 01 00:05:15
"""


@pytest.fixture
def image(tmp_path):
    samples = np.concatenate([sine(300, 2), sine(1000, 3.2), sine(3000, 1.8)])
    return write_audio(tmp_path / "album" / "image.flac", samples)


def titles(path):
    return [(track.start, track.tags.title) for track in inspect(path, None).tracks]


def test_an_album_appears_once_as_its_tracks(fresh, image, tmp_path):
    for name in ("image.cue", "image.flac.cue"):
        image.with_name(name).write_text(SHEET, "utf-8")
    assert fresh.index(image.parent).analysed == 3
    tracks, centroids = zip(*fresh.tracks_by("spectral_centroid"), strict=True)
    assert centroids == pytest.approx([300, 1000, 3000], rel=0.01)
    assert [t.duration for t in tracks] == pytest.approx([2, 3.2, 1.8], abs=0.001)
    assert [(t.artist, t.track_number) for t in tracks] == [("Кино", 1), ("Guest", 2), ("Кино", 3)]
    assert {(t.path, t.album, t.genre, t.year) for t in tracks} == {
        (image, "Группа крови", "Post Rock", 1999)
    }
    assert fresh.index().unchanged == 3

    assert fresh.playlist(f"{image}#2", 1)[0].track == tracks[1]
    with pytest.raises(PlaylisterError, match="matches 3 tracks"):
        fresh.feedback(image, tracks[0], like=True)
    assert fresh.similar(image) == []  # the album is the seed, and there is no other
    write_playlist(tracks[1:], tmp_path / "list.m3u8")
    assert [m.track for m in fresh.playlist(tmp_path / "list.m3u8", smooth=True)] == [*tracks[1:]]


def test_a_sheet_that_arrives_changes_or_goes_is_noticed(fresh, image):
    fresh.index(image.parent)
    sheet = image.with_suffix(".cue")
    sheet.write_text(SHEET, "utf-8")
    assert fresh.index().tracks == 3
    sheet.write_text(SHEET.replace("Low", "Deepest"), "utf-8")
    assert (fresh.index().analysed, fresh.tracks()[0].title) == (0, "Deepest")
    sheet.unlink()
    report = fresh.index()
    assert (report.tracks, report.analysed) == (1, 0)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"])
def test_sheets_in_any_encoding(image, encoding):
    image.with_suffix(".CUE").write_bytes(SHEET.replace("\n", "\r\n").encode(encoding))
    assert titles(image) == [(0, "Low"), (2, 'The "middle" one'), (5.2, "High")]
    assert inspect(image, None).tracks[0].tags.album == "Группа крови"


def test_a_sheet_in_another_code_page_asks_for_the_setting(image):
    title = "바람이 불어오는 곳 그곳으로 가네"
    sheet = SHEET.replace("Кино", "X").replace("Группа крови", title)
    image.with_suffix(".cue").write_bytes(sheet.encode("cp949"))
    assert "code_page" in inspect(image.with_suffix(".cue"), None).warning
    assert inspect(image, "cp949").tracks[0].tags.album == title


def test_track_zero_and_a_sheet_that_names_the_wrong_disc(image):
    image.with_suffix(".cue").write_text(SHEET.replace("TRACK 01", "TRACK 00"), "utf-8")
    assert inspect(image, None).tracks[0].tags.track_number == 0
    second = write_audio(image.with_name("disc 2.flac"), tune(1)).with_suffix(".cue")
    second.write_text(SHEET, "utf-8")
    assert "not disc 2.flac" in inspect(second, None).warning


def test_a_sheet_embedded_as_a_tag(image):
    flac = FLAC(image)
    flac["cuesheet"] = SHEET.replace("\n", "\r\n")
    flac.save()
    assert titles(image) == [(0, "Low"), (2, 'The "middle" one'), (5.2, "High")]


def test_a_flac_cuesheet_block(image):
    block = struct.pack(">128sQB258xB", b"", 0, 0, 3)
    for number, seconds, indexes in ((1, 0, 1), (2, 2, 1), (255, 7, 0)):
        block += struct.pack(">QB12sB13xB", seconds * RATE, number, b"", 0, indexes)
        block += struct.pack(">QB3x", 0, 1) * indexes
    flac = FLAC(image)
    flac.metadata_blocks.append(CueSheet(block))
    flac.save()
    assert titles(image) == [(0, "Track 1"), (2, "Track 2")]


def test_a_file_a_track_with_gaps_at_the_ends_and_a_data_track(tmp_path):
    (tmp_path / "a.cue").write_text(
        'FILE "x.iso" BINARY\nTRACK 01 MODE1/2352\nINDEX 01 00:00:00\n'
        'FILE "1.wav" WAVE\nTRACK 02 AUDIO\nTITLE One\nINDEX 01 00:00:00\n'
        "TRACK 03 AUDIO\nTITLE Two\nINDEX 00 00:00:60\nFILE 2.wav WAVE\nINDEX 01 00:00:00\n"
    )
    paths = [write_audio(tmp_path / f"{n}.flac", tune(n)) for n in (1, 2)]
    assert [titles(path) for path in paths] == [[(None, "One")], [(None, "Two")]]
    assert inspect(tmp_path / "a.cue", None).warning is None


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        (SHEET.replace("00:05:15", "00:01:00"), "does not start after"),
        (SHEET.replace("00:05:15", "09:00:00"), "after the audio ends"),
        (SHEET.replace("00:05:15", "soon"), "line 16"),
        (SHEET + "REM\n" * 300_000, "limit of 1 MB"),
        ("nonsense", "no audio tracks"),
    ],
    ids=["order", "beyond", "time", "size", "nonsense"],
)
def test_an_unusable_sheet_is_reported_and_the_audio_is_whole(fresh, image, sheet, cause):
    image.with_suffix(".cue").write_text(sheet, "utf-8")
    fresh.index(image.parent, jobs=1)
    assert [track.duration for track in fresh.tracks()] == [7]
    (note,) = fresh.info().skipped + fresh.info().warnings
    assert cause in note.reason


def test_a_sheet_reaches_only_its_own_folder():
    named = ["../../secret.wav", "C:\\Rips\\A.WAV", "/elsewhere/notes.txt"]
    assert match_files(named, "x.cue", ["a.flac", "notes.txt"]) == {"a.flac": named[1]}


WORDS = ["FILE", "TRACK", "INDEX", "TITLE", "REM", "01", "AUDIO", '"', "a.wav", "00:01:00", "1:2:3"]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.data())
def test_a_mangled_sheet_gives_ordered_tracks_or_a_cue_error(data):
    lines = SHEET.split("\n")
    junk = st.lists(st.sampled_from(WORDS) | st.text(max_size=3), max_size=4).map(" ".join)
    for _ in range(data.draw(st.integers(1, 4))):
        lines[data.draw(st.integers(0, len(lines) - 1))] = data.draw(junk | st.sampled_from(lines))
    try:
        files = parse_sheet("\n".join(lines))
    except CueError:
        return
    assert files
    for tracks in files.values():
        assert [t.start for t in tracks] == sorted({t.start for t in tracks})
