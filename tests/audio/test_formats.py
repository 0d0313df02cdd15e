"""Every file that looks like music is indexed or reported."""

import av
import pytest
from audio_files import noise

from playlister.errors import AudioError
from playlister.indexing.inspection import inspect

CONTAINERS = {
    "au": ("pcm_s16be", ".snd"),
    "ircam": ("pcm_s16le", ".sf"),
    "latm": ("aac", ".latm"),
    "mpegts": ("mp2", ".trp"),
    "nut": ("flac", ".nut"),
    "sox": ("pcm_s32le", ".sox"),
    "voc": ("pcm_s16le", ".voc"),
    "mpeg": ("mp2", ".MOD"),
}


@pytest.mark.parametrize("container", CONTAINERS)
def test_rare_containers_by_any_name(tmp_path, container):
    codec, suffix = CONTAINERS[container]
    path = tmp_path / f"a{suffix}"
    with av.open(str(path), "w", format=container) as output:
        stream = output.add_stream(codec, 48000, layout="mono", options={"strict": "experimental"})
        frame = av.AudioFrame.from_ndarray(noise(1, 48000).reshape(1, -1), "fltp", "mono")
        frame.sample_rate, frame.pts = 48000, 0
        output.mux(stream.encode(frame) + stream.encode(None))
    assert len(inspect(path, None).tracks) == 1
    assert len(inspect(path.rename(tmp_path / "no suffix"), None).tracks) == 1


@pytest.mark.parametrize(
    ("name", "head", "cause"),
    [
        ("a.ofr", b"OFR \x0f\0\0\0", "no decoder"),
        ("a.la", b"LA04", "no decoder"),
        ("a.aax", b"", "no decoder"),
        ("a.vqf", b"TWIN97012000", "damaged"),
        ("a.mp+", b"\0\x28\x1f\0", "damaged"),
        ("a.flac.part", b"fLaC", "audio"),
        ("a.KAR", b"", "no recorded sound"),
        ("a.spc", b"", "no recorded sound"),
        ("theme", b"MThd", "no recorded sound"),
    ],
)
def test_music_that_cannot_be_read_is_reported(tmp_path, name, head, cause):
    (tmp_path / name).write_bytes(head + bytes(4000))
    with pytest.raises(AudioError, match=cause):
        inspect(tmp_path / name, None)


@pytest.mark.parametrize(
    ("name", "head"),
    [
        ("a.wvc", b"wvpk"),
        ("a.heic", b"\0\0\0\x18ftypheic"),
        ("a.webp", b"RIFF\0\0\0\0WEBP"),
        ("a.txt", b"MAC addresses"),
        ("a.la", b"# libtool"),
        ("a.bin", b"\xff\xfb"),
    ],
)
def test_what_only_resembles_music_is_passed_over(tmp_path, name, head):
    (tmp_path / name).write_bytes(head + bytes(4000))
    assert inspect(tmp_path / name, None).tracks == ()
