"""Cut and vary patches of music, and have the teacher label each one as it then sounds."""

from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import scipy.fft
from numpy.random import Generator
from torch.nn.functional import adaptive_avg_pool1d

from playlister.arrays import Floats
from playlister.audio.decode import load
from playlister.dsp.framing import frame_batches
from playlister.features.style import bands
from playlister.features.style.network import FRAMES_PER_STEP, PATCH_FRAMES
from scripts.training.style import teacher

# 3.2 s, a whole number of samples at both rates, with a margin for the ends to wrap round in.
_SPAN = 160 * 441
_HZ = np.fft.rfftfreq(_SPAN, 1 / bands.RATE)
_EQUALISER_HZ = np.geomspace(40, 10000, 9)
_SHORTEST_SECONDS = 20
_STEPS = PATCH_FRAMES // FRAMES_PER_STEP
BATCH = 16
# The student hears `levels`; the others are the teacher's Lesson, at the student's steps.
SHAPES = {
    "levels": (PATCH_FRAMES, bands.BANDS),
    "units": (200,),
    "front": (_STEPS, 62),
    "deep": (_STEPS, 64),
}


def make(music: list[tuple[Path, float]], master: teacher.Teacher, folder: Path) -> None:
    """Label examples from (file, patches a minute), and keep them in a folder."""
    rng = np.random.default_rng(0)
    music = [music[number] for number in rng.permutation(len(music))]
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        outputs = {name: stack.enter_context(open(folder / f"{name}.f16", "wb")) for name in SHAPES}
        for batch in _batches(music, master, rng):
            for name, values in batch.items():
                outputs[name].write(values.astype(np.float16).tobytes())
    (folder / "complete").touch()


def read(folder: Path) -> dict[str, Floats] | None:
    """The examples that `make` kept, with the shapes (n, *SHAPES[name]), if it finished."""
    if not (folder / "complete").exists():
        return None
    return {
        name: np.memmap(folder / f"{name}.f16", np.float16, "r").reshape(-1, *shape)
        for name, shape in SHAPES.items()
    }


def _batches(
    files: list[tuple[Path, float]], master: teacher.Teacher, rng: Generator
) -> Iterator[dict[str, Floats]]:
    """Yield BATCH examples at a time, all from one file."""
    style_bands = bands.StyleBands(bands.RATE)
    earlier: deque[Floats] = deque(maxlen=200)
    for path, per_minute in files:
        samples = load(path, bands.RATE)
        if len(samples) < _SHORTEST_SECONDS * bands.RATE or not samples.any():
            continue
        samples *= bands.LOUDNESS / _rms(samples)
        minutes = min(len(samples) / bands.RATE / 60, 2)  # so that no one piece counts for much
        for _ in range(max(1, round(per_minute * minutes / BATCH))):
            spectra = np.array([_varied(samples, earlier, rng) for _ in range(BATCH)])
            lesson = master(_middle(spectra, teacher.RATE, teacher.PATCH_SAMPLES))
            patches = _middle(spectra, bands.RATE, (PATCH_FRAMES + 1) * style_bands.hop)
            heard = [
                style_bands(*frame_batches([patch], style_bands.size, style_bands.hop))
                for patch in patches
            ]
            yield {
                "levels": bands.levels(np.array(heard)),
                "units": lesson.units.numpy(),
                "front": adaptive_avg_pool1d(lesson.front, _STEPS).mT.numpy(),
                "deep": adaptive_avg_pool1d(lesson.deep, _STEPS).mT.numpy(),
            }
        earlier.append(_excerpt(samples, 1, rng))


def _varied(samples: Floats, earlier: deque[Floats], rng: Generator) -> Floats:
    """The spectrum of a patch at another speed, mixed, equalised and low-passed, each by chance."""
    spectrum = _excerpt(samples, 1.25 ** rng.uniform(-1, 1) if rng.random() < 0.75 else 1, rng)
    loudness = np.linalg.norm(spectrum) * 10 ** (rng.normal(0, 2) / 20)
    if earlier and rng.random() < 0.25:
        other = earlier[rng.integers(len(earlier))]
        spectrum += other * (rng.uniform(0.2, 1) * loudness / (np.linalg.norm(other) + 1e-9))
    if rng.random() < 0.6:
        decibels = np.interp(_HZ, _EQUALISER_HZ, rng.normal(0, 4, len(_EQUALISER_HZ)))
        spectrum *= 10 ** (decibels.astype(np.float32) / 20)
    if rng.random() < 0.1:
        spectrum[np.searchsorted(_HZ, rng.uniform(3500, 8000)) :] = 0
    return spectrum * (loudness / (np.linalg.norm(spectrum) + 1e-9))


def _excerpt(samples: Floats, speed: float, rng: Generator) -> Floats:
    """The spectrum of _SPAN samples from anywhere. Cutting or padding it is what resamples."""
    length = scipy.fft.next_fast_len(round(_SPAN * speed), real=True)
    start = rng.integers(len(samples) - length)
    spectrum = scipy.fft.rfft(samples[start : start + length], norm="forward")[: len(_HZ)]
    return np.pad(spectrum, (0, len(_HZ) - len(spectrum)))


def _middle(spectra: Floats, rate: int, length: int) -> Floats:
    span = _SPAN * rate // bands.RATE
    patches = scipy.fft.irfft(spectra, span, norm="forward")
    return np.ascontiguousarray(patches[:, (span - length) // 2 :][:, :length], np.float32)


def _rms(samples: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(samples))))
