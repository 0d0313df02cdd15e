import pytest
from audio_files import tune, write_audio
from hypothesis import given, settings
from hypothesis import strategies as st
from mutagen.apev2 import APEv2
from mutagen.flac import FLAC
from mutagen.id3 import ID3, TCON, TIT2, TPE1

from playlister.indexing.inspection import inspect
from playlister.metadata.track import Tags
from playlister.text.codepages import decode_legacy
from playlister.text.reading import decode_text
from playlister.text.searching import fold


def tags_of(path, code_page=None):
    return inspect(path, code_page).tracks[0].tags


def legacy_mp3(path, page, artist, title):
    """ID3 frames that claim Latin-1, as old Windows taggers wrote them."""
    write_audio(path, tune(1))
    tags = ID3()
    for frame, text in ((TPE1, artist), (TIT2, title)):
        tags.add(frame(encoding=0, text=text.encode(page).decode("latin-1")))
    tags.save(path, v2_version=3)
    return path


@pytest.mark.parametrize("suffix", [".mp3", ".flac", ".opus", ".m4a", ".mka", ".wma", ".wv"])
def test_all_fields_in_every_container(tmp_path, suffix):
    names = {"artist": "Đorđe", "title": "Lepa", "album": "Pub", "album_artist": "Razni"}
    numbers = {"date": "1982-05-01", "track": "3/12", "disc": "2/2"}
    path = write_audio(tmp_path / f"a{suffix}", tune(1), genre="Pop", **numbers, **names)
    assert tags_of(path) == Tags(genre="Pop", year=1982, track_number=3, disc_number=2, **names)


def test_riff_info_and_untagged_files(tmp_path):
    assert tags_of(write_audio(tmp_path / "a.wav", tune(1), artist="A")) == Tags(artist="A")
    assert tags_of(write_audio(tmp_path / "b.wav", tune(1))) == Tags()


def test_bytes_that_are_not_utf8_in_riff_info(tmp_path):
    path = write_audio(tmp_path / "a.wav", tune(1), title="X" * 11)
    path.write_bytes(path.read_bytes().replace(b"X" * 11, "Группа ночи".encode("cp1251")))
    assert tags_of(path).title == "Группа ночи"


def test_an_ape_tag_on_an_mp3(tmp_path):
    path = write_audio(tmp_path / "a.mp3", tune(1))
    ape = APEv2()
    ape["Artist"] = "父"
    ape.save(path)
    assert tags_of(path).artist == "父"


def test_several_values_and_numbered_genres(tmp_path):
    flac = FLAC(write_audio(tmp_path / "a.flac", tune(1)))
    flac["artist"] = ["One", "Two"]
    flac.save()
    assert tags_of(tmp_path / "a.flac").artist == "One; Two"
    id3 = ID3()
    id3.add(TCON(text="(8)"))
    id3.save(write_audio(tmp_path / "a.mp3", tune(1)))
    assert tags_of(tmp_path / "a.mp3").genre == "Jazz"


@pytest.mark.parametrize(
    ("page", "artist", "title"),
    [
        ("cp1250", "Đorđe Balašević", "Lepa protina kći"),
        ("cp1250", "Kočičková", "Třem sestrám"),
        ("cp1250", "Czesław", "Sen o Warszawie"),
        ("cp1251", "Кино", "Группа крови"),
        ("cp1251", "ДДТ", "Осень (live)"),
        ("gbk", "王菲", "红豆"),
        ("gbk", "小虎队", "爱 (Live)"),
        ("gbk", "周華健", "朋友 我們的歌"),
        ("cp932", "坂本", "上を向いて歩こう"),
        ("utf-8", "Björk", "Jóga"),
        ("latin-1", "Björk", "Jóga"),
        ("latin-1", "Sigur Rós", "Ágætis byrjun"),
        ("latin-1", "Mylène", "À quoi je sers, ça"),
        ("latin-1", "Røyksopp", "¿Qué? ½ m² ©"),
        ("latin-1", "Mötley Crüe", "Coração à l'été"),
        ("cp1252", "L’œuf", "Don’t – “stop”…"),
    ],
)
def test_code_pages_are_repaired_and_latin_1_is_left_alone(tmp_path, page, artist, title):
    path = legacy_mp3(tmp_path / "a.mp3", page, artist, title)
    assert tags_of(path) == Tags(artist=artist, title=title)
    assert inspect(path, None).warning is None


def test_the_setting_settles_what_spelling_cannot(tmp_path):
    czech = legacy_mp3(tmp_path / "a.mp3", "cp1250", "X", "Třem")
    assert (tags_of(czech).title, tags_of(czech, "cp1250").title) == ("Tøem", "Třem")
    greek = legacy_mp3(tmp_path / "b.mp3", "cp1253", "X", "Ζορμπάς")
    assert tags_of(greek, "cp1253").title == "Ζορμπάς"
    western = legacy_mp3(tmp_path / "c.mp3", "latin-1", "X", "Björk")
    assert {tags_of(western, page).title for page in ("cp1251", "gbk", "cp1253")} == {"Björk"}


def test_an_unclear_code_page_is_reported_and_a_new_setting_rereads_it(fresh, tmp_path):
    legacy_mp3(tmp_path / "music" / "a.mp3", "cp1251", "X", "КИНО")  # also two signs in GBK
    assert "code_page" in fresh.index(tmp_path / "music").warnings[0].reason
    with type(fresh)(fresh.path, config={"code_page": "windows-1251"}) as told:
        assert told.index().analysed == 0
        assert told.tracks()[0].title == "КИНО"


def test_tags_are_one_line_without_escapes(tmp_path):
    path = write_audio(tmp_path / "a.flac", tune(1), title="a\nb\x1b[31m\x9bc", album="x" * 9999)
    assert tags_of(path).title == "a b [31m c"
    assert len(tags_of(path).album) == 1000


def test_a_stray_byte_does_not_spoil_utf8():
    assert decode_text("été\n".encode() + b"\xff") == "été\n\ufffd"


def test_folding_drops_case_and_accents():
    assert fold("Đorđe Balašević, Straße, ØL, ＡＢ") == "dorde balasevic, strasse, ol, ab"


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.binary(max_size=30), max_size=3), st.sampled_from([None, "gbk", "cp1250"]))
def test_any_bytes_decode_to_storable_text(texts, page):
    decoded, _ = decode_legacy(texts, page)
    assert len(decoded) == len(texts)
    for raw, text in zip(texts, decoded, strict=True):
        assert text.encode() == raw if raw.isascii() else text.encode()


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.text(st.characters(codec="utf-8", exclude_characters="\r\0\x1a\ufeff")),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_text_reads_the_same_however_it_was_saved(text, encoding, newline):
    assert decode_text(text.replace("\n", newline).encode(encoding)) == text
