from dataclasses import replace

import pytest

from playlister.players.subsonic.matching import match_songs, other_entries
from playlister.players.subsonic.songs import Song
from playlister.store.track_files import TrackFile

TRACK = TrackFile(
    1, "/music/Björk/Post/03 Hyperballad.mp3", 5000, None, 321.7, "Björk", "Hyperballad", "Post", 3
)
SONG = Song("a", "Björk/Post/03 Hyperballad.mp3", 5000, 321, "Björk", "Hyperballad", "Post", 3)
INVENTED = replace(SONG, path="Björk/Post/01-03 - Hyperballad.mp3")
ENCODED = replace(INVENTED, path="Björk/Post/01-03 - Hyperballad.opus", size=900, duration=322)
UNTAGGED = TrackFile(1, "/music/Tapes/01.wav", 5000, None, 321.7)
UNKNOWN = Song("a", "[Unknown Artist]/[Unknown Album]/01.wav", 5000, 321, "[Unknown Artist]", "01")


def matched(tracks, songs):
    return {track.id: song.id for track, song in match_songs(tracks, songs, ["/music"]).items()}


@pytest.mark.parametrize(
    ("track", "song"),
    [
        (TRACK, SONG),
        (TRACK, replace(SONG, path="D:\\Media\\BJO\u0308RK\\Post\\03 Hyperballad.mp3")),
        (TRACK, replace(SONG, duration=290)),  # estimated from the first frame
        (TRACK, replace(SONG, title="Retagged in place")),
        (TRACK, replace(SONG, size=5400, album="Post (Deluxe) with a new cover")),
        (TRACK, Song("a", SONG.path)),
        (TRACK, replace(SONG, path="Inbox/03 Hyperballad.mp3", album="Inbox")),
        (TRACK, INVENTED),
        (TRACK, replace(INVENTED, title="Hyperballad (Remix)", album="Post [Japan]")),
        (TRACK._replace(artist="Björk; Tricky"), replace(INVENTED, artist="Björk • Tricky")),
        (TRACK._replace(artist="Björk feat. Tricky"), INVENTED),
        (TRACK._replace(title="Группа крови"), replace(INVENTED, title="Ãðóïïà êðîâè")),
        (TRACK, ENCODED),
        (TRACK, replace(ENCODED, artist="BJORK", title="hyperballad!", path="")),
        (TRACK._replace(path="/music/image.flac", size=99999, start=600.0), ENCODED),
        (UNTAGGED, Song("a", "Tapes/01.wav", 5000, 321, "[unknown]", "01.wav")),
        (UNTAGGED, UNKNOWN),
        (UNTAGGED._replace(path="/music/a.flac"), Song("a", "renamed.flac", 5000, 321)),
    ],
)
def test_the_same_song_however_the_server_describes_it(track, song):
    stranger = Song("b", "Other/Album/03 Hyperballad.mp3", 4000, 321, "Other", "Hyperballad")
    assert matched([track], [stranger, song]) == {1: "a"}


@pytest.mark.parametrize(
    ("track", "song"),
    [
        (TRACK, replace(SONG, size=6000, duration=380)),  # a live take's invented path
        (TRACK, replace(SONG, size=6000, artist="A tribute band")),
        (TRACK, replace(SONG, path="03 Hyperballad.mp3", artist="A tribute band")),
        (TRACK, replace(INVENTED, title="Isobel")),  # constant rate: one length, one size
        (TRACK._replace(path="/music/a.flac"), replace(INVENTED, title="Isobel")),
        (TRACK, replace(INVENTED, duration=200)),
        (TRACK, replace(INVENTED, album="Post Live")),
        (UNTAGGED._replace(path="/music/a.opus"), Song("a", "b.opus", 5000, 321)),
        (TRACK, replace(ENCODED, duration=325)),
        (TRACK, replace(ENCODED, duration=0)),
        (TRACK, replace(ENCODED, title="Hyperballad (Live)")),
        (TRACK, replace(ENCODED, album="Post Live")),
        (TRACK, replace(ENCODED, track_number=9)),
        (TRACK, replace(ENCODED, artist="[Unknown Artist]")),
        (TRACK._replace(disc_number=1), replace(ENCODED, disc_number=2)),
        (TRACK._replace(start=0.0, duration=100.0), SONG),  # the whole of a CUE image
        (UNTAGGED, Song("a", "Tapes/01.wav", 6000, 321)),
        (UNTAGGED, Song("a", "Lectures/01.wav", 5000, 321)),
        (UNTAGGED, replace(UNKNOWN, path="[Unknown Artist]/[Unknown Album]/02.wav", title="02")),
    ],
)
def test_another_song_is_never_taken_for_it(track, song):
    assert matched([track], [song]) == {}


