"""Tags as old and careless taggers wrote them, built byte by byte."""

import struct
import zlib

import pytest
from audio_files import tune, write_audio
from hypothesis import given, settings
from hypothesis import strategies as st
from mutagen import File
from mutagen.id3 import TDOR, TPOS
from mutagen.mp4 import MP4FreeForm

from playlister.audio.cue import parse_sheet
from playlister.audio.tags.reading import read_tags
from playlister.indexing.inspection import inspect
from playlister.metadata.track import Tags


def seven_bit(number):
    return bytes(number >> shift & 0x7F for shift in (21, 14, 7, 0))


def frame(name, data, flags=0):
    if len(name) == 3:
        return name.encode() + len(data).to_bytes(3) + data
    return name.encode() + struct.pack(">IH", len(data), flags) + data


def id3v2(version=3, *raw_frames, flags=0, **frames):
    body = b"".join([*raw_frames, *(frame(name, data) for name, data in frames.items())])
    return b"ID3" + bytes([version, 0, flags]) + seven_bit(len(body)) + body


def id3v1(title=b"", artist=b"", album=b"", year=b"", track=0, genre=255):
    return struct.pack("3s30s30s30s4s29xBB", b"TAG", title, artist, album, year, track, genre)


def ape(version=2000, **items):
    body = b"".join(
        struct.pack("<II", len(value), 2 * (key == "Cover")) + key.encode() + b"\0" + value
        for key, value in items.items()
    )

    def edge(flags):
        return struct.pack("<8s4I8x", b"APETAGEX", version, len(body) + 32, len(items), flags << 29)

    return edge(0b101) + body + edge(0b100) if version == 2000 else body + edge(0)


def tags_of(path):
    return inspect(path, None).tracks[0].tags


@pytest.fixture(scope="module")
def wrapped(tmp_path_factory):
    """The tags read from bare audio with these bytes before and after it."""
    folder = tmp_path_factory.mktemp("bare")
    mp3 = write_audio(folder / "a.mp3", tune(1)).read_bytes()
    wavpack = write_audio(folder / "a.wv", tune(1)).read_bytes()
    bare = {".mp3": mp3[mp3.index(b"\xff") :], ".wv": wavpack.partition(b"APETAGEX")[0]}

    def read(before=b"", after=b"", suffix=".mp3"):
        (folder / f"b{suffix}").write_bytes(before + bare[suffix] + after)
        return read_tags(folder / f"b{suffix}", {}).tags

    return read


@pytest.mark.parametrize("version", [1000, 2000])
@pytest.mark.parametrize(
    ("page", "artist"), [("latin-1", "Aldér"), ("gbk", "小虎队"), ("cp1251", "Группа крови")]
)
def test_ape_in_a_legacy_code_page(wrapped, version, page, artist):
    tag = ape(version, Cover=b"\xff\0\xd8", Artist=artist.encode(page), Title=b"Dawn", Year=b"1989")
    assert wrapped(after=tag, suffix=".wv") == Tags(artist=artist, title="Dawn", year=1989)


def test_one_tag_may_mix_utf8_with_a_code_page(wrapped):
    tag = ape(Artist=b"Ald\xe9r", Title="Déjà vu, café".encode(), Album="Кино".encode())
    assert wrapped(after=tag) == Tags(artist="Aldér", title="Déjà vu, café", album="Кино")
    by_chance = ape(Artist="小".encode("gbk"), Title="男孩不哭".encode("gbk"))
    assert wrapped(after=by_chance) == Tags(artist="小", title="男孩不哭")


def test_a_damaged_ape_item_costs_only_what_follows_it(wrapped):
    tag = ape(Artist=b"One\0Two", Title=b"Dawn").replace(b"\4\0\0\0\0\0\0\0Ti", b"\xff" * 8 + b"Ti")
    assert wrapped(after=tag) == Tags(artist="One; Two")


@pytest.mark.parametrize(
    "date",
    [b"1999-05", b"1999-05-03T07:00:00Z", b"03/05/1999", b"03051999", b"\xa9 1999", b"1999?"],
)
@pytest.mark.parametrize(("version", "name"), [(2, "TYE"), (3, "TYER"), (4, "TYER"), (4, "TDRC")])
def test_loose_years(wrapped, version, name, date):
    assert wrapped(id3v2(version, **{name: b"\0" + date}), id3v1(year=b"1950")).year == 1999


@pytest.mark.parametrize(
    "tag",
    [
        id3v2(4, TPE1=b"\3Bj\xf6rk"),
        id3v2(3, TPE1=b"\0Bj\xc3\xb6rk\0\0\0"),
        id3v2(3, TPE1=b"Bj\xf6rk"),
        id3v2(3, TPE1=b"\7Bj\xf6rk"),
        id3v2(4, TPE1=b"\3\xef\xbb\xbfBj\xc3\xb6rk"),
        id3v2(3, TPE1=b"\1" + "Björk".encode("utf-16-le")),
        id3v2(3, TPE1=b"\1\xfe\xff" + "Björk".encode("utf-16-be") + b"\0"),
        id3v2(4, TPE1=b"\2" + "Björk".encode("utf-16-be")),
        id3v2(3, TPE1=b"\0Bj\xf6rk", flags=1),
        id3v2(2, TP1=b"\0Bj\xf6rk"),
        id3v2(3, frame("TPE1", b"\0\0\0\6" + zlib.compress(b"\0Bj\xf6rk"), flags=0x80)),
        id3v2(4, COMM=b"\0eng" + b"x" * 300, TPE1=b"\0Bj\xf6rk"),
        id3v2(3, TENC=b"\0x") + id3v2(4, TPE1=b"\0Bj\xf6rk") + id3v2(3, TPE1=b"\0Older"),
    ],
    ids=[
        "Latin-1 marked as UTF-8", "UTF-8 marked as Latin-1", "no encoding", "unknown encoding",
        "UTF-8 with a mark", "UTF-16 with no mark", "UTF-16 with half an end", "big-endian",
        "unknown flag", "version 2.2", "compressed", "iTunes's frame sizes", "stacked",
    ],
)  # fmt: skip
def test_id3v2_text_that_is_slightly_wrong(wrapped, tag):
    assert wrapped(tag) == Tags(artist="Björk")


