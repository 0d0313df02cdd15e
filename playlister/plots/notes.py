"""The plot of `notes`: a piano roll."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from playlister.music.notes.note import Note
from playlister.music.spelling import Signature
from playlister.plots.figure import figure
from playlister.text.display import printable

_LABEL_EVERY_KEY = 40  # semitones
_BLACK_KEYS = (1, 3, 6, 8, 10)
_CROWDED = 1000  # notes


def plot_piano_roll(
    path: Path, notes: Sequence[Note], signature: Signature, *, name: str, start: float
) -> None:
    pitches = [note.pitch for note in notes] or [60, 72]
    keys = range(min(pitches) - 2, max(pitches) + 3)
    black = [key for key in keys if key % 12 in _BLACK_KEYS]
    # The notes that are played, or in a wide range only each C.
    labelled = sorted({*pitches}) if len(keys) <= _LABEL_EVERY_KEY else keys[-keys[0] % 12 :: 12]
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
        axes.set_yticks(labelled, map(signature.note, labelled))
        length = max((note.offset - start for note in notes), default=1)
        axes.set(xlim=(start, start + 1.01 * length), ylim=(keys[0] - 0.5, keys[-1] + 0.5))
        axes.set(title=printable(name), xlabel="Time (s)", ylabel="Pitch")
        drawing.colorbar(bars, ax=axes, label="Velocity", pad=0.01)


def _outline(note: Note) -> list[tuple[float, float]]:
    low, high = note.pitch - 0.4, note.pitch + 0.4
    return [(note.onset, low), (note.offset, low), (note.offset, high), (note.onset, high)]
