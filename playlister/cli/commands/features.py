"""The features command."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

import playlister
from playlister import plots
from playlister.arrays import Floats
from playlister.cli.options import ConfigFile, Json, Plot, Verbose
from playlister.cli.printing import print_json, print_rows
from playlister.cli.recordings import FileOrWords, FinderOptions, progress
from playlister.config import find_config, load_config
from playlister.dsp.moments import MOMENTS
from playlister.dsp.pooling import PooledRows
from playlister.features.frame import FRAME_FEATURES
from playlister.music.spelling import Signature
from playlister.output import refuse_to_overwrite, replacing


def features(
    file: FileOrWords,
    *,
    frames: Annotated[
        Path | None,
        typer.Option(metavar="OUT.csv", help="Save the values for every frame in this CSV file."),
    ] = None,
    find: FinderOptions,
    plot: Plot = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Measure a song's loudness, brightness and other features.

    Ten features are measured in each short frame of the audio. The table gives their mean,
    variance, standard deviation, skewness and kurtosis. The plot shows the waveform, the
    spectrograms, the chromagram and the features.

    Example: playlister features song.flac --frames song.csv --plot song.png
    """
    settings = load_config(config or find_config())
    plots.check_plot(plot)
    recording = find(file)
    refuse_to_overwrite(recording.path, frames, plot)
    pooled = PooledRows()
    with progress(recording, "Features"), ExitStack() as stack:
        table = frames and stack.enter_context(stack.enter_context(replacing(frames)).open("w"))
        if table:
            print("time", *FRAME_FEATURES, sep=",", file=table)

        def take(times: Floats, values: Floats) -> None:
            pooled.add(values)
            if table:
                np.savetxt(table, np.column_stack([times, values]), fmt="%.9g", delimiter=",")

        moments = playlister.analyse_features(recording, config=settings, on_frames=take).moments
        if plot:
            signature = Signature.of(playlister.analyse_key(recording))
            plots.plot_features(plot, recording, settings.analysis, pooled, signature)

    if json:
        print_json(moments)
    else:
        cells = [[name, *(f"{v:.5g}" for v in row.values())] for name, row in moments.items()]
        print_rows(["Feature", *map(str.capitalize, MOMENTS)], cells)
