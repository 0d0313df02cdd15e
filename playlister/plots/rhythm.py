"""The plots of the onsets and beats commands."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from playlister.arrays import Floats
from playlister.music.rhythm.beats import Beats
from playlister.music.rhythm.novelty import FRAME_RATE
from playlister.music.rhythm.onsets import Onsets
from playlister.music.rhythm.tempo import TEMPI
from playlister.plots.figure import figure
from playlister.text import printable

_MARK = "tab:red"
_MAX_POINTS = 20_000


def plot_onsets(path: Path, onsets: Onsets, *, name: str, method: str) -> None:
    with figure(path, size=(_width(onsets.novelty), 4)) as drawing:
        axes = drawing.subplots()
        _draw_curve(axes, onsets.threshold, "Threshold", "tab:orange")
        _draw_novelty(axes, onsets.novelty, onsets.times, "Onsets")
        axes.set_title(f"{printable(name)}: {len(onsets.times)} onsets by {method}", loc="left")
        axes.set_xlabel("Time (s)")


def plot_beats(path: Path, beats: Beats, *, name: str, method: str) -> None:
    tempo = beats.tempo
    with figure(path, size=(_width(beats.novelty), 7)) as drawing:
        above, below = drawing.subplots(2, sharex=True, height_ratios=[2, 3])
        image = below.pcolormesh(
            np.append(tempo.times, tempo.times[-1] + 1) - 0.5,
            np.geomspace(TEMPI[0], TEMPI[-1], len(TEMPI) + 1),
            tempo.tempogram.T,
            cmap="Greys",
            vmin=0,
            vmax=1,
            rasterized=True,
        )
        drawing.colorbar(image, ax=below, label="Salience", pad=0.01)
        if beats.bpm:
            gaps = np.diff(beats.times)
            below.plot(
                beats.times[1:] - gaps / 2, 60 / gaps, ".", color=_MARK, ms=3, label="Beat to beat"
            )
            below.legend(loc="upper right")
        below.set(yscale="log", ylim=TEMPI[[0, -1]], xlabel="Time (s)", ylabel="Tempo (BPM)")
        ticks = [40, 60, 80, 100, 120, 160, 200, 240]
        below.set_yticks(ticks, map(str, ticks))
        below.minorticks_off()
        _draw_novelty(above, beats.novelty, beats.times, "Beats")
        result = f"{beats.bpm:.1f} BPM by {method}" if beats.bpm else "no pulse"
        above.set_title(f"{printable(name)}: {result}", loc="left")


def _width(curve: Floats) -> float:
    """Inches: wider for longer recordings, so that single beats can still be told apart."""
    return float(np.clip(len(curve) / FRAME_RATE / 6, 12, 36))


def _draw_novelty(axes: Axes, novelty: Floats, times: Floats, label: str) -> None:
    _draw_curve(axes, novelty, "Novelty", "tab:blue")
    top = novelty.max() or 1
    axes.vlines(times, 0, 1.1 * top, color=_MARK, linewidth=0.6, alpha=0.6, label=label, zorder=1)
    axes.set(xlim=(0, len(novelty) / FRAME_RATE), ylim=(0, 1.1 * top), ylabel="Novelty")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderpad=0)


def _draw_curve(axes: Axes, curve: Floats, label: str, colour: str) -> None:
    starts = np.arange(0, len(curve), 1 + len(curve) // _MAX_POINTS)
    peaks = np.maximum.reduceat(curve, starts)
    axes.plot(starts / FRAME_RATE, peaks, color=colour, linewidth=0.8, label=label)