def test_the_path_decides_between_copies_and_size_before_tags():
    backup = TRACK._replace(id=2, path="/music/backup/Björk/Post/03 Hyperballad.mp3")
    songs = [replace(SONG, id="b", path=f"backup/{SONG.path}"), SONG]
    assert matched([TRACK, backup], songs) == {1: "a", 2: "b"}
    assert matched([TRACK], [replace(ENCODED, id="b"), INVENTED]) == {1: "a"}


def test_a_copy_takes_the_song_of_its_original():
    lossless = TRACK._replace(id=2, path="/music/flac/Hyperballad.flac", size=30000)
    assert matched([TRACK, lossless], [SONG]) == {1: "a", 2: "a"}


def test_pieces_that_nothing_tells_apart_are_not_guessed_at():
    first = TRACK._replace(path="/music/Suites/1.mp3", title="Allegro", track_number=None)
    second = first._replace(id=2, path="/music/Suites/4.mp3", size=5100)
    song = replace(ENCODED, title="Allegro", track_number=0)
    assert matched([first], [song]) == {1: "a"}
    assert matched([first, second], [song]) == {}
    assert matched([first], [song, replace(song, id="b", size=901)]) == {}
    constant = replace(song, path="Björk/Post/Allegro.mp3")  # so one size is no sign of one file
    assert matched([first], [constant, replace(constant, id="b")]) == {}
    assert matched([first, second], [replace(song, size=5100)]) == {2: "a"}
    other_tape = UNTAGGED._replace(id=2, path="/music/Other tapes/01.wav")
    assert matched([UNTAGGED, other_tape], [UNKNOWN]) == {}


@pytest.mark.parametrize(
    ("track", "song", "other"),
    [
        (TRACK, SONG, SONG),
        (TRACK, replace(SONG, path=f"/a/{SONG.path}"), replace(SONG, path=f"/b/{SONG.path}")),
        (TRACK, replace(INVENTED, track_number=0), replace(INVENTED, track_number=0)),
        (TRACK, SONG, ENCODED),
        (UNTAGGED, Song("a", "Tapes/01.wav", 5000, 321), Song("b", "x/Tapes/01.wav", 5000, 321)),
    ],
)
def test_a_second_entry_for_a_track_belongs_to_it(track, song, other):
    songs = [song, replace(other, id="b")]
    found = match_songs([track], songs, ["/music"])
    assert {found[track], *other_entries(found, songs)[track]} == {*songs}


@pytest.mark.parametrize(
    ("track", "song", "other"),
    [
        (TRACK, SONG, replace(ENCODED, track_number=0)),
        (TRACK, SONG, replace(INVENTED, title="Isobel")),
        (UNTAGGED, Song("a", "Tapes/01.wav", 5000, 321), Song("b", "Talks/01.wav", 5000, 321)),
    ],
)
def test_a_song_that_may_be_another_piece_is_no_second_entry(track, song, other):
    songs = [song, replace(other, id="b")]
    found = match_songs([track], songs, ["/music"])
    assert (found, other_entries(found, songs)) == ({track: song}, {})


def test_untagged_files_of_one_size_under_one_invented_path_are_not_guessed_at():
    assert matched([UNTAGGED], [UNKNOWN, replace(UNKNOWN, id="b")]) == {}


def test_untagged_opus_files_of_one_size_under_one_invented_path_are_one_file():
    track = UNTAGGED._replace(path="/music/Tapes/01.opus")
    song = replace(UNKNOWN, path=UNKNOWN.path.replace(".wav", ".opus"))
    assert matched([track], [replace(song, id="b"), song]) == {1: "a"}
