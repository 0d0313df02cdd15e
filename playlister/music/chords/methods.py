"""The three recognisers. Each labels every frame of a spectrogram with an index into LABELS."""

from collections.abc import Callable

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.dsp.chroma import estimate_tuning, fold_octaves, split_semitones
from playlister.dsp.filterbanks import midi_to_hz
from playlister.dsp.sliding import sliding_mean
from playlister.music.chords.labels import NO_CHORD, TRIAD_NOTES
from playlister.music.chords.model import ChordModel
from playlister.music.chords.model_file import shipped_model
from playlister.music.chords.spectrogram import FRAME_RATE, PITCHES, SILENT

_LOW_PASS_HZ, _LOW_PASS_ORDER = 1250, 5
_SMOOTHING = round(0.3 * FRAME_RATE)  # frames either side
_QUIET = 0.003  # 50 dB below the loudest frame
_PITCHED = 0.08  # white and brown noise reach 0.07


def hmm(spectra: Floats, model: ChordModel | None = None) -> Ints:
    """The likeliest sequence of chords under `model`, by default the shipped one."""
    model = model or shipped_model()
    return model.decode(model.observe(spectra))


def template(spectra: Floats) -> Ints:
    """The binary triad nearest to the chroma of the low-passed sound."""
    butterworth = (1 + (midi_to_hz(PITCHES) / _LOW_PASS_HZ) ** (2 * _LOW_PASS_ORDER)) ** -0.5
    semitones, _ = split_semitones(spectra * butterworth.astype(np.float32))
    return _best_triads(fold_octaves(semitones), spectra)


def peaks(spectra: Floats) -> Ints:
    """The triad with the most in its spectral peaks, each weighted by how well in tune it is."""
    padded = np.pad(spectra, ((0, 0), (1, 1)))
    maxima = spectra * ((spectra > padded[:, :-2]) & (spectra >= padded[:, 2:]))
    above_notes = PITCHES[:, np.newaxis] - estimate_tuning(spectra) - np.arange(12)
    octaves_off = np.abs((above_notes + 6) % 12 - 6) / 12
    return _best_triads(maxima @ np.exp(-50 * octaves_off, dtype=np.float32), spectra)


METHODS: dict[str, Callable[[Floats], Ints]] = {"hmm": hmm, "template": template, "peaks": peaks}


def _best_triads(chroma: Floats, spectra: Floats) -> Ints:
    """All triads have three notes, so the one that holds most is also the nearest."""
    triads = (sliding_mean(chroma, _SMOOTHING) @ TRIAD_NOTES.T).argmax(axis=1)
    return np.where(_pitched(spectra), triads, NO_CHORD)


def _pitched(spectra: Floats) -> Bools:
    """Frames that are neither silent nor, like noise, as strong between semitones as on them."""
    on, between = (sliding_mean(part, round(FRAME_RATE)) for part in split_semitones(spectra))
    contrast = np.abs(on - between).sum(axis=1) > _PITCHED * (on + between).sum(axis=1)
    level = spectra.max(axis=1)
    result: Bools = contrast & (level > max(SILENT, _QUIET * float(level.max())))
    return result
