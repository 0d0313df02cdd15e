"""The plots of the sections command."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from playlister.arrays import Floats
from playlister.dsp.self_similarity import self_distances, smooth_diagonals
from playlister.dsp.sliding import sliding_mean
from playlister.music.sections.structure import SILENCE, Comparison, Structure
from playlister.plots.figure import figure
from playlister.text.display import printable

_MAX_PIXELS = 1000
_MAX_NAMED = 40  # more sections than this, and their labels would overlap


def plot_structure(path: Path, structure: Structure, *, name: str) -> None:
    """Both self-similarity matrices with the boundaries, each under a strip of the sections."""
    features, (start, *_, end) = structure.features, _edges(structure)
    with figure(path, size=(14, 7.6)) as drawing:
        drawing.suptitle(printable(name))
        strips, matrices = drawing.subplots(2, 2, sharex=True, height_ratios=[1, 18])
        panels = {"MFCC": features.mfcc, "Chroma": features.chroma}
        for (title, rows), strip, axes in zip(panels.items(), strips, matrices, strict=True):
            image = axes.imshow(
                _distances(rows),
                extent=(start, end, end, start),
                cmap="magma_r",
                vmin=0,
                vmax=1.2,
                aspect="auto",
            )
            width = 0.7 if len(structure.sections) <= _MAX_NAMED else 0.15
            for section in structure.sections[1:]:
                axes.axvline(section.start, color="cyan", linewidth=width)
                axes.axhline(section.start, color="cyan", linewidth=width)
            axes.set(xlabel="Time (s)", ylabel="Time (s)")
            _draw_strip(strip, structure)
            strip.set_title(title)
        drawing.colorbar(image, ax=matrices, label="Cosine distance", pad=0.01)


def plot_comparison(
    path: Path, one: Structure, other: Structure, comparison: Comparison, *, names: tuple[str, str]
) -> None:
    """The DTW cost between the sections of two recordings, with a dot on each match."""
    with figure(path, size=(9, 8)) as drawing:
        axes = drawing.subplots()
        ours, theirs = _edges(one), _edges(other)
        image = axes.pcolormesh(theirs, ours, comparison.costs, cmap="magma_r", vmin=0)
        drawing.colorbar(image, ax=axes, label="DTW cost")
        rows, columns = np.array(comparison.matches, int).reshape(-1, 2).T
        axes.scatter(_middles(theirs)[columns], _middles(ours)[rows], c="white", edgecolors="black")
        sides = [(axes.secondary_yaxis("right"), one), (axes.secondary_xaxis("top"), other)]
        for axis, structure in sides:
            if len(structure.sections) <= _MAX_NAMED:
                labels = [section.label.replace(SILENCE, "") for section in structure.sections]
                axis.set_ticks(_middles(_edges(structure)), labels)
        axes.invert_yaxis()
        axes.set(ylabel=f"{printable(names[0])} (s)", xlabel=f"{printable(names[1])} (s)")
        axes.set_title(f"{len(rows)} of {len(one.sections)} sections match (dots)")


def _distances(rows: Floats) -> Floats:
    """A long recording is pooled first, as its whole matrix would not fit in memory."""
    step = 1 + len(rows) // _MAX_PIXELS
    return smooth_diagonals(self_distances(sliding_mean(rows, step // 2)[::step]), 1)


def _draw_strip(axes: Axes, structure: Structure) -> None:
    labels = list(dict.fromkeys(section.label for section in structure.sections))
    for section in structure.sections:
        silent = section.label == SILENCE
        colour = "white" if silent else f"C{labels.index(section.label)}"
        axes.axvspan(section.start, section.end, facecolor=colour, edgecolor="white", alpha=0.6)
        if not silent and len(structure.sections) <= _MAX_NAMED:
            middle = (section.start + section.end) / 2
            axes.text(middle, 0.45, section.label, ha="center", va="center")
    axes.set_yticks([])


def _edges(structure: Structure) -> Floats:
    return np.array([structure.sections[0].start, *(section.end for section in structure.sections)])


def _middles(edges: Floats) -> Floats:
    return (edges[1:] + edges[:-1]) / 2
