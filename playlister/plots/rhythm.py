"""The plots of the onsets and beats commands."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from playlister.arrays import Floats
from playlister.music.rhythm.beats import Beats
from playlister.music.rhythm.novelty import FRAME_RATE
from playlister.music.rhythm.onsets import Onsets
from playlister.music.rhythm.periodicity import TEMPI
from playlister.plots.figure import figure
from playlister.plots.rows import row_spans
from playlister.text.display import printable

_MARK = "tab:red"
_MAX_POINTS = 5000  # to a row
_ROW_SECONDS = 15


def plot_onsets(path: Path, onsets: Onsets, *, name: str, method: str) -> None:
    """The novelty and its threshold, with a mark above each onset."""
    spans = row_spans(onsets.start, len(onsets.novelty) / FRAME_RATE, seconds=_ROW_SECONDS)
    with figure(path, size=(15, 1.5 + 1.6 * len(spans))) as drawing:
        rows = drawing.subplots(len(spans), squeeze=False)[:, 0]
        for axes, span in zip(rows, spans, strict=True):
            _draw_novelty(axes, onsets, span, "Onsets")
            _draw_curve(axes, onsets.threshold, onsets.start, span, "Threshold", "tab:orange")
        _head(rows[0], f"{name}: {len(onsets.times)} onsets by {method}")
        rows[-1].set_xlabel("Time (s)")


def plot_beats(path: Path, beats: Beats, *, name: str, method: str) -> None:
    """The novelty with a mark above each beat, and under it the whole tempogram."""
    spans = row_spans(beats.start, len(beats.novelty) / FRAME_RATE, seconds=2 * _ROW_SECONDS)
    heights = [*[1.4] * len(spans), 4]
    with figure(path, size=(15, 1 + sum(heights))) as drawing:
        *rows, below = drawing.subplots(len(heights), height_ratios=heights)
        for axes, span in zip(rows, spans, strict=True):
            _draw_novelty(axes, beats, span, "Beats")
        result = f"{beats.bpm:.1f} BPM by {method}" if beats.bpm else "no pulse"
        _head(rows[0], f"{name}: {result}")
        _draw_tempogram(below, beats)
        below.set(xlim=(spans[0][0], spans[-1][1]), xlabel="Time (s)")


def _draw_tempogram(axes: Axes, beats: Beats) -> None:
    tempo = beats.tempo
    image = axes.pcolormesh(
        np.append(tempo.times, tempo.times[-1] + 1) - 0.5,
        np.geomspace(TEMPI[0], TEMPI[-1], len(TEMPI) + 1),
        tempo.tempogram.T,
        cmap="Greys",
        vmin=0,
        vmax=1,
        rasterized=True,
    )
    axes.figure.colorbar(image, ax=axes, label="Salience", pad=0.01)
    if beats.bpm:
        gaps = np.diff(beats.times)
        middles = beats.times[1:] - gaps / 2
        axes.plot(middles, 60 / gaps, ".", color=_MARK, ms=3, label="Beat to beat")
        axes.legend(loc="upper right")
    axes.set(yscale="log", ylim=TEMPI[[0, -1]], ylabel="Tempo (BPM)")
    ticks = [40, 60, 80, 100, 120, 160, 200, 240]
    axes.set_yticks(ticks, map(str, ticks))
    axes.minorticks_off()


def _head(axes: Axes, title: str) -> None:
    axes.set_title(printable(title), loc="left")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderpad=0)


def _draw_novelty(axes: Axes, found: Onsets | Beats, span: tuple[float, float], label: str) -> None:
    """The marks stand above the curve, where however many there are they hide none of it."""
    _draw_curve(axes, found.novelty, found.start, span, "Novelty", "tab:blue")
    top = found.novelty.max() or 1
    times = found.times[(span[0] <= found.times) & (found.times <= span[1])]
    axes.plot(times, np.full(len(times), 1.07 * top), "v", color=_MARK, ms=4, mew=0, label=label)
    if span[1] - span[0] < 4 * _ROW_SECONDS:
        axes.vlines(times, 0, 1.07 * top, color=_MARK, linewidth=0.5, alpha=0.25, zorder=1)
    axes.set(xlim=span, ylim=(0, 1.15 * top), ylabel="Novelty")


def _draw_curve(
    axes: Axes, curve: Floats, start: float, span: tuple[float, float], label: str, colour: str
) -> None:
    """The part within `span` of a curve that begins at `start`."""
    first, last = (int((time - start) * FRAME_RATE) for time in span)
    part = curve[first : last + 2]
    steps = np.arange(0, len(part), 1 + len(part) // _MAX_POINTS)
    peaks = np.maximum.reduceat(part, steps)
    axes.plot(start + (first + steps) / FRAME_RATE, peaks, color=colour, linewidth=0.8, label=label)
