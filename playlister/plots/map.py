"""A playlist's path over a map of the library."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from playlister.library.axes_map import Map
from playlister.metadata.track import Match
from playlister.plots.figure import figure
from playlister.text.display import printable

_GENRES = 8
_NUMBERED_TRACKS = 50


def plot_path(path: Path, chart: Map, matches: Sequence[Match]) -> None:
    with figure(path, size=(12, 8)) as drawing:
        axes = drawing.subplots()
        common = [genre for genre, _ in Counter(filter(None, chart.genres)).most_common(_GENRES)]
        x, y = chart.library[[genre not in common for genre in chart.genres]].T
        axes.scatter(x, y, s=14, color="0.75", linewidths=0)
        for genre in common:
            x, y = chart.library[[one == genre for one in chart.genres]].T
            axes.scatter(x, y, s=14, alpha=0.5, linewidths=0, label=printable(genre)[:30])

        axes.plot(*chart.tracks.T, "o-", color="0.15", linewidth=0.9, markersize=3)
        if len(matches) <= _NUMBERED_TRACKS:
            for number, (x, y) in enumerate(chart.tracks, 1):
                axes.annotate(str(number), (x, y), (4, 4), textcoords="offset points", size=8)
        for role, index, marker in (("First", 0, "*"), ("Last", -1, "s")):
            label = f"{role}: {printable(matches[index].track.name)[:60]}"
            size = 16 if marker == "*" else 8
            axes.plot(*chart.tracks[index], marker, color="crimson", markersize=size, label=label)

        largest = max(match.distance for match in matches)
        axes.set_title(f"{len(matches)} tracks; the largest step is {largest:.2f}")
        axes.set(
            xticks=[], yticks=[], xlabel="First principal axis", ylabel="Second principal axis"
        )
        drawing.legend(loc="outside lower center", ncols=3, frameon=False)
