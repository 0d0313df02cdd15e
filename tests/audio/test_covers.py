import base64
import io
import struct

import mutagen
import pytest
from audio_files import sine, write_audio
from mutagen.asf import ASFByteArrayAttribute
from mutagen.flac import Picture
from mutagen.id3 import APIC
from mutagen.mp4 import MP4Cover
from PIL import Image

from playlister.audio.covers import cover

RED, BLUE = (220, 20, 20), (20, 20, 220)


def picture(colour, kind="JPEG", size=(60, 60)):
    Image.new("RGB", size, colour).save(data := io.BytesIO(), kind)
    return data.getvalue()


def colour_of(path):
    return pytest.approx(Image.open(io.BytesIO(cover(path, 40))).getpixel((5, 5)), abs=8)


def flac_picture(data, kind=3):
    block = Picture()
    block.data, block.type = data, kind
    return block


def asf_picture(data):
    texts = "image/png\0\0".encode("utf-16-le")
    return [ASFByteArrayAttribute(struct.pack("<bI", 3, len(data)) + texts + data)]


TAGS = {
    ".mp3": ("APIC:", lambda data: APIC(type=3, data=data)),
    ".m4a": ("covr", lambda data: [MP4Cover(data)]),
    ".opus": (
        "metadata_block_picture",
        lambda d: base64.b64encode(flac_picture(d).write()).decode(),
    ),
    ".wv": ("Cover Art (Front)", lambda data: b"front.png\0" + data),
    ".wma": ("WM/Picture", asf_picture),
}


@pytest.mark.parametrize("suffix", TAGS)
def test_an_embedded_cover_beats_the_folders(tmp_path, suffix):
    path = write_audio(tmp_path / f"a{suffix}", sine(440, 0.2), title="A")
    (tmp_path / "cover.jpg").write_bytes(picture(BLUE))
    audio, (key, make) = mutagen.File(path), TAGS[suffix]
    audio[key] = make(picture(RED, "PNG"))
    audio.save()
    assert colour_of(path) == RED


def test_the_front_is_preferred_and_made_small(tmp_path):
    audio = mutagen.File(path := write_audio(tmp_path / "a.flac", sine(440, 0.2)))
    audio.add_picture(flac_picture(picture(BLUE), kind=4))
    audio.add_picture(flac_picture(picture(RED, size=(400, 200))))
    audio.save()
    assert colour_of(path) == RED
    assert Image.open(io.BytesIO(cover(path, 40))).size == (40, 20)


@pytest.mark.parametrize(
    ("song", "right", "wrong"),
    [
        ("a.wav", "Folder.JPG", ["artist.jpg", "AlbumArtSmall.jpg"]),
        ("a.wav", "scan.png", ["._scan.png"]),
        ("a.wav", "a.webp", ["cover.jpg"]),
        ("a.wav", "the front.jpg", ["back cover.jpg"]),
        ("a.wav", "cover_front.jpg", ["cover_back.jpg", "cover_cd.jpg", "cover2.jpg"]),
        ("a.wav", "CoverZ.jpg", ["CoverBack.jpg", "backcover.jpg", "Cover-Inlay1.jpg"]),
        ("a.wav", "Band - Title.jpg", ["back.jpg", "cd.jpg"]),
        ("Back in Black/a.wav", "Back in Black/Back in Black.jpg", ["Back in Black/back.jpg"]),
        ("a.wav", "Scans/01 front.jpg", ["Scans/00 booklet.jpg", "back.jpg"]),
        ("CD 2/a.wav", "cover.jpg", ["CD 1/cover.jpg"]),
        ("CD 02/a.wav", "CD 01/cover.jpg", ["Bonus/cover.jpg"]),
        ("Disc1_Live/a.wav", "Disc2_Studio/folder.jpg", []),
        ("Wall (Disc 2)/a.wav", "Wall (Disc 1)/cover.jpg", ["folder.jpg", "Moon CD1/cover.jpg"]),
    ],
)
def test_the_folders_cover_is_found(tmp_path, song, right, wrong):
    path = write_audio(tmp_path / song, sine(440, 0.1))
    for name in (right, *wrong):
        (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / right).write_bytes(picture(RED, "WEBP" if right.endswith("webp") else "PNG"))
    for name in wrong:
        (tmp_path / name).write_bytes(picture(BLUE))
    assert colour_of(path) == RED


def test_the_folders_front_beats_an_embedded_back(tmp_path):
    audio = mutagen.File(path := write_audio(tmp_path / "a.flac", sine(440, 0.2)))
    audio.add_picture(flac_picture(picture(BLUE), kind=4))
    audio.save()
    (tmp_path / "cover.jpg").write_bytes(picture(RED))
    assert colour_of(path) == RED


def test_another_albums_cover_is_not_borrowed(tmp_path):
    path = write_audio(tmp_path / "Second" / "a.wav", sine(440, 0.1))
    (tmp_path / "First").mkdir()
    for name in ("First/cover.jpg", "folder.jpg", "Second/back.jpg"):
        (tmp_path / name).write_bytes(picture(BLUE))
    assert cover(path, 40) is None


@pytest.mark.parametrize("data", [b"", b"<svg onload='x'/>", picture(RED, "PNG")[:40]])
def test_what_is_not_a_picture_is_no_cover(tmp_path, data):
    (tmp_path / "cover.jpg").write_bytes(data)
    assert cover(write_audio(tmp_path / "a.wav", sine(440, 0.1)), 40) is None
