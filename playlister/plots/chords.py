"""The plot of the chords command."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from playlister.dsp.chroma import chromagram
from playlister.features.analysis import TRIADS
from playlister.music.chords.labels import TRIAD_NOTES, Segment
from playlister.music.chords.spectrogram import FRAME_RATE, Spectrogram
from playlister.music.spelling import Signature
from playlister.plots.figure import figure
from playlister.plots.rows import row_spans
from playlister.text.display import printable

_ROW_SECONDS = 60
_NAMED_SHARE = 0.008  # of a row: anything narrower has no room for its name


def plot_chords(
    path: Path,
    spectrogram: Spectrogram,
    segments: Sequence[Segment],
    signature: Signature,
    *,
    name: str,
    method: str,
) -> None:
    """The chords above the chromagram, with their notes outlined on it, wrapped like a score."""
    chroma = chromagram(spectrogram.magnitudes)
    strongest = chroma.max(axis=1, keepdims=True)
    chroma /= np.maximum(strongest, 0.02 * strongest.max() or 1)
    origin = spectrogram.start
    spans = row_spans(origin, spectrogram.duration, seconds=_ROW_SECONDS)
    note_names = list(map(signature.pitch_class, range(12)))

    with figure(path, size=(15, 1 + 2.6 * len(spans))) as drawing:
        grid = drawing.subplots(len(spans), squeeze=False)[:, 0]
        for axes, (start, end) in zip(grid, spans, strict=True):
            first = int((start - origin) * FRAME_RATE)
            last = min(int((end - origin) * FRAME_RATE) + 2, len(chroma))
            left, right = (origin + (frame - 0.5) / FRAME_RATE for frame in (first, last))
            image = axes.imshow(
                chroma[first:last].T,
                extent=(left, right, -0.5, 11.5),
                origin="lower",
                aspect="auto",
                interpolation="nearest",
                cmap="Greys",
                vmin=0,
                vmax=1,
            )
            _draw_chords(axes, segments, signature, start, end)
            axes.set(xlim=(start, end), ylim=(-0.5, 14.5), ylabel="Pitch class")
            axes.set_yticks([*range(12), 13], [*note_names, "Chord"], fontsize=8)
        grid[0].set_title(f"{printable(name)}: chords by {method}", loc="left")
        grid[-1].set_xlabel("Time (s)")
        label = "Chroma, relative to the frame's strongest"
        drawing.colorbar(image, ax=grid, label=label, pad=0.01, fraction=0.012)


def _draw_chords(
    axes: Axes, segments: Sequence[Segment], signature: Signature, start: float, end: float
) -> None:
    for label in {segment.label for segment in segments}:
        name = signature.chord(label)
        spans = [
            (max(part.start, start), min(part.end, end) - max(part.start, start))
            for part in segments
            if part.label == label and part.start < end and part.end > start
        ]
        for left, width in spans:
            if width > _NAMED_SHARE * (end - start):
                turn = 0 if width > len(name) * _NAMED_SHARE * (end - start) else 90
                axes.text(
                    left + width / 2, 13, name, ha="center", va="center", size=8, rotation=turn
                )
        if label in TRIADS and spans:
            chord = TRIADS.index(label)
            # Hues go round the circle of fifths, so that related chords look alike.
            hue = colormaps["hsv"](chord * 7 % 12 / 12)
            axes.broken_barh(spans, (11.5, 3), color=hue, alpha=0.45 if chord < 12 else 0.2, lw=0)
            for note in np.flatnonzero(TRIAD_NOTES[chord]).tolist():
                axes.broken_barh(spans, (note - 0.5, 1), fc="none", ec="tab:red", lw=0.7)
