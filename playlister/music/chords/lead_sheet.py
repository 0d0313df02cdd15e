"""A chart as text to play from."""

from collections.abc import Iterator
from itertools import pairwise

from playlister.music.chords.bars import Bar
from playlister.music.chords.chart import Chart
from playlister.music.key.key import Key
from playlister.music.spelling import Signature, spell_key

_BARS_TO_A_LINE = 4


def lead_sheet(chart: Chart, *, title: str, capo: int = 0) -> str:
    """With a `capo` on that fret, the chords are the shapes that give the chart's sound."""
    played = chart.transposed(-capo)
    lines = [title, f"{_key(chart.key)}, {_pace(chart)}"]
    if capo:
        lines.append(
            f"Capo {capo}" + (f", shapes of {spell_key(played.key)}" if played.key else "")
        )
    signature = Signature.of(played.key)
    cells = {
        bar: _cell(bar, signature, chart.beats_per_bar)
        for part in played.parts
        for bar in part.bars
    }
    # One busy bar may stick out, rather than stretch all the others.
    lengths = sorted(map(len, cells.values())) or [0]
    width = lengths[len(lengths) * 19 // 20]
    for part in played.parts:
        minutes, seconds = divmod(int(part.bars[0].start), 60)
        lines += ["", f"[{part.label}] {minutes}:{seconds:02}"]
        lines += _lines([cells[bar].ljust(width) for bar in part.bars], barred=bool(chart.bpm))
    return "\n".join(lines)


def _key(key: Key | None) -> str:
    if key is None:
        return "No key"
    return f"Key: {spell_key(key)}" + " (doubtful)" * key.is_doubtful


def _pace(chart: Chart) -> str:
    return f"{chart.bpm:.0f} BPM, {chart.beats_per_bar}/4" if chart.bpm else "in free time"


def _cell(bar: Bar, signature: Signature, beats_per_bar: int | None) -> str:
    """One chord fills a bar and two halve it. Otherwise a stroke marks each held beat."""
    chords, size = [signature.chord(label) for label in bar.chords], len(bar.chords)
    if beats_per_bar in (size, None) and len(set(chords)) == 1:
        return chords[0]
    if size == 4 and chords[0] == chords[1] and chords[2] == chords[3]:
        return f"{chords[0]} {chords[2]}"
    beats = [chords[0], *(now if now != before else "/" for before, now in pairwise(chords))]
    return f"({size}/4) " * (size != beats_per_bar) + " ".join(beats)


def _lines(cells: list[str], *, barred: bool) -> Iterator[str]:
    for first in range(0, len(cells), _BARS_TO_A_LINE):
        line = cells[first : first + _BARS_TO_A_LINE]
        yield f"| {' | '.join(line)} |" if barred else "  ".join(line).rstrip()
