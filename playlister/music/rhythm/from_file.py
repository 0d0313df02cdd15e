"""From a file to its onsets, and to its beats."""

from playlister.arguments import PathLike, as_path, one_of
from playlister.audio.decode import stream
from playlister.music.rhythm import beats, onsets
from playlister.music.rhythm.novelty import RATE


def analyse_onsets(path: PathLike, *, method: str = "flux") -> onsets.Onsets:
    """The times at which an audio file's notes and drum strokes begin.

    Args:
        method: The kind of novelty: "flux", "energy", "phase" or "complex".
    """
    one_of("method", method, onsets.METHODS)
    return onsets.find_onsets(stream(as_path(path), RATE), method=method)


def analyse_beats(path: PathLike, *, method: str = "dp") -> beats.Beats:
    """The times of an audio file's beats, and its tempo.

    Args:
        method: "dp" chains the best beats, and "plp" sums local pulses.
    """
    one_of("method", method, beats.METHODS)
    return beats.find_beats(stream(as_path(path), RATE), method=method)
