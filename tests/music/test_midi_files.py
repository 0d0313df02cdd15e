"""Standard MIDI Files that are valid and unusual."""

import struct

import pytest

from playlister.errors import PlaylisterError
from playlister.music.chords.midi import read_notes

# A tempo of 60, then middle C from tick 480 to tick 1440.
EVENTS = b"\0\xff\x51\3\x0f\x42\x40" + b"\x83\x60\x90\x3c\x50" + b"\x87\x40\x80\x3c\0\0\xff\x2f\0"


def chunk(name, content):
    return name + struct.pack(">I", len(content)) + content


def midi(division=b"\x01\xe0", before=b"", after=b""):
    return chunk(b"MThd", b"\0\0\0\1" + division) + before + chunk(b"MTrk", EVENTS) + after


@pytest.mark.parametrize(
    ("data", "ticks_a_second"),
    [
        (midi(), 480),
        (midi(before=chunk(b"XFIH", b"MTrk."), after=chunk(b"XFKM", b"la") + b"\x1a"), 480),
        (midi(b"\x01\xe0 a longer header"), 480),
        (b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + midi(), 480),
        (midi(b"\xe7\x28"), 25 * 40),
        (midi(b"\xe3\xc8"), 29.97 * 200),
    ],
    ids=["plain", "unknown chunks", "long header", "RIFF", "SMPTE", "SMPTE drop frame"],
)
def test_notes_keep_their_times(tmp_path, data, ticks_a_second):
    (tmp_path / "a.mid").write_bytes(data)
    (note,) = read_notes(tmp_path / "a.mid")
    expected = (480 / ticks_a_second, 1440 / ticks_a_second, 60)
    assert (note.start, note.end, note.pitch) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("data", [midi()[:-6], midi(b"\0\0"), midi(b"\xe7\0"), b"RIFF", b""])
def test_damaged_ones_are_refused(tmp_path, data):
    (tmp_path / "a.mid").write_bytes(data)
    with pytest.raises(PlaylisterError, match="not a MIDI file"):
        read_notes(tmp_path / "a.mid")
