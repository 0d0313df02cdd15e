"""Fit the weights with which the groove tells the beat from half and double time.

No labels are used. The salient tempo nearest to what listeners tap is the beat about three times in
four. A model that is taught those guesses, but is never told how fast the music is, can only learn
what a beat sounds like, and then it mends many of them. It is taught again from the mended ones.

Usage: python -m scripts.training.groove_model FOLDER (about a thousand clips of popular music)
"""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from playlister.arrays import Floats
from playlister.audio.decode import stream
from playlister.dsp.hmm import softmax
from playlister.features.extractor import Extractor
from playlister.features.settings import AnalysisSettings
from playlister.music.chords.corpus import find_audio
from playlister.music.rhythm import groove
from playlister.music.rhythm.periodicity import TEMPI
from playlister.music.rhythm.tempo import log_prior
from playlister.music.rhythm.track_tempo import track_pulse

SETTINGS = AnalysisSettings()
CANDIDATES = 8
ROUNDS = 2
USUAL_TEMPO = 100  # the centre of the prior that mends the guesses
PENALTY = 0.5  # on the sum of the squared weights


def mel_spectrograms(folder: Path) -> Iterator[Floats]:
    for path in find_audio([folder]):
        extractor = Extractor(SETTINGS)
        for block in stream(path, SETTINGS.sample_rate):
            extractor.push(block)
        yield extractor.finish().mel_power


def candidates(mel_power: Floats) -> tuple[Floats, Floats, Floats, Floats] | None:
    """The tempo, log salience, log prior and pattern of a clip's likeliest peaks of salience."""
    if not (pulse := track_pulse(mel_power, SETTINGS.frame_rate)):
        return None
    salience, prior = pulse.salience, log_prior(pulse.activity, USUAL_TEMPO)
    peaks = (salience >= np.roll(salience, 1)) & (salience > np.roll(salience, -1))
    logs = np.log(salience * peaks + 1e-4)
    best = np.argsort(-(logs + prior), kind="stable")[:CANDIDATES]
    patterns = groove.patterns(pulse.pairs, pulse.windows.periods[best], pulse.windows.taper)
    return TEMPI[best], logs[best], prior[best], patterns.reshape(CANDIDATES, -1)


def fit(patterns: Floats, beliefs: Floats) -> Floats:
    """A conditional logit, from shapes (clips, candidates, features) and (clips, candidates)."""

    def loss(weights: Floats) -> tuple[float, Floats]:
        chances = softmax(patterns @ weights)
        value = PENALTY * weights @ weights - np.sum(beliefs * np.log(chances + 1e-12))
        return value, 2 * PENALTY * weights + np.tensordot(chances - beliefs, patterns)

    return minimize(loss, np.zeros(patterns.shape[2]), jac=True, method="L-BFGS-B").x


def train(clips: Iterable[Floats]) -> Floats:
    """The weights, shape (pairs, BEATS_APART), from mel spectrograms."""
    found = filter(None, map(candidates, clips))
    tempi, salience, prior, patterns = map(np.array, zip(*found, strict=True))
    near_tapping = -0.5 * (np.log2(tempi / 110) / 0.8) ** 2 + 2 * np.log(np.minimum(tempi / 55, 1))
    beliefs = softmax(8 * (salience + near_tapping))
    for _ in range(ROUNDS):
        weights = fit(patterns, beliefs)
        beliefs = softmax(2 * (patterns @ weights + salience + 3 * prior))
    return weights.reshape(-1, len(groove.BEATS_APART))


def save(weights: Floats) -> None:
    names = list(groove.REGISTERS)
    lines = ["\t".join(["# beats apart", *(f"{beats:.3g}" for beats in groove.BEATS_APART)])]
    for first, second, row in zip(*groove.PAIRS, weights, strict=True):
        lines.append("\t".join([f"{names[first]}-{names[second]}", *(f"{w:.2f}" for w in row)]))
    groove.WEIGHTS_FILE.write_text("\n".join(lines) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    save(train(mel_spectrograms(parser.parse_args().folder)))


if __name__ == "__main__":
    main()
