"""How daily mixes change over a month, and how well they hold together, on an indexed library.

Usage: python -m scripts.scoring.daily_mixes LIBRARY.db
"""

import argparse
import random
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path

import numpy as np

from playlister import Library, Track
from playlister.library.mixes import Mix
from playlister.store import history, tracks
from playlister.store.database import Database

DAYS = [date(2030, 1, 1) + timedelta(number) for number in range(30)]
FAVOURITES, PLAYS_OF_EACH, LISTENERS = 12, 15, 4

Day = list[list[Track]]


@contextmanager
def copy_of(path: Path) -> Iterator[Library]:
    with tempfile.TemporaryDirectory() as scratch, Library(shutil.copy(path, scratch)) as library:
        yield library


def tracks_of(mixes: list[Mix]) -> Day:
    return [[match.track for match in mix.tracks] for mix in mixes]


def play(library: Library, played: Iterable[Track], day: date) -> None:
    """Write to the history as the radio would."""
    evening = datetime.combine(day, time(20)).timestamp()
    with closing(Database(library.path)) as db, db.transaction():
        ids = [track_id for track in played for track_id in tracks.at_path(db, bytes(track.path))]
        history.record(db, [history.Play(history.audio_of(db, n), evening) for n in ids])


def listen_for_a_month(library: Library, genre: str, *, each_day: int) -> list[Day]:
    """The listener has a few favourites in one genre, and plays the start of the first mix."""
    of_genre = [track for track in library.tracks() if track.genre == genre]
    favourites = random.Random(0).sample(of_genre, min(FAVOURITES, len(of_genre)))
    play(library, favourites * PLAYS_OF_EACH, DAYS[0] - timedelta(60))
    month = []
    for day in DAYS:
        month.append(tracks_of(library.daily_mixes(day=day)))
        play(library, month[-1][0][:each_day], day)
    return month


def figures(month: list[Day], size: int) -> list[float]:
    days = [{track for mix in day for track in mix} for day in month]
    mixes = [mix for day in month for mix in day]

    def overlap(gap: int) -> float:
        return float(np.mean([len(a & b) / len(b) for a, b in zip(days, days[gap:], strict=False)]))

    return [
        np.mean([len(day) for day in days]),
        100 * overlap(1),
        100 * overlap(2),
        100 * len(set().union(*days)) / size,
        100 * np.mean([max(Counter(t.genre for t in mix).values()) / len(mix) for mix in mixes]),
        np.mean([len({track.artist for track in mix}) for mix in mixes]),
    ]


def print_row(name: str, values: Iterable[float]) -> None:
    print(f"| {name} |", " | ".join(f"{value:.0f}" for value in values), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    path = parser.parse_args().library

    print("| Mixes | Tracks a day | Also the day before, % | Two days before, % ", end="")
    print("| Covered, % | In the mix's main genre, % | Artists in a mix |")
    with copy_of(path) as library:
        every = [track for track in library.tracks() if not track.silent]
        daily = [tracks_of(library.daily_mixes(day=day)) for day in DAYS]
        plain = tracks_of(library.mixes(len(daily[0])))
    dice = random.Random(0)
    shuffled = [[dice.sample(every, len(mix)) for mix in day] for day in daily]
    for name, month in (("shuffle", shuffled), ("plain", [plain] * len(DAYS)), ("daily", daily)):
        print_row(name, figures(month, len(every)))

    genres = [
        genre for genre, _ in Counter(t.genre for t in every if t.genre).most_common(LISTENERS)
    ]
    for each_day in (0, 10) if genres else ():
        rows = []
        for genre in genres:
            with copy_of(path) as library:
                month = listen_for_a_month(library, genre, each_day=each_day)
            kinds = [[track.genre == genre for mix in day for track in mix] for day in month]
            rows.append([*figures(month, len(every)), 100 * np.mean(np.concatenate(kinds))])
        *values, share = np.mean(rows, axis=0)
        print_row(
            f"daily, with favourites and {each_day} plays a day ({share:.0f}% in their genre)",
            values,
        )


if __name__ == "__main__":
    main()