def test_utf16_values_part_only_between_signs(wrapped):
    two = "aĀ".encode("utf-16") + b"\0\0" + "b".encode("utf-16")  # a's last byte, Ā's first: zeros
    assert wrapped(id3v2(4, TPE1=b"\1" + two, TIT2=b"\1\xff\xfe\0\xd8x\0")) == Tags(
        artist="aĀ; b", title="\ufffdx"
    )


def test_id3v1_is_the_last_resort_for_each_field(wrapped):
    title = b"Shine On You Crazy Diamond (Parts VI-IX)"
    old = id3v1(title, b"????", b"Wish", b"1999", track=5, genre=17)
    new = ape(Title=title, Artist="Кино".encode())
    expected = Tags(
        title=title.decode(), artist="Кино", album="Wish", year=2004, track_number=5, genre="Rock"
    )
    front = id3v2(4, TYER=b"\x002004", TALB=b"\0 ", TRCK=b"\0n/a")
    lyrics = b"LYRICSBEGIN000011LYRICS200"
    assert wrapped(front, new + old) == wrapped(front, old + new) == expected
    assert wrapped(front, new + lyrics + old) == expected
    assert wrapped(after=id3v1(genre=0)) == Tags()


def test_id3v1_yields_to_riff_info(tmp_path):
    path = write_audio(tmp_path / "a.wav", tune(1), title="The whole title")
    path.write_bytes(path.read_bytes() + id3v1(b"The wh", b"Band"))
    assert tags_of(path) == Tags(title="The whole title", artist="Band")


@pytest.mark.parametrize(("page", "word"), [("gbk", "你写日记"), ("utf-8", "Кино")])
def test_id3v1_may_cut_a_sign_in_half(wrapped, page, word):
    title = f"1{word * 4}"
    assert wrapped(after=id3v1(title.encode(page))).title == title[:15]


def test_a_format_prefers_its_own_kind_of_tag(wrapped):
    both = id3v2(TIT2=b"\0ID3"), ape(Title=b"APE")
    assert (wrapped(*both).title, wrapped(*both, ".wv").title) == ("ID3", "APE")


def test_tags_at_the_other_end_of_the_file(wrapped):
    appended = id3v2(4, TIT2=b"\0Last", flags=0x10)
    assert wrapped(after=appended + b"3DI" + appended[3:10] + id3v1(b"Old")).title == "Last"
    assert wrapped(ape(Title=b"First")).title == "First"


@pytest.mark.parametrize("suffix", [".flac", ".m4a", ".mka", ".wv", ".mp3", ".aiff"])
def test_latin_1_where_the_format_demands_utf8(tmp_path, suffix):
    path = write_audio(tmp_path / f"a{suffix}", tune(1), title="BjXrk")
    path.write_bytes(path.read_bytes().replace(b"BjXrk", b"Bj\xf6rk"))
    assert tags_of(path).title == "Björk"


@pytest.mark.parametrize(
    ("suffix", "items"),
    [
        (".flac", {"ORIGINALDATE": "1971-11-08", "DISCNUMBER": "02"}),
        (".opus", {"originalyear": "1971", "disc": "2/3"}),
        (".wv", {"Original Year": "1971", "Disc": "CD 2"}),
        (".mp3", {"TDOR": TDOR(text="1971"), "TPOS": TPOS(text="2/2")}),
        (".aiff", {"TDOR": TDOR(text="1971"), "TPOS": TPOS(text="2")}),
        (".wma", {"WM/OriginalReleaseYear": "1971", "WM/PartOfSet": 2}),
        (".m4a", {"----:com.apple.iTunes:ORIGINALDATE": MP4FreeForm(b"1971"), "disk": [(2, 0)]}),
    ],
)
def test_disc_and_original_year(tmp_path, suffix, items):
    file = File(write_audio(tmp_path / f"a{suffix}", tune(1)))
    file.update(items)
    file.save()
    assert tags_of(tmp_path / f"a{suffix}") == Tags(disc_number=2, original_year=1971)


def test_disc_and_original_year_in_older_forms(wrapped):
    assert wrapped(id3v2(2, TOR=b"\x001971", TPA=b"\x002")) == Tags(
        original_year=1971, disc_number=2
    )
    assert wrapped(id3v2(TXXX=b"\0originalyear\x001971", TPOS=b"\x000/2")) == Tags(
        original_year=1971
    )
    sheet = "REM DISCNUMBER 2\nFILE a.wav WAVE\nTRACK 1 AUDIO\nINDEX 01 00:00:00"
    assert parse_sheet(sheet)["a.wav"][0].tags == Tags(disc_number=2, track_number=1)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.integers(0, 999), st.integers(0, 255))
def test_no_one_byte_costs_a_field_of_another_tag(wrapped, position, byte):
    front = bytearray(id3v2(4, TPE1=b"\1\xff\xfea\0", TCON=b"\0(17)", TXXX=b"\3a\0b"))
    front[10 + position % (len(front) - 10)] = byte
    assert wrapped(bytes(front), ape(Year=b"1989")).year == 1989
