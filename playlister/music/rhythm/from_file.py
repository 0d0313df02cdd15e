"""From a file to its onsets, and to its beats."""

from dataclasses import replace

from playlister.arguments import one_of
from playlister.audio.recording import Recording, Source
from playlister.music.rhythm import beats, onsets
from playlister.music.rhythm.novelty import RATE


def analyse_onsets(
    path: Source, *, method: str = "flux", start: float = 0, end: float | None = None
) -> onsets.Onsets:
    """The times at which the notes and drum strokes of an audio file or a Track begin.

    Args:
        method: The kind of novelty: "flux", "energy", "phase" or "complex".
        start, end: Listen only between these times.
    """
    one_of("method", method, onsets.METHODS)
    recording = Recording.of(path, start, end)
    found = onsets.find_onsets(recording.blocks(RATE), method=method)
    return replace(found, times=found.times + recording.start, start=recording.start)


def analyse_beats(
    path: Source, *, method: str = "dp", start: float = 0, end: float | None = None
) -> beats.Beats:
    """The times of the beats of an audio file or a Track, and its tempo.

    Args:
        method: "dp" chains the best beats, and "plp" sums local pulses.
        start, end: Listen only between these times.
    """
    one_of("method", method, beats.METHODS)
    recording = Recording.of(path, start, end)
    found = beats.find_beats(recording.blocks(RATE), method=method)
    tempo = replace(found.tempo, times=found.tempo.times + recording.start)
    return replace(found, times=found.times + recording.start, tempo=tempo, start=recording.start)
