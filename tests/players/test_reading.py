import os
import unicodedata

import pytest

from playlister import PlaylisterError, Track, write_playlist
from playlister.players.reading import read_playlist

M3U = "#EXTM3U\n\n#EXTINF:62,A - Noël\nNoël/a.mp3 \nb.mp3\n"
PLS = "[playlist]\nfile2=b.mp3\nFile1 = Noël/a.mp3\nTitle1=A - Noël\nLength1=62\nLength2=-1\n"
XSPF = """<?xml version="1.0" encoding="UTF-8"?>
<playlist version="1" xmlns="http://xspf.org/ns/0/"><trackList>
<track><location> Noël/a.mp3 </location><creator>A</creator><title>Noël</title>
<duration>62000</duration></track><track><location>b.mp3</location></track>
</trackList></playlist>"""


def read(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    return read_playlist(tmp_path / name)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_format_encoding_and_line_end(tmp_path, encoding, line_end):
    for name, text in (("a.M3U", M3U), ("a.pls", PLS), ("a.xspf", XSPF)):
        first, second = read(tmp_path, name, text.replace("\n", line_end).encode(encoding))
        assert ("Noël/a.mp3" in first.names, first.label, first.seconds) == (True, "A - Noël", 62)
        assert (second.names, second.label, second.seconds) == (["b.mp3"], None, None)


@pytest.mark.parametrize(
    ("location", "path"),
    [
        ("A%20Band/No%C3%ABl.mp3", "A Band/Noël.mp3"),
        ("A%20Band/No%EBl.mp3", "A Band/Noël.mp3"),
        ("50%25.mp3", "50%25.mp3"),
        ("file:///m/a%20b.mp3", "/m/a b.mp3"),
        ("FILE://localhost/m/a #1.mp3", "/m/a #1.mp3"),
        ("file:/m/a.mp3", "/m/a.mp3"),
        ("file:///D:/m/a.mp3", "D:/m/a.mp3"),
        ("file://nas/m/a.mp3", "//nas/m/a.mp3"),
        ("http://nas.invalid:80/m/a%20b.mp3?token=x/y", "/m/a b.mp3"),
        ('"D:\\m\\a.mp3"', "D:/m/a.mp3"),
    ],
)
def test_an_entry_may_be_a_url(tmp_path, location, path):
    (entry,) = read(tmp_path, "a.m3u8", location.encode())
    assert path in entry.names


@pytest.mark.parametrize("suffix", [".m3u8", ".pls", ".xspf"])
@pytest.mark.parametrize("relative", [False, True])
def test_names_are_as_on_disk_and_read_back(tmp_path, relative, suffix):
    names = [unicodedata.normalize("NFD", "é"), os.fsdecode(b"\xe9"), "#1", " space", "50%25"]
    names += [] if relative else ["two\nlines"]
    paths = [tmp_path / f"{name}.mp3" for name in names]
    for path in paths:
        path.touch()
    tracks, playlist = [Track(path=path, duration=1) for path in paths], tmp_path / f"a{suffix}"
    write_playlist(tracks, playlist, relative_to=tmp_path if relative else None)
    places = ([tmp_path / name for name in entry.names] for entry in read_playlist(playlist))
    assert [next(filter(os.path.isfile, files)) for files in places] == paths


@pytest.mark.parametrize("suffix", [".m3u8", ".xspf"])
def test_a_cue_tracks_start_is_read_back(tmp_path, suffix):
    parts = [Track(path=tmp_path / "a.flac", duration=3, start=n, end=n + 3) for n in (0, 3)]
    write_playlist(parts, tmp_path / f"a{suffix}")
    assert [entry.start for entry in read_playlist(tmp_path / f"a{suffix}")] == [0, 3]


def test_an_ansi_playlist_is_read_where_names_cannot_be_bytes(tmp_path, monkeypatch):
    def as_on_windows(name):
        return name.decode("utf-8", "surrogatepass") if isinstance(name, bytes) else os.fspath(name)

    monkeypatch.setattr(os, "fsdecode", as_on_windows)
    assert "Noël/a.mp3" in read(tmp_path, "a.m3u", M3U.encode("cp1252"))[0].names


def test_a_quoted_name_is_found_in_an_ascii_locale(tmp_path, monkeypatch):
    (entry,) = read(tmp_path, "a.m3u", b"file:///No%C3%ABl.mp3")
    monkeypatch.setattr(os, "fsdecode", lambda name: name.decode("ascii", "surrogateescape"))
    assert "/No\udcc3\udcabl.mp3" in entry.names


@pytest.mark.parametrize("text", ["", XSPF[:150], '<?xml version="1.0" encoding="x"?><a'])
def test_broken_xml_gets_one_line(tmp_path, text):
    with pytest.raises(PlaylisterError, match="is not valid XSPF"):
        read(tmp_path, "a.xspf", text.encode())
