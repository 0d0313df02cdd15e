import configparser
import os
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from playlister import PlaylisterError, Track, write_playlist

SONG = Track(path=Path("/music/Noël & co/a b.flac"), duration=61.6, artist="A", title="<b>T</b>")
PART = Track(path=Path("/music/image.flac"), duration=3, start=2, end=5)
XSPF = {"": "http://xspf.org/ns/0/"}


def written(tmp_path, tracks, suffix, **options):
    write_playlist(tracks, tmp_path / f"list{suffix}", **options)
    return (tmp_path / f"list{suffix}").read_bytes().decode("utf-8", "surrogateescape")


@pytest.mark.parametrize("suffix", [".m3u8", ".M3U"])
def test_extended_m3u(tmp_path, suffix):
    assert written(tmp_path, [SONG, PART], suffix).splitlines() == [
        "#EXTM3U",
        "#EXTINF:62,A - <b>T</b>",
        "/music/Noël & co/a b.flac",
        "#EXTINF:3,image",
        "#EXTVLCOPT:start-time=2.000",
        "#EXTVLCOPT:stop-time=5.000",
        "/music/image.flac",
    ]


def test_pls(tmp_path):
    parsed = configparser.ConfigParser()
    parsed.read_string(written(tmp_path, [SONG], ".pls"))
    assert dict(parsed["playlist"]) == {
        "file1": str(SONG.path),
        "title1": SONG.name,
        "length1": "62",
        "numberofentries": "1",
        "version": "2",
    }


def test_xspf(tmp_path):
    song, part = ElementTree.fromstring(written(tmp_path, [SONG, PART], ".xspf")).find(
        "trackList", XSPF
    )
    assert [element.text for element in song] == [
        "file:///music/No%C3%ABl%20%26%20co/a%20b.flac",
        "<b>T</b>",
        "A",
        "61600",
    ]
    assert [o.text for o in part.find("extension", XSPF)] == ["start-time=2.000", "stop-time=5.000"]


@pytest.mark.parametrize(
    ("prefix", "line"),
    [
        ("", "Noël & co/a b.flac"),
        ("/sdcard/Music", "/sdcard/Music/Noël & co/a b.flac"),
        ("../Music/", "../Music/Noël & co/a b.flac"),
        ("D:\\Music", "D:\\Music\\Noël & co\\a b.flac"),
        ("smb://nas/music", "smb://nas/music/No%C3%ABl%20%26%20co/a%20b.flac"),
    ],
)
def test_paths_for_another_device(tmp_path, prefix, line):
    text = written(tmp_path, [SONG], ".m3u8", relative_to="/music", prefix=prefix)
    assert text.splitlines()[-1] == line


@settings(derandomize=True, database=None, deadline=None)
@given(
    tag=st.text(), name=st.text(st.characters(codec="utf-8", exclude_characters="/\0"), min_size=1)
)
def test_no_tag_or_name_adds_a_line_or_markup(tmp_path_factory, tag, name):
    folder = tmp_path_factory.getbasetemp()
    track = Track(path=Path(f"/music/{name}.mp3"), duration=1, artist=tag, title=tag, album=tag)
    for suffix, lines in ((".m3u8", 3), (".pls", 6)):
        assert len(written(folder, [track], suffix).encode().splitlines()) == lines
    (element,) = ElementTree.fromstring(written(folder, [track], ".xspf")).find("trackList", XSPF)
    assert unquote(element[0].text) == f"file://{track.path}"
    assert not any(len(child) for child in element)


def test_names_keep_their_bytes_in_any_locale(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsencode", lambda name: str(name).encode("latin-1"))
    write_playlist([SONG], tmp_path / "a.m3u")
    assert b"/No\xebl " in (tmp_path / "a.m3u").read_bytes()


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    before = written(tmp_path, [SONG], ".m3u8")

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(PlaylisterError, match="No space left"):
        write_playlist([PART], tmp_path / "list.m3u8")
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == [before]


def test_a_mix_can_be_written(library, tmp_path):
    (mix,) = library.mixes(1, 4)
    assert written(tmp_path, mix, ".m3u8") == written(tmp_path, mix.tracks, ".m3u8")


def test_the_command_writes_only_playlists(cli, library, music, tmp_path):
    result = cli("playlist", "rock 1", "-n", 1, "-o", tmp_path / "a.m3u", "--prefix", "/phone")
    assert result.lines == [str(music / "rock" / "rock1.flac")]
    assert (tmp_path / "a.m3u").read_text().endswith("\n/phone/rock/rock1.flac\n")
    assert ".xspf" in cli("playlist", "rock 1", "-o", tmp_path / "song.flac").err
    assert "is the input" in cli("playlist", tmp_path / "a.m3u", "-o", tmp_path / "a.m3u").err
