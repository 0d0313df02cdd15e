"""The radio against a real mpd, on a large SYNTHETIC library: top-ups, memory and idle CPU.

Linux only. The library is that of the queries benchmark; each of its files is served to MPD as a
link to silence of about its length. The peer is `playlist --mpd`, run once for each top-up.

Usage: python -m scripts.benchmarks.radio REAL.db SCRATCH_FOLDER [--size 100000] [--plays 5000]
       [-- OPTIONS FOR THE RADIO]
"""

import argparse
import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from mpd import MPDClient

from playlister import Library
from playlister.playlists.options import DEFAULT_AHEAD
from playlister.store import history
from playlister.store.database import Database
from scripts.benchmarks import synthetic
from scripts.benchmarks.measuring import PLAYLISTER, measure
from tests.audio_files import write_audio
from tests.mpd_server import MpdServer

SKIP_EVERY = 5
IDLE_SECONDS = 70  # longer than MPD bears with a silent client


def serve(source: Path, folder: Path) -> Path:
    """A copy of the library with no history, whose files MPD can play."""
    music, path = folder / "music", folder / "radio.db"
    folder.mkdir(exist_ok=True)
    shutil.copy(source, path)
    with Library(path) as library:
        (root,) = library.info().roots
        for track in () if (folder / "ready").exists() else library.tracks():
            seconds = int(round(track.duration, -1))
            if not (silence := folder / f"{seconds}.mp3").exists():
                write_audio(silence, np.zeros(8000 * seconds), 8000)
            link = music / track.path.relative_to(root)
            link.parent.mkdir(parents=True, exist_ok=True)
            link.unlink(missing_ok=True)
            link.hardlink_to(silence)
        (folder / "ready").touch()
        library.relocate(root, music)
    return path


@contextmanager
def running(*arguments: object) -> Iterator[int]:
    with subprocess.Popen([*PLAYLISTER, *map(str, arguments)], stdout=subprocess.DEVNULL) as radio:
        try:
            yield radio.pid
        finally:
            radio.terminate()


def cpu_seconds(pid: int) -> float:
    return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


def resident_mb(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def upcoming(mpd: MPDClient) -> set[str]:
    """The ids after the current one. Its position may shift at any moment."""
    current, ids = mpd.status().get("songid"), [song["id"] for song in mpd.plchangesposid(0)]
    return set(ids[ids.index(current) + 1 :]) if current else set()


def await_top_up(mpd: MPDClient, stale: set[str]) -> None:
    while len(upcoming(mpd) - stale) < DEFAULT_AHEAD:
        mpd.idle("playlist", "player")


def await_rest(pid: int) -> None:
    """Until the radio has taken in the last change."""
    used = None
    while used != (used := cpu_seconds(pid)) or ") S " not in Path(f"/proc/{pid}/stat").read_text():
        time.sleep(0.01)


def listen(mpd: MPDClient, pid: int, plays: int) -> float:
    """Play so many songs, print what that cost, and return the median time of a top-up."""
    costs: dict[str, list[tuple[float, float]]] = {"a song's end": [], "a skip": []}
    memory = {}
    for number in range(1, plays + 1):
        is_skip = number % SKIP_EVERY == 0
        if not is_skip:
            mpd.seekcur(90)
        await_rest(pid)
        stale = upcoming(mpd) if is_skip else set()
        began, used = time.perf_counter(), cpu_seconds(pid)
        mpd.next()
        await_top_up(mpd, stale)
        cost = time.perf_counter() - began, cpu_seconds(pid) - used
        costs["a skip" if is_skip else "a song's end"].append(cost)
        if number % max(1, plays // 10) == 0:
            memory[number] = resident_mb(pid)
    for name, pairs in costs.items():
        walls, cpus = np.transpose(pairs)
        print(
            f"  top-up after {name}: median {np.median(walls):.3f} s, "
            f"99% within {np.quantile(walls, 0.99):.3f} s, longest {walls.max():.3f} s; "
            f"CPU median {np.median(cpus):.3f} s, most {cpus.max():.3f} s"
        )
    print("  MB after so many songs:", ", ".join(f"{n}: {mb:.0f}" for n, mb in memory.items()))
    return float(np.median(costs["a song's end"], axis=0)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("options", nargs="*")
    parser.add_argument("--size", type=int, default=100_000)
    parser.add_argument("--plays", type=int, default=5000)
    arguments = parser.parse_intermixed_args()
    scratch, size = arguments.scratch.resolve(), arguments.size
    real = synthetic.real_analyses(arguments.real.resolve())
    source = synthetic.prepare(scratch / str(size), real, size)
    folder = scratch / f"radio-{size}"
    path = serve(source, folder)

    with MpdServer(folder, folder / "music") as server:
        os.environ.update(MPD_HOST=server.host, PLAYLISTER_DB=str(path))
        mpd = server.client()
        mpd.idletimeout = 120
        mpd.clear()
        print(f"{size} synthetic tracks; radio {' '.join(arguments.options)}")
        seed = folder / "music/Artist 0/Album 0/Synthetic 0.mp3"
        with running("radio", seed, *arguments.options) as pid:
            await_top_up(mpd, set())
            top_up = listen(mpd, pid, arguments.plays)
            print(f"  the queue holds {mpd.status()['playlistlength']} songs")
            mpd.pause(1)
            await_rest(pid)
            used = cpu_seconds(pid)
            time.sleep(IDLE_SECONDS)
            print(f"  CPU in {IDLE_SECONDS} s of rest: {cpu_seconds(pid) - used:.6f} s")
        once = (*PLAYLISTER, "playlist", "--mpd", "-n", 2)
        peer = np.median([measure(*once).wall for _ in range(5)])
        print(f"  playlist --mpd -n 2: {peer:.2f} s, {peer / top_up:.0f} x a top-up")

    with closing(Database(path)) as db:
        heard = history.latest(db, 2 * arguments.plays)
    skips, different = sum(play.skipped for play in heard), len({play.audio for play in heard})
    print(f"  the history has {len(heard)} plays of {different} tracks, {skips} of them skips")


if __name__ == "__main__":
    main()
