import av
import pytest
from audio_files import RATE, tune, write_audio

from playlister.audio.tags.matroska import SIGNATURE
from playlister.audio.tags.reading import read_tags
from playlister.indexing.inspection import inspect
from playlister.metadata.track import Tags

CLUSTER, SEGMENT = bytes.fromhex("1F43B675"), bytes.fromhex("18538067")


def element(name, content):
    return bytes.fromhex(name) + b"\1" + len(content).to_bytes(7) + content


def tag(level=None, targets=b"", **fields):
    targets += element("68CA", bytes([level])) if level else b""
    simple = (element("45A3", k.encode()) + element("4487", v.encode()) for k, v in fields.items())
    return element("7373", element("63C0", targets) + b"".join(element("67C8", s) for s in simple))


def tags_of(path, *tags, at_end=False, **written):
    data = bytearray(write_audio(path, tune(1), **written).read_bytes())
    size = data.index(SEGMENT) + 4
    data[size : size + 8] = b"\1" + b"\xff" * 7  # unknown, so that the segment can grow
    place = len(data) if at_end else data.index(CLUSTER)
    data[place:place] = element("1254C367", b"".join(tags))
    path.write_bytes(data)
    return inspect(path, None).tracks[0].tags


ALBUM = {"TITLE": "The Album", "ARTIST": "Band", "PART_NUMBER": "2", "DATE_RELEASED": "1999"}
SONG = {"TITLE": "The Song", "PART_NUMBER": "3"}
WHOLE = {"album": "The Album", "album_artist": "Band", "disc_number": 2, "year": 1999}


@pytest.mark.parametrize("at_end", [False, True])
@pytest.mark.parametrize(
    "tags",
    [
        [tag(50, element("63CA", b"ALBUM"), **ALBUM), tag(30, element("63CA", b"TRACK"), **SONG)],
        [tag(50, **ALBUM), tag(30, **SONG), tag(70, TITLE="The Box", PART_NUMBER="9")],
        [tag(30, **SONG), tag(**ALBUM)],
        [tag(30, element("63C5", b"\1"), **SONG), tag(50, element("63C5", b"\1"), **ALBUM)],
    ],
    ids=["named", "numbered", "by default", "for a stream"],
)
def test_album_and_track_levels_are_kept_apart(tmp_path, tags, at_end):
    assert tags_of(tmp_path / "a.mka", *tags, at_end=at_end) == Tags(
        artist="Band", title="The Song", track_number=3, **WHOLE
    )


def test_a_guest_on_the_album(tmp_path):
    tags = tags_of(tmp_path / "a.mka", tag(50, **ALBUM), tag(30, ARTIST="Guest"))
    assert tags == Tags(artist="Guest", **WHOLE)


def test_one_level_is_the_track_unless_the_file_has_another_title(tmp_path):
    assert tags_of(tmp_path / "a.mka", tag(50, **SONG)) == Tags(title="The Song", track_number=3)
    tags = tags_of(tmp_path / "b.mka", tag(50, **ALBUM), title="The Song")
    assert tags == Tags(artist="Band", title="The Song", **WHOLE)


def test_titles_of_chapters_attachments_and_streams_are_not_the_tracks(tmp_path):
    others = [tag(None, element(target, b"\1"), TITLE="No") for target in ("63C4", "63C5", "63C6")]
    assert tags_of(tmp_path / "a.mka", *others, tag(ARTIST="Band")) == Tags(artist="Band")


def test_the_title_that_mkvmerge_moves_to_the_streams_name(tmp_path):
    stream = element("AE", element("73C5", b"\7") + element("536E", b"The Song"))
    comments = tag(30, element("63C5", b"\7"), ARTIST="Band")
    (tmp_path / "a.mka").write_bytes(
        SIGNATURE + b"\x80" + element("1654AE6B", stream) + element("1254C367", comments)
    )
    assert read_tags(tmp_path / "a.mka", {}).tags == Tags(artist="Band", title="The Song")


@pytest.mark.parametrize("suffix", [".mka", ".mp4", ".avi"])
def test_a_streams_name_is_not_a_title(tmp_path, suffix):
    with av.open(str(tmp_path / f"a{suffix}"), "w") as output:
        stream = output.add_stream("libmp3lame", RATE, layout="mono")
        stream.metadata["title"] = "Stereo 2.0"
        frame = av.AudioFrame.from_ndarray(tune(1).reshape(1, -1), "fltp", "mono")
        frame.sample_rate, frame.pts = RATE, 0
        output.mux(stream.encode(frame) + stream.encode(None))
    assert b"Stereo 2.0" in (tmp_path / f"a{suffix}").read_bytes()
    assert inspect(tmp_path / f"a{suffix}", None).tracks[0].tags == Tags()
