import ntpath
import os
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

from playlister import PlaylisterError
from playlister.players import locations
from playlister.players.locations import locate


@pytest.mark.parametrize(
    ("prefix", "folder"),
    [
        ("/", "file:///"),
        ("/sd card/", "file:///sd%20card/"),
        ("D:", "file:///D:/"),
        ("D:/Music", "file:///D:/Music/"),
        ("d:\\My Music\\", "file:///d:/My%20Music/"),
        ("\\\\nas\\music", "file://nas/music/"),
        ("//nas/music", "file://nas/music/"),
        ("..\\Music", "../Music/"),
        ("a:b/100%", "a%3Ab/100%25/"),
        ("http://nas.invalid", "http://nas.invalid/"),
        ("http://nas.invalid/My Music", "http://nas.invalid/My%20Music/"),
        ("http://nas.invalid/My%20Music/", "http://nas.invalid/My%20Music/"),
        ("smb://[::1]:445/100% [é] #1", "smb://[::1]:445/100%25%20%5B%C3%A9%5D%20%231/"),
        ("file:///", "file:///"),
        ("file:/My Music", "file:/My%20Music/"),
        ("file://D:\\Music", "file:///D:/Music/"),
    ],
)
def test_a_location_is_a_uri_whatever_the_prefix(prefix, folder):
    assert locate(Path("/music/a b.flac"), "/music", prefix).uri == f"{folder}a%20b.flac"


def test_windows_has_no_relative_path_to_another_drive(monkeypatch, caplog):
    monkeypatch.setattr(locations, "os", SimpleNamespace(path=ntpath, fsencode=os.fsencode))
    song = PureWindowsPath("D:/Music/A/b.flac")
    assert locate(song, "d:\\music\\lists", "").path == "../A/b.flac"
    assert locate(song, "C:\\Lists", "") == ("D:\\Music\\A\\b.flac", "file:///D:/Music/A/b.flac")
    assert "not on the same drive" in caplog.text
    with pytest.raises(PlaylisterError, match="is not under"):
        locate(song, "C:\\Lists", "/phone")
