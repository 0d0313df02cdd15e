"""The features command."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from playlister.arrays import Floats
from playlister.cli.options import AudioFile, ConfigFile, Json, Plot, Verbose
from playlister.cli.printing import print_json, print_rows
from playlister.config import find_config, load_config
from playlister.dsp.moments import MOMENTS, RunningMoments
from playlister.dsp.pooling import PooledRows
from playlister.features.frame import FRAME_FEATURES
from playlister.features.settings import AnalysisSettings
from playlister.output import refuse_to_overwrite, replacing
from playlister.plots.figure import check_plot


def features(
    file: AudioFile,
    frames: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write every frame's features here.")
    ] = None,
    plot: Plot = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Show the five moments of each frame feature of one file.

    The plot shows its waveform, spectrograms, chromagram and frame features.

    Example: playlister features song.flac --frames song.csv --plot song.png
    """
    settings = load_config(config or find_config()).analysis
    check_plot(plot)
    refuse_to_overwrite(file, frames, plot)
    pooled = PooledRows()
    moments = RunningMoments(len(FRAME_FEATURES))
    with ExitStack() as stack:
        table = frames and stack.enter_context(stack.enter_context(replacing(frames)).open("w"))
        if table:
            print("time", *FRAME_FEATURES, sep=",", file=table)
        for times, values in _frame_features(file, settings):
            moments.add(values)
            pooled.add(values)
            if table:
                np.savetxt(table, np.column_stack([times, values]), fmt="%.9g", delimiter=",")
    if plot:
        from playlister.plots.features import plot_features

        plot_features(plot, file, settings, pooled)

    rows = dict(zip(FRAME_FEATURES, moments.result().tolist(), strict=True))
    if json:
        print_json({name: dict(zip(MOMENTS, row, strict=True)) for name, row in rows.items()})
    else:
        cells = [[name, *(f"{value:.5g}" for value in row)] for name, row in rows.items()]
        print_rows(["Feature", *map(str.capitalize, MOMENTS)], cells)


def _frame_features(file: Path, settings: AnalysisSettings) -> Iterator[tuple[Floats, Floats]]:
    """Yield batches of the frames' start times in seconds, and their features."""
    from playlister.audio.decode import stream
    from playlister.dsp.framing import frame_batches
    from playlister.features.extractor import front_end

    first = 0
    blocks = stream(file, settings.sample_rate)
    for frames in frame_batches(blocks, settings.frame_size, settings.hop_size):
        times = (first + np.arange(len(frames))) / settings.frame_rate
        yield times, front_end(settings)(frames)[0]
        first += len(frames)
