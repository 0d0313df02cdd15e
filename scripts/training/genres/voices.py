"""Turn recorded talk into unaccompanied singing, of which the training music has almost none.

A vocoder puts the talk's vowels on a melody. It also speaks, so that its own sound is no clue.
"""

import numpy as np
import scipy.fft
import scipy.signal
from numpy.random import Generator

from playlister.arrays import Floats
from playlister.features.style.bands import RATE

_SIZE, _HOP = 1024, 256
_FRAME_RATE = RATE / _HOP
_ENVELOPE_COEFFICIENTS = 36  # of the cepstrum; more would keep the speaker's own pitch
_SCALE = np.array([-5, -3, -1, 0, 2, 4, 5, 7, 9, 11, 12])
_FRAMING = {"nperseg": _SIZE, "noverlap": _SIZE - _HOP}


def sung(talk: Floats, rng: Generator) -> Floats:
    """One to three voices that hold the vowels. As long as `talk`."""
    envelopes, voiced = _analysed(talk)
    level = np.linalg.norm(envelopes, axis=1)
    stays = 1 + rng.uniform(1, 6) * voiced * (level / np.percentile(level, 80)).clip(max=1)
    source = np.interp(np.arange(len(stays)), np.cumsum(stays), np.arange(len(stays))).astype(int)
    evened = envelopes / (level[:, np.newaxis] + 0.05 * level.max()) ** rng.uniform(0.3, 0.8)
    tonic, pace = rng.uniform(48, 70), rng.uniform(0.2, 0.8)
    tunes = [
        tonic - 12 * (voice == 1) + _melody(len(source), pace, rng)
        for voice in range(rng.choice([1, 1, 1, 2, 3]))
    ]
    return _voiced(evened[source], voiced[source], tunes, len(talk), rng)


def spoken(talk: Floats, rng: Generator) -> Floats:
    """The same words at the same pace, on a pitch that never settles."""
    envelopes, voiced = _analysed(talk)
    pitch = rng.uniform(43, 58) + rng.uniform(2, 4) * _wandering(len(voiced), 6, rng)
    return _voiced(envelopes, voiced, [pitch], len(talk), rng)


def _analysed(talk: Floats) -> tuple[Floats, Floats]:
    """Each frame's spectral envelope, and from 0 to 1 how much of a vowel it is."""
    magnitudes = np.abs(scipy.signal.stft(talk, **_FRAMING)[2]).T + 1e-7
    peaks = np.maximum.reduce([np.roll(magnitudes, shift, axis=1) for shift in range(-3, 4)])
    cepstra = scipy.fft.dct(np.log(peaks))[:, :_ENVELOPE_COEFFICIENTS]
    power = magnitudes**2
    low_share = power[:, : _SIZE * 2500 // RATE].sum(axis=1) / power.sum(axis=1)
    return np.exp(scipy.fft.idct(cepstra, n=magnitudes.shape[1])), low_share**2


def _melody(frames: int, pace: float, rng: Generator) -> Floats:
    """Semitones from the tonic, in notes of about `pace` seconds, with glides and vibrato."""
    steps = np.cumsum(rng.integers(-2, 3, frames)) % (2 * len(_SCALE) - 2)
    notes = _SCALE[np.abs(steps - len(_SCALE) + 1)]
    lengths = np.ceil(pace * _FRAME_RATE * rng.choice([0.5, 1, 1, 2, 3], frames)).astype(int)
    glide = np.hanning(rng.integers(5, 14))
    tune = np.convolve(np.repeat(notes, lengths)[:frames], glide / glide.sum(), "same")
    vibrato = np.sin(2 * np.pi * rng.uniform(4.5, 6.5) * np.arange(frames) / _FRAME_RATE)
    depth = rng.uniform(0, 0.6) * np.abs(_wandering(frames, 1, rng))
    return tune + depth * vibrato + rng.uniform(0.05, 0.3) * _wandering(frames, 8, rng)


def _wandering(frames: int, turns_a_second: float, rng: Generator) -> Floats:
    places = np.arange(frames) * turns_a_second / _FRAME_RATE
    return np.interp(places, np.arange(frames), rng.normal(size=frames))


def _voiced(
    envelopes: Floats, voiced: Floats, tunes: list[Floats], length: int, rng: Generator
) -> Floats:
    """Buzz on each tune's MIDI pitches, with breath, shaped by the envelopes."""
    places = np.arange(length) / _HOP
    buzz = np.zeros(length)
    for tune in tunes:
        hz = 440 * 2 ** ((np.interp(places, np.arange(len(tune)), tune) - 69) / 12)
        half_phase = np.pi * np.cumsum(hz) / RATE + 1e-3
        terms = 2 * np.floor(RATE / 2 / hz.max()) + 1
        buzz += np.sin(terms * half_phase) / np.sin(half_phase) - 1  # harmonics of equal strength
    share = np.interp(places, np.arange(len(voiced)), voiced)
    breath = rng.normal(size=length) * (1 - share + rng.uniform(0.02, 0.2))
    spectra = scipy.signal.stft((share * buzz / buzz.std() + breath).astype("f"), **_FRAMING)[2]
    return scipy.signal.istft(spectra * envelopes.T, **_FRAMING)[1][:length]
