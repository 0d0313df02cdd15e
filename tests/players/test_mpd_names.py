"""Songs whose names in MPD are not simply the ends of their paths, over a socket and over TCP."""

import shutil
import unicodedata

import pytest
from audio_files import tune, write_audio
from mpd_server import MpdServer, hold, needs_mpd, queued

from playlister import Library
from playlister.players.mpd import connect

pytestmark = needs_mpd


def sheet(*files):
    """Each file is its name, then for each track its title and its INDEX lines."""
    lines, number = [], 0
    for name, *tracks in files:
        lines.append(f'FILE "{name}" WAVE')
        for title, *indexes in tracks:
            number += 1
            lines += [f"TRACK {number:02} AUDIO", *[f'TITLE "{title}"'] * bool(title)]
            lines += [f"INDEX {index}" for index in indexes]
    return "\n".join(lines) + "\n"


START, MIDDLE = "01 00:00:00", "01 00:04:00"
SHEETS = {
    "served/box/cd1.cue": sheet(("cd1.flac", ("one", START), ("two", "00 00:03:00", MIDDLE))),
    "served/box/cd2.cue": sheet(("cd2.flac", ("three", START), ("four", MIDDLE))),
    "served/plain/cd1.cue": sheet(("cd1.flac", ("", START), ("", MIDDLE))),
    "served/plain/cd2.cue": sheet(("cd2.flac", ("", START), ("", MIDDLE))),
    "served/top.cue": sheet(("image.flac", ("five", START), ("six", MIDDLE))),
    "served/rip/rip.cue": sheet(("a.flac", ("seven", START)), ("b.flac", ("eight", START))),
    "served/old/old.cue": sheet(("old.wav", ("nine", START), ("ten", MIDDLE))),
    "disk/live/live.cue": sheet(("live.flac", ("eleven", START), ("twelve", MIDDLE))),
}
FILES = [
    *(f"served/{folder}/cd{disc}.flac" for folder in ("box", "plain") for disc in (1, 2)),
    "served/image.flac", "served/rip/a.flac", "served/rip/b.flac", "served/old/old.flac",
    "served/01.flac", "served/x/01.flac", "served/y/x/01.flac",
    "disk/live/live.flac", "disk/01.flac", "disk/it's \"so\" (a\\b).flac", "disk/x/01.flac",
    "loose/real name.flac", "copied/Noël.flac", "unserved/01.flac", "unserved/x/01.flac",
]  # fmt: skip
# MPD's name for each track, which is a path and the seconds into it.
NAMES = {
    "box/cd1.cue/track0001": ("served/box/cd1.flac", 0),
    "box/cd1.cue/track0002": ("served/box/cd1.flac", 4),
    "box/cd2.cue/track0001": ("served/box/cd2.flac", 0),
    "plain/cd1.cue/track0002": ("served/plain/cd1.flac", 4),
    "plain/cd2.cue/track0002": ("served/plain/cd2.flac", 4),
    "top.cue/track0002": ("served/image.flac", 4),
    "01.flac": ("served/01.flac", None),
    "x/01.flac": ("served/x/01.flac", None),
    "y/x/01.flac": ("served/y/x/01.flac", None),
    "alice/01.flac": ("disk/01.flac", None),
    "alice/x/01.flac": ("disk/x/01.flac", None),
    'alice/it\'s "so" (a\\b).flac': ('disk/it\'s "so" (a\\b).flac', None),
    "alice/live/live.cue/track0002": ("disk/live/live.flac", 4),
    unicodedata.normalize("NFD", "Noël.flac"): ("copied/Noël.flac", None),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("names")
    for number, name in enumerate(FILES):
        tags = {"title": f"take {number}"} if name.endswith("01.flac") else {}
        write_audio(home / name, tune(number, 8), **tags)
    for name, text in SHEETS.items():
        (home / name).write_text(text)
    (home / "served/alice").symlink_to(home / "disk")
    (home / "served/alias.flac").symlink_to(home / "loose/real name.flac")
    (home / "served/y/loop").symlink_to(home / "served/y")
    with Library(home / "library.db") as library:
        library.index(sorted({home / name.partition("/")[0] for name in FILES}), jobs=1)
    shutil.copy(home / "copied/Noël.flac", home / "served" / list(NAMES)[-1])
    with MpdServer(home, home / "served") as server:
        yield server


@pytest.fixture(params=["socket", "tcp"])
def mpd(server, monkeypatch, request):
    return server.use(monkeypatch, tcp=request.param == "tcp")


@pytest.fixture
def library(server):
    with Library(server.home / "library.db") as library:
        yield library


@pytest.fixture
def track(server, library):
    tracks = {(t.path, t.start): t for t in library.tracks()}
    return lambda name, start=None: tracks[server.home / name, start]


def test_each_song_is_known_for_its_track(mpd, library, track):
    for name in NAMES:
        mpd.add(name)
    assert library.mpd_queue().tracks == [track(*place) for place in NAMES.values()]


def test_each_track_is_queued_by_its_name_alone_or_among_others(mpd, server, track):
    tracks = [track(*place) for place in NAMES.values()]
    for batch in [tracks, *([one] for one in tracks)]:
        with connect() as player:
            player.queue(batch)
    assert queued(mpd) == [*NAMES] * 2
    assert server.errors() == []


def test_mpd_can_tell_whether_each_kind_of_song_opens(mpd, server, track):
    tracks = [track(*place) for place in NAMES.values()]
    with connect() as player:
        songs = player.look_up(tracks)
        assert all(map(player.can_open, songs))
        image = (server.music / "box/cd1.flac").rename(server.music / "box/away")
        opens = [*map(player.can_open, songs[:3])]
        image.rename(server.music / "box/cd1.flac")
    assert opens == [False, False, True]


def test_a_namesake_that_mpd_does_not_serve_is_left_out(mpd, track):
    with connect() as player:
        tracks = [*map(track, ["unserved/01.flac", "unserved/x/01.flac", "served/y/x/01.flac"])]
        assert player.queue(tracks) == 1
    assert queued(mpd) == ["y/x/01.flac"]


def test_a_sheet_for_one_file_a_track(mpd, library, track):
    mpd.add("rip/rip.cue/track0002")
    mpd.add("rip/rip.cue/track0001")
    assert library.mpd_queue().tracks == [track("served/rip/b.flac"), track("served/rip/a.flac")]
    with connect() as player:
        assert player.queue([track("served/rip/b.flac")]) == 1


def test_a_sheet_that_mpd_cannot_use_is_played_by_ranges(mpd, library, track):
    tracks = [track("served/old/old.flac", start) for start in (4, 0)]
    with connect() as player:
        player.queue(tracks)
    songs = [(song["file"], song["range"]) for song in mpd.playlistinfo()]
    assert songs == [("old/old.flac", "4.000-"), ("old/old.flac", "0.000-4.000")]
    hold(mpd, 0)
    assert library.mpd_queue(current_only=True).tracks == tracks[:1]


def test_a_file_linked_under_another_name_needs_only_the_music_folder(mpd, server, library, track):
    linked = track("loose/real name.flac")
    with connect(server.music) as player:
        player.queue([linked])
    assert queued(mpd) == ["alias.flac"]
    assert library.mpd_queue(music_folder=server.music).tracks == [linked]
