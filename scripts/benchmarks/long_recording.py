"""Show how the CPU and peak memory of onsets, beats and sections grow with a recording's length.

The audio in FOLDER is joined end to end, and repeated if need be, into FLAC files of a quarter of
an hour and an hour. Each command runs whole, from start-up and decoding to its plot. Unix only.

Usage: python -m scripts.benchmarks.long_recording FOLDER
"""

import argparse
import tempfile
from itertools import cycle
from pathlib import Path

import soundfile

from playlister.audio.decode import stream
from scripts.benchmarks.measuring import PLAYLISTER, measure
from scripts.scoring.rhythm import recordings

RATE = 22050
MINUTES = (15, 60)
COMMANDS = ("onsets", "beats", "beats --method plp", "sections")


def join(paths: list[Path], output: Path, minutes: int) -> None:
    with soundfile.SoundFile(output, "w", RATE, 1) as joined:
        for block in (block for path in cycle(paths) for block in stream(path, RATE)):
            joined.write(block.clip(-1, 1))
            if joined.frames >= minutes * 60 * RATE:
                return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    paths = recordings(parser.parse_args().folder, None)
    with tempfile.TemporaryDirectory() as scratch:
        audio, plot = Path(scratch, "joined.flac"), Path(scratch, "plot.png")
        for minutes in MINUTES:
            join(paths, audio, minutes)
            for command in COMMANDS:
                cost = measure(*PLAYLISTER, *command.split(), audio, "--json", "--plot", plot)
                print(f"{minutes} min  {command:18} {cost.cpu:5.1f} s  {cost.peak_mb:4.0f} MB")


if __name__ == "__main__":
    main()
