"""The plot of `features`: one file seen five ways, on one time axis."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from playlister.arrays import Floats
from playlister.audio.recording import Recording
from playlister.dsp.cqt import cqt_batches
from playlister.dsp.filterbanks import midi_to_hz
from playlister.dsp.framing import frame_batches
from playlister.dsp.pooling import PooledRows
from playlister.dsp.spectrum import magnitudes
from playlister.dsp.windows import make_window
from playlister.features.frame import FRAME_FEATURES
from playlister.features.pitch import PITCHES, fold_to_chroma
from playlister.features.settings import AnalysisSettings
from playlister.music.spelling import Signature
from playlister.plots.figure import figure
from playlister.text.display import printable

_DECIBELS = 80
_FAINTEST = 1e-5  # -100 dBFS
_WAVEFORM_HOP = 64
_MOST_BINS = 512
_CQT_RATE, _CQT_HOP = 11025, 512
_UNITS = {"spectral_centroid": " (Hz)", "spectral_spread": " (Hz)", "spectral_smoothness": " (dB)"}

_Extent = tuple[float, float, float, float]  # left, right, bottom, top


def plot_features(
    path: Path,
    recording: Recording,
    settings: AnalysisSettings,
    features: PooledRows,
    signature: Signature,
) -> None:
    """`features` holds the recording's frame features. The rest is computed here."""
    heights = [2, 4, 4, 3, *[1] * len(FRAME_FEATURES)]
    with figure(path, size=(12, 16)) as drawing:
        panels = drawing.subplots(len(heights), sharex=True, height_ratios=heights)
        drawing.suptitle(printable(recording.name))
        seconds = _waveform(panels[0], recording, settings.sample_rate)
        _stft(panels[1], recording, settings)
        _constant_q_and_chroma(panels[2], panels[3], recording, signature)
        _frame_features(list(panels[4:]), features, settings, recording.start)
        panels[-1].set(xlabel="Time (s)", xlim=(recording.start, recording.start + seconds))


def _waveform(axes: Axes, recording: Recording, rate: int) -> float:
    """Returns the length in seconds."""
    extremes = PooledRows(peak=True)
    for frames in frame_batches(recording.blocks(rate), _WAVEFORM_HOP, _WAVEFORM_HOP, batch=1024):
        extremes.add(np.column_stack([frames.max(axis=1), -frames.min(axis=1)]))
    high, low = extremes.rows().T
    edges = np.arange(len(high) + 1) * extremes.stride * _WAVEFORM_HOP / rate
    axes.stairs(high, recording.start + edges, baseline=-low, fill=True)
    axes.set(title="Waveform", ylabel="Amplitude")
    return extremes.count * _WAVEFORM_HOP / rate


def _stft(axes: Axes, recording: Recording, settings: AnalysisSettings) -> None:
    size, rate = settings.frame_size, settings.sample_rate
    window, spectra = make_window(settings.window, size), PooledRows(peak=True)
    bins = np.arange(0, size // 2, max(1, size // 2 // _MOST_BINS))
    for frames in frame_batches(recording.blocks(rate), size, settings.hop_size, centred=True):
        spectra.add(np.maximum.reduceat(magnitudes(frames, window), bins, axis=1))
    levels = spectra.rows() * 2 / np.abs(window).sum()
    seconds = len(levels) * spectra.stride / settings.frame_rate
    _spectrogram(axes, levels, (recording.start, recording.start + seconds, 0, rate / 2))
    axes.set(title="STFT spectrogram", ylabel="Frequency (Hz)")


def _constant_q_and_chroma(
    axes: Axes, chroma_axes: Axes, recording: Recording, signature: Signature
) -> None:
    spectra = PooledRows()
    for batch in cqt_batches(recording.blocks(_CQT_RATE), _CQT_RATE, _CQT_HOP, midi_to_hz(PITCHES)):
        spectra.add(batch)
    rows = spectra.rows()
    span = recording.start, recording.start + len(rows) * spectra.stride * _CQT_HOP / _CQT_RATE
    half_bin = (PITCHES[1] - PITCHES[0]) / 2
    _spectrogram(axes, rows, (*span, PITCHES[0] - half_bin, PITCHES[-1] + half_bin))
    octaves = range(round(PITCHES[0]), round(PITCHES[-1]), 12)
    axes.set_yticks(octaves, map(Signature.of(None).note, octaves))
    axes.set(title="Constant-Q spectrogram", ylabel="Pitch")

    chroma = fold_to_chroma(rows**2)
    chroma /= chroma.max(axis=1, keepdims=True).clip(min=_FAINTEST**2 + 1e-6 * chroma.max())
    _image(chroma_axes, chroma, (*span, -0.5, 11.5), limits=(0, 1), unit="Relative power")
    chroma_axes.set_yticks(range(12), map(signature.pitch_class, range(12)), fontsize="small")
    chroma_axes.set(title="Chromagram")


def _frame_features(
    panels: list[Axes], features: PooledRows, settings: AnalysisSettings, start: float
) -> None:
    rows = features.rows()
    frames = (np.arange(len(rows)) + 0.5) * features.stride - 0.5
    times = start + (frames * settings.hop_size + settings.frame_size / 2) / settings.sample_rate
    for axes, name, values in zip(panels, FRAME_FEATURES, rows.T, strict=True):
        axes.plot(times, values, linewidth=0.7)
        axes.set_title(name + _UNITS.get(name, ""), loc="left", fontsize="small", pad=2)
        axes.tick_params(axis="y", labelsize="x-small")
        axes.yaxis.set_major_formatter("{x:g}")


def _spectrogram(axes: Axes, amplitudes: Floats, extent: _Extent) -> None:
    levels = 20 * np.log10(amplitudes.clip(min=_FAINTEST))
    lowest = max(float(levels.max()) - _DECIBELS, 20 * np.log10(_FAINTEST))
    _image(axes, levels, extent, limits=(lowest, lowest + _DECIBELS), unit="dBFS")


def _image(
    axes: Axes, rows: Floats, extent: _Extent, *, limits: tuple[float, float], unit: str
) -> None:
    image = axes.imshow(rows.T, "magma", aspect="auto", origin="lower", extent=extent, clim=limits)
    axes.figure.colorbar(image, ax=axes, label=unit, pad=0.01)
