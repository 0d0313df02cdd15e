"""The plot of `notes --components`."""

from pathlib import Path

import numpy as np

from playlister.dsp.pooling import PooledRows
from playlister.music.notes.components import Components
from playlister.plots.figure import figure
from playlister.text.display import printable


def plot_components(path: Path, components: Components, title: str) -> None:
    """A row for each component: its spectrum, then its activation."""
    count = max(len(components.spectra), 1)
    pooled = PooledRows(peak=True)
    pooled.add(components.activations.T)
    times = components.times[:: pooled.stride]
    with figure(path, size=(12, 1.5 + 0.9 * count)) as drawing:
        rows = drawing.subplots(count, 2, sharex="col", squeeze=False, width_ratios=[1, 2])
        drawing.suptitle(printable(title))
        for index, (spectrum, activation) in enumerate(
            zip(components.spectra, np.transpose(pooled.rows()), strict=True)
        ):
            left, right = rows[index]
            left.semilogx(components.frequencies[2:], spectrum[2:], linewidth=0.8)
            left.xaxis.set_major_formatter("{x:g}")
            left.set_ylabel(str(index + 1), rotation=0, labelpad=12, fontweight="bold")
            right.fill_between(times, activation, color="C1", linewidth=0.5)
            left.margins(x=0)
            right.margins(x=0)
        rows[0, 0].set_title("Spectrum")
        rows[0, 1].set_title("Activation")
        rows[-1, 0].set_xlabel("Frequency (Hz)")
        rows[-1, 1].set_xlabel("Time (s)")
