"""CPU, wall time and memory of `playlister index`, beside bliss on the same files.

Takes tracks of about four minutes from a folder of Ogg Vorbis music, and encodes each as MP3
and FLAC too. Whole processes are timed, start-up included. Needs `pip install ".[peers]"`.

With --against, the MP3s are also indexed by another checkout of playlister, such as a release.
That needs Linux.

Usage: python -m scripts.benchmarks.indexing MUSIC_FOLDER SCRATCH_FOLDER [--hours 3 10]
"""

import argparse
import os
import shutil
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import av
from threadpoolctl import threadpool_limits

from playlister.features.settings import AnalysisSettings
from playlister.features.style.bands import StyleBands
from playlister.indexing import listening
from playlister.indexing.inspection import inspect
from scripts.benchmarks import encoding
from scripts.benchmarks.measuring import PLAYLISTER, Cost, measure, python

BLISS = "import bliss_audio, sys\nfor path in sys.argv[1:]: bliss_audio.Song(path)"
PARTS = ("cpu", "style", "wall", "memory")
ROUNDS = 3
FORMATS = ("mp3", "flac", "ogg")


def is_about_four_minutes(path: Path) -> bool:
    try:
        with av.open(str(path)) as container:
            sound = container.streams.audio[0].codec_context
            is_cd_quality = (sound.name, sound.sample_rate, sound.channels) == ("vorbis", 44100, 2)
            return is_cd_quality and 200 < (container.duration or 0) / av.time_base < 280
    except av.FFmpegError:
        return False


def prepare(music: Path, scratch: Path, count: int) -> None:
    sources = list(filter(is_about_four_minutes, sorted(music.rglob("*.ogg"))))[:count]
    if not sources:
        raise SystemExit(f"{music} holds no four-minute Vorbis tracks")
    for number, source in enumerate(sources):
        for suffix in FORMATS:
            target = scratch / "tracks" / suffix / f"{number}.{suffix}"
            if target.exists():
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            if suffix == "ogg":
                shutil.copy(source, target)
            else:
                encoding.write(target, encoding.read(source, 44100), 44100, bit_rate=192_000)


def repeat(source: Path, target: Path, hours: float) -> None:
    """A long MP3, made of one track's packets over and over."""
    with av.open(str(target), "w") as output:
        stream, ticks, tick = None, 0, 0
        while stream is None or ticks * tick < 3600 * hours:
            with av.open(str(source)) as container:
                stream = stream or output.add_stream_from_template(container.streams.audio[0])
                tick = container.streams.audio[0].time_base
                for packet in container.demux(audio=0):
                    if packet.size and ticks * tick < 3600 * hours:
                        packet.pts = packet.dts = ticks
                        ticks += packet.duration
                        packet.stream = stream
                        output.mux(packet)


def index(scratch: Path, music: Path, *options: object) -> Cost:
    library = scratch / "benchmark.db"
    library.unlink(missing_ok=True)
    return measure(*PLAYLISTER, "index", music, "--db", library, *options)


def compare_cpu(scratch: Path, tracks: Path) -> None:
    for suffix in FORMATS:
        files = sorted((tracks / suffix).iterdir())
        bliss = whole = fast = 0.0
        for _ in range(ROUNDS):  # in turns, so that a slow spell of the machine hits all three
            bliss += measure(*python(BLISS, *files)).cpu / ROUNDS
            whole += index(scratch, tracks / suffix, "--jobs", 1).cpu / ROUNDS
            fast += index(scratch, tracks / suffix, "--jobs", 1, "--fast").cpu / ROUNDS
        print(
            f"{suffix}, {len(files)} tracks: bliss {bliss / len(files):.2f} s of CPU a track; "
            f"index / bliss {whole / bliss:.2f}; --fast / bliss {fast / bliss:.2f}",
            flush=True,
        )


def compare_checkout(scratch: Path, files: Path, checkout: Path) -> None:
    """Both run at once on one core, since the machine's speed varies more than they differ."""

    def cpu(name: str, folder: Path) -> float:
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # this thread and its children
        library = scratch / f"{name}.db"
        library.unlink(missing_ok=True)
        # `python -m` prefers the package in the current folder.
        return measure(*PLAYLISTER, "index", files, "--db", library, "--jobs", 1, folder=folder).cpu

    for _ in range(ROUNDS):
        with ThreadPoolExecutor(2) as threads:
            ours, theirs = threads.map(cpu, ("ours", "theirs"), (Path.cwd(), checkout))
        print(f"index / the index of {checkout}: {ours / theirs:.2f}", flush=True)


def compare_style(folder: Path) -> None:
    """A worker's CPU inside the style network and its bands, over the rest of its CPU."""
    spent = 0.0

    def timed(function: Callable[..., object]) -> Callable[..., object]:
        def run(*arguments: object) -> object:
            nonlocal spent
            began = time.process_time()
            result = function(*arguments)
            spent += time.process_time() - began
            return result

        return run

    with (
        threadpool_limits(1),
        mock.patch.object(listening, "pooled_patches", timed(listening.pooled_patches)),
        mock.patch.object(StyleBands, "of_power", timed(StyleBands.of_power)),
    ):
        start = time.process_time()
        for path in sorted(folder.iterdir()):
            listening.listen(path, inspect(path, None, quick=True).tracks, AnalysisSettings())
        print(f"style adds {spent / (time.process_time() - start - spent):.1%} to an MP3's CPU")


def compare_workers(scratch: Path, tracks: Path) -> None:
    walls = [[index(scratch, tracks, "--jobs", n).wall for n in (1, 2)] for _ in range(ROUNDS)]
    one, two = (sum(column) / ROUNDS for column in zip(*walls, strict=True))
    print(f"wall time: 1 worker {one:.1f} s, 2 workers {two:.1f} s; ratio {two / one:.2f}")


def compare_memory(scratch: Path, lengths: list[float]) -> None:
    for number, hours in enumerate(lengths):
        mix = scratch / f"{hours:g}h.mp3"
        line = f"{hours:g}-hour MP3: peak {index(scratch, mix).peak_mb:.0f} MB"
        if not number:  # bliss holds the whole track, so only the first is risked
            line += f"; bliss {measure(*python(BLISS, mix)).peak_mb:.0f} MB"
        print(line, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("music", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--tracks", type=int, default=30, help="of each format")
    parser.add_argument("--hours", type=float, nargs="*", default=[3, 10])
    parser.add_argument("--parts", nargs="*", choices=PARTS, default=PARTS)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    arguments = parser.parse_args()
    scratch = arguments.scratch.resolve()
    tracks = scratch / "tracks"

    prepare(arguments.music, scratch, arguments.tracks)
    for hours in arguments.hours:
        if not (scratch / f"{hours:g}h.mp3").exists():
            repeat(tracks / "mp3" / "0.mp3", scratch / f"{hours:g}h.mp3", hours)

    if "cpu" in arguments.parts:
        compare_cpu(scratch, tracks)
    if arguments.against:
        compare_checkout(scratch, tracks / "mp3", arguments.against)
    if "style" in arguments.parts:
        compare_style(tracks / "mp3")
    if "wall" in arguments.parts:
        compare_workers(scratch, tracks)
    if "memory" in arguments.parts:
        compare_memory(scratch, arguments.hours)


if __name__ == "__main__":
    main()
