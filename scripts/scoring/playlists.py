"""Whether playlists stay in their seed's genre and take small steps, beside bliss and MSD-musicnn.

Every track is the seed of one playlist of 25. Labels are read as for scripts.scoring.neighbours.

Usage: python -m scripts.scoring.playlists FOLDER LIBRARY.db [--no-peers] [--teacher WHEEL]
"""

import argparse
import random
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from playlister import Filters, Library, Track
from playlister.arrays import Floats, Ints
from playlister.library.library import file_of
from playlister.library.radio.settings import RadioSettings
from playlister.library.radio.station import Station
from playlister.playlists.options import DEFAULT_LENGTH, MODES, PlaylistOptions
from playlister.playlists.rules import Rules
from playlister.store.facts import FACTS, guest_facts
from scripts.scoring import peers
from scripts.scoring.labels import Labels, by_other_artists, genre_agreement, read_labels

ENDING = slice(15, 25)
RADIO_LENGTH, RADIO_ENDING = 100, slice(75, 100)


def report(name: str, lists: Ints, labels: Sequence[Labels], ending: slice = ENDING) -> None:
    """`lists` has a playlist in each row, as places in `labels`."""
    agreement = genre_agreement(labels)
    seeds, last = lists[:, :1], lists[:, ending]
    stays = agreement[seeds, last][by_other_artists(labels)[seeds, last]].mean()
    steps = agreement[lists[:, :-1], lists[:, 1:]].mean()
    print(f"| {name} | {100 * stays:.1f} | {100 * steps:.1f} |", flush=True)


def peer_playlists(tracks: list[Track], distances: Floats, *, follows_last: bool) -> Ints:
    """Each next track is the nearest to the last one or to the seed, with our artist gap."""
    rules = Rules(np.array([*map(guest_facts, tracks)], FACTS), PlaylistOptions())
    lists = [[seed] for seed in range(len(tracks))]
    for played in lists:
        while len(played) < DEFAULT_LENGTH:
            free = np.all(rules.keepers(played), axis=0)
            free[played] = False
            cost = distances[played[-1] if follows_last else played[0]]
            played.append(int(np.where(free, cost, np.inf).argmin()))
    return np.array(lists)


def radio(library: Library, seed: Track, mode: str) -> list[Track]:
    """What a radio plays to a listener who skips nothing. The plays are not saved."""
    settings = RadioSettings(seeds=[seed], options=PlaylistOptions(mode=mode), only=Filters())
    station = Station(file_of(library), settings)
    played = station.take_opening([])
    while len(played) < RADIO_LENGTH:
        station.queued()
        station.began(played[-1].audio)
        played += station.pick(1, [], [played[-1].audio])
    return [pick.match.track for pick in played]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("library", type=Path, help="one that holds just this folder")
    parser.add_argument("--radios", type=int, default=100, help="how many seeds to try")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--teacher", type=Path, metavar="WHEEL", help="score MSD-musicnn too")
    arguments = parser.parse_args()

    with (
        tempfile.TemporaryDirectory() as scratch,
        Library(shutil.copy(arguments.library, scratch)) as library,
    ):
        tracks = [track for track in library.tracks() if not track.silent]
        labels = read_labels(arguments.folder.resolve(), tracks)
        place = {track: number for number, track in enumerate(tracks)}
        print("| Playlist | Ending | Steps |")
        shuffled = np.random.default_rng(0).random((len(tracks),) * 2).argsort()
        report("chance", shuffled[:, :DEFAULT_LENGTH], labels)
        asked = {mode: {"mode": mode} for mode in MODES} | {"classic": {"measure": "classic"}}
        for name, options in asked.items():
            lists = [[place[m.track] for m in library.playlist(t, **options)] for t in tracks]
            report(name, np.array(lists), labels)
        seeds = random.Random(0).sample(tracks, min(arguments.radios, len(tracks)))
        for mode in MODES if seeds else ():
            lists = [[place[track] for track in radio(library, seed, mode)] for seed in seeds]
            report(f"radio, {mode}, tracks 76 to 100", np.array(lists), labels, RADIO_ENDING)

    others = {} if arguments.no_peers else {"bliss": peers.bliss_distances(tracks)}
    if arguments.teacher:
        others["MSD-musicnn"] = peers.teacher_distances(tracks, arguments.teacher)
    for name, distances in others.items():
        for way, follows_last in (("chained", True), ("nearest to the seed", False)):
            lists = peer_playlists(tracks, distances, follows_last=follows_last)
            report(f"{name}, {way}", lists, labels)


if __name__ == "__main__":
    main()
