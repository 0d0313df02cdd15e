"""Fit the models that restore a cut-off track, on music that has its high frequencies.

It needs no labels: each track is described with its high bands and without them. It hears the
first minute of each file, and takes a few minutes on one core.

Usage: python -m scripts.training.cutoffs FOLDER
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.audio.decode import stream
from playlister.features.cutoff import filling
from playlister.features.cutoff.detection import cutoff, has_holes
from playlister.features.cutoff.restoring import LIMITS, MODELS_FILE, Correction, Restorer
from playlister.features.descriptor import describe
from playlister.features.extractor import Extractor, Frames
from playlister.features.passage import Passage, thirds
from playlister.features.settings import AnalysisSettings
from playlister.features.style.network import embed
from playlister.features.style.patches import pooled_patches
from playlister.music.chords.track_harmony import track_harmony
from scripts.training.audio_files import audio_in

_SECONDS = 60
_PATCHES = 3
_RANK = 48
_RIDGE = 0.5  # beside standardised values, whose variance is 1


def hear(folder: Path) -> Iterator[tuple[Frames, Ints]]:
    settings = AnalysisSettings()
    for path in audio_in(folder, 20):
        extractor = Extractor(settings)
        for block in stream(path, settings.sample_rate):
            extractor.push(block)
            if extractor.samples > _SECONDS * settings.sample_rate:
                break
        frames = extractor.finish()
        yield frames, track_harmony(frames.pitch, frames.pitch_rate).chords


def fit_filler(passages: Sequence[Passage], limit: float) -> filling.Filler:
    spoilt = ~filling.intact(limit)
    means, within = [], 0
    for passage in passages:
        values = np.hstack([filling.clues(passage, limit), filling.table(passage)[:, spoilt]])
        means.append(values.mean(axis=0, dtype=np.float64))
        within += np.cov(values.T) / len(passages)
    clues = len(within) - spoilt.sum()

    def regression(covariance: Floats) -> Floats:
        given = covariance[:clues, :clues]
        return np.linalg.solve(given + 1e-3 * np.diag(np.diag(given)), covariance[:clues, clues:])

    mean, between = np.mean(means, axis=0), regression(np.cov(np.transpose(means)))
    error = np.vstack([-regression(within), np.eye(spoilt.sum())])
    return filling.Filler(
        limit,
        between=np.vstack([between, mean[clues:] - mean[:clues] @ between]),
        within=regression(within),
        scatter=np.linalg.cholesky(error.T @ within @ error).T,
    )


def fit_correction(cut: Floats, whole: Floats, ridge: float) -> Correction:
    """From each row of `cut` to the same row of `whole`."""
    centre, target = cut.mean(axis=0), whole.mean(axis=0)
    scale, target_scale = cut.std(axis=0) + 2e-3, whole.std(axis=0) + 2e-3
    given, wanted = (cut - centre) / scale, (whole - target) / target_scale
    gain = ((given * wanted).mean(axis=0) / (given.var(axis=0) + 1e-9)).clip(min=0)
    products = given.T @ given + ridge * len(given) * np.eye(given.shape[1])
    matrix = np.linalg.solve(products, given.T @ (wanted - gain * given))
    axes = np.linalg.svd(given @ matrix, full_matrices=False)[2][:_RANK]
    down = matrix @ axes.T / scale[:, np.newaxis]
    return Correction(centre, target, gain * target_scale / scale, down, axes * target_scale)


def as_varied(correction: Correction, cut: Floats, whole: Floats) -> Correction:
    """A best guess leans to the mean, where all guesses would meet. This spreads them out again."""
    spread = (whole.std(axis=0) + 2e-3) / (correction(cut).std(axis=0) + 2e-3)
    return correction._replace(gain=correction.gain * spread, up=correction.up * spread)


def fit(heard: Sequence[tuple[Frames, Ints]]) -> Iterator[Restorer]:
    def styles(limit: float) -> Floats:
        return np.array([embed(pooled_patches(f, _PATCHES, limit)).mean(axis=0) for f, _ in heard])

    tracks = [thirds(*track) for track in heard]
    descriptors, whole_styles = np.array([describe(track)[0] for track in tracks]), styles(np.inf)
    for limit in LIMITS:
        filler = fit_filler([track[len(track) // 2] for track in tracks], limit)
        filled = np.array([describe([*map(filler, track)])[0] for track in tracks])
        yield Restorer(
            filler,
            as_varied(fit_correction(filled, descriptors, _RIDGE), filled, descriptors),
            fit_correction(styles(limit), whole_styles, _RIDGE / 50),
        )


def save(restorers: Iterator[Restorer]) -> None:
    arrays = {
        f"{restorer.filler.limit}.{part}.{name}": values.astype(
            np.float16 if name in ("down", "up") else np.float32
        )
        for restorer in restorers
        for part, model in restorer._asdict().items()
        for name, values in model._asdict().items()
        if name != "limit"
    }
    np.savez_compressed(MODELS_FILE, **arrays)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    heard = [
        (frames, chords)
        for frames, chords in hear(parser.parse_args().folder)
        if cutoff(frames) == np.inf and not has_holes(frames)
    ]
    print(f"{len(heard)} tracks have their high frequencies", flush=True)
    save(fit(heard))


if __name__ == "__main__":
    main()
