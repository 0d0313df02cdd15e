"""The plot of `features`: one file seen five ways, on one time axis."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from playlister.arrays import Floats
from playlister.audio.decode import Decoder
from playlister.dsp.cqt import cqt_batches
from playlister.dsp.filterbanks import midi_to_hz
from playlister.dsp.framing import frame_batches
from playlister.dsp.pooling import PooledRows
from playlister.dsp.spectrum import magnitudes
from playlister.dsp.windows import make_window
from playlister.features.analysis import PITCH_CLASSES
from playlister.features.frame import FRAME_FEATURES
from playlister.features.pitch import PITCHES, fold_to_chroma
from playlister.features.settings import AnalysisSettings
from playlister.music.notes.note import pitch_name
from playlister.plots.figure import figure
from playlister.text import printable

_DECIBELS = 80
_FAINTEST = 1e-5  # -100 dBFS
_WAVEFORM_HOP = 64
_MOST_BINS = 512
_CQT_RATE, _CQT_HOP = 11025, 512
_UNITS = {"spectral_centroid": " (Hz)", "spectral_spread": " (Hz)", "spectral_smoothness": " (dB)"}


def plot_features(path: Path, file: Path, settings: AnalysisSettings, features: PooledRows) -> None:
    """`features` holds the file's frame features. The rest is computed here."""
    heights = [2, 4, 4, 3, *[1] * len(FRAME_FEATURES)]
    with figure(path, size=(12, 16)) as drawing:
        panels = drawing.subplots(len(heights), sharex=True, height_ratios=heights)
        drawing.suptitle(printable(file.name))
        seconds = _waveform(panels[0], file, settings.sample_rate)
        _stft(panels[1], file, settings)
        _constant_q_and_chroma(panels[2], panels[3], file)
        _frame_features(list(panels[4:]), features, settings)
        panels[-1].set(xlabel="Time (s)", xlim=(0, seconds))


def _blocks(file: Path, rate: int) -> Iterator[Floats]:
    """Unlike `stream`, this does not warn of damage, as the command has done so already."""
    return Decoder(file, rate).blocks()


def _waveform(axes: Axes, file: Path, rate: int) -> float:
    """Returns the length in seconds."""
    extremes = PooledRows(peak=True)
    for frames in frame_batches(_blocks(file, rate), _WAVEFORM_HOP, _WAVEFORM_HOP, batch=1024):
        extremes.add(np.column_stack([frames.max(axis=1), -frames.min(axis=1)]))
    high, low = extremes.rows().T
    edges = np.arange(len(high) + 1) * extremes.stride * _WAVEFORM_HOP / rate
    axes.stairs(high, edges, baseline=-low, fill=True)
    axes.set(title="Waveform", ylabel="Amplitude")
    return extremes.count * _WAVEFORM_HOP / rate


def _stft(axes: Axes, file: Path, settings: AnalysisSettings) -> None:
    size, rate = settings.frame_size, settings.sample_rate
    window, spectra = make_window(settings.window, size), PooledRows(peak=True)
    bins = np.arange(0, size // 2, max(1, size // 2 // _MOST_BINS))
    for frames in frame_batches(_blocks(file, rate), size, settings.hop_size, centred=True):
        spectra.add(np.maximum.reduceat(magnitudes(frames, window), bins, axis=1))
    levels = spectra.rows() * 2 / np.abs(window).sum()
    _spectrogram(axes, levels, spectra.stride / settings.frame_rate, (0, rate / 2))
    axes.set(title="STFT spectrogram", ylabel="Frequency (Hz)")


def _constant_q_and_chroma(axes: Axes, chroma_axes: Axes, file: Path) -> None:
    spectra = PooledRows()
    for batch in cqt_batches(_blocks(file, _CQT_RATE), _CQT_RATE, _CQT_HOP, midi_to_hz(PITCHES)):
        spectra.add(batch)
    step = spectra.stride * _CQT_HOP / _CQT_RATE
    half_bin = (PITCHES[1] - PITCHES[0]) / 2
    _spectrogram(axes, spectra.rows(), step, (PITCHES[0] - half_bin, PITCHES[-1] + half_bin))
    octaves = range(round(PITCHES[0]), round(PITCHES[-1]), 12)
    axes.set_yticks(octaves, map(pitch_name, octaves))
    axes.set(title="Constant-Q spectrogram", ylabel="Pitch")

    chroma = fold_to_chroma(spectra.rows() ** 2)
    chroma /= chroma.max(axis=1, keepdims=True).clip(min=_FAINTEST**2 + 1e-6 * chroma.max())
    _image(chroma_axes, chroma, step, (-0.5, 11.5), limits=(0, 1), unit="Relative power")
    chroma_axes.set_yticks(range(12), PITCH_CLASSES, fontsize="small")
    chroma_axes.set(title="Chromagram")


def _frame_features(panels: list[Axes], features: PooledRows, settings: AnalysisSettings) -> None:
    rows = features.rows()
    frames = (np.arange(len(rows)) + 0.5) * features.stride - 0.5
    times = (frames * settings.hop_size + settings.frame_size / 2) / settings.sample_rate
    for axes, name, values in zip(panels, FRAME_FEATURES, rows.T, strict=True):
        axes.plot(times, values, linewidth=0.7)
        axes.set_title(name + _UNITS.get(name, ""), loc="left", fontsize="small", pad=2)
        axes.tick_params(axis="y", labelsize="x-small")
        axes.yaxis.set_major_formatter("{x:g}")


def _spectrogram(axes: Axes, amplitudes: Floats, step: float, span: tuple[float, float]) -> None:
    levels = 20 * np.log10(amplitudes.clip(min=_FAINTEST))
    lowest = max(float(levels.max()) - _DECIBELS, 20 * np.log10(_FAINTEST))
    _image(axes, levels, step, span, limits=(lowest, lowest + _DECIBELS), unit="dBFS")


def _image(
    axes: Axes,
    rows: Floats,
    step: float,
    span: tuple[float, float],
    *,
    limits: tuple[float, float],
    unit: str,
) -> None:
    """Draw `rows`, `step` seconds apart, over the vertical `span`."""
    extent = (0, step * len(rows), *span)
    image = axes.imshow(rows.T, "magma", aspect="auto", origin="lower", extent=extent, clim=limits)
    axes.figure.colorbar(image, ax=axes, label=unit, pad=0.01)
