"""The plot of `notes`: a piano roll."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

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
