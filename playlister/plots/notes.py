"""The plots of `notes`: a piano roll, and the components of a free factorisation."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from playlister.dsp.pooling import PooledRows
from playlister.music.notes.components import Components
from playlister.music.notes.note import Note, pitch_name
from playlister.plots.figure import figure
from playlister.text import printable

_LABEL_EVERY_KEY = 30  # up to this many semitones, and beyond them only each C
_CROWDED = 1000  # notes


def plot_piano_roll(path: Path, notes: Sequence[Note], title: str) -> None:
    pitches = [note.pitch for note in notes] or [60, 72]
    keys = range(min(pitches) - 2, max(pitches) + 3)
    black = [key for key in keys if "#" in pitch_name(key)]
    labelled = [
        k for k in keys if k % 12 == 0 or (len(keys) <= _LABEL_EVERY_KEY and k not in black)
    ]
    outlines = [_outline(note) for note in notes]
    # Notes narrower than a pixel show only by their edges, which must then have their colour.
    edge = "black" if len(notes) < _CROWDED else "face"
    bars = PolyCollection(outlines, cmap="viridis_r", norm=Normalize(1, 127), edgecolor=edge)
    bars.set(array=[note.velocity for note in notes], linewidth=0.4)
    with figure(path) as drawing:
        axes = drawing.subplots()
        for key in black:
            axes.axhspan(key - 0.5, key + 0.5, color="0.94", linewidth=0, zorder=0)
        axes.add_collection(bars)
        axes.set_yticks(labelled, map(pitch_name, labelled))
        end = 1.01 * max((note.offset for note in notes), default=1)
        axes.set(xlim=(0, end), ylim=(keys[0] - 0.5, keys[-1] + 0.5))
        axes.set(title=printable(title), xlabel="Time (s)", ylabel="Pitch")
        drawing.colorbar(bars, ax=axes, label="Velocity", pad=0.01)


def _outline(note: Note) -> list[tuple[float, float]]:
    low, high = note.pitch - 0.4, note.pitch + 0.4
    return [(note.onset, low), (note.offset, low), (note.offset, high), (note.onset, high)]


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
