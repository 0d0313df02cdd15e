"""One pass over a track's samples, in memory that does not grow with its length."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.filterbanks import Banded, bin_frequencies, mel_bank
from playlister.dsp.framing import Framer
from playlister.dsp.moments import RunningMoments
from playlister.dsp.spectrum import magnitudes
from playlister.dsp.thinning import EvenSample
from playlister.dsp.windows import make_window
from playlister.features.frame import FRAME_FEATURES, MAGNITUDE_FLOOR, FrameFeatures
from playlister.features.octaves import OctaveShape
from playlister.features.pitch import PitchSpectra
from playlister.features.settings import MEL_BANDS, AnalysisSettings
from playlister.features.style.bands import StyleBands

# Up to 13 minutes are kept whole. Of a longer track, evenly spaced six-second runs are kept.
_RUN_SECONDS = 6
_RUNS = 130
_AUDIBLE = 3e-4  # -70 dBFS
_LONG_SILENCE = 1.5  # seconds; few tracks start with more, so few are heard twice
# Large enough that calling numpy costs little beside the sums, at 2 MB an array.
_BATCH_VALUES = 1 << 19
# With a buffer larger than a frame, numpy copies overlapping frames before it works on them.
_BUFFER_VALUES = 1024


@dataclass(frozen=True)
class Frames:
    """What the extractor heard.

    Attributes:
        moments: Shape (10, 5), over every frame of the track.
        features: Shape (n, 10), ordered as FRAME_FEATURES, `frame_rate` rows a second.
        mel_power: Shape (n, MEL_BANDS).
        octave_shape: Shape (n, 14): the contrast, then the peakiness, of seven octaves.
        pitch: Shape (m, len(PITCHES)), `pitch_rate` rows a second.
        style_bands: Shape (k, BANDS), at the style network's own rate.
        spectrum: Shape (bins,). Each bin's mean level in dB, in which loud frames count for more.
        nyquist: The frequency of the last bin, in Hz.
        joins: Those of the n rows before which time jumps, as it does between excerpts.
        from_first_sound: The same without the silence at the start, if that is long. Where frames
            happen to be cut can tip a close decision, and these are cut as if it were not there.
    """

    moments: Floats
    features: Floats
    mel_power: Floats
    octave_shape: Floats
    frame_rate: float
    pitch: Floats
    pitch_rate: float
    style_bands: Floats
    spectrum: Floats
    nyquist: float
    joins: tuple[int, ...] = ()
    from_first_sound: "Frames | None" = None


class FrontEnd:
    """Turns batches of frames into rows of numbers."""

    def __init__(self, settings: AnalysisSettings) -> None:
        hz = bin_frequencies(settings.frame_size, settings.sample_rate)
        self._window = make_window(settings.window, settings.frame_size)
        self._features = FrameFeatures(settings)
        self._mel = Banded(mel_bank(hz, MEL_BANDS, high=hz[-1]), block=16)
        self._octaves = OctaveShape(hz)
        self.pitch = PitchSpectra(settings.sample_rate)
        self.style = StyleBands(settings.sample_rate)

    def __call__(self, frames: Floats) -> tuple[Floats, ...]:
        """Each frame's features, mel power, contrast, peakiness, power and log magnitudes."""
        magnitude = magnitudes(frames, self._window)
        power = magnitude * magnitude
        logs = np.log(magnitude + np.float32(MAGNITUDE_FLOOR))
        features = self._features(frames, magnitude, power, logs)
        return features, self._mel(power), *self._octaves(magnitude, power, logs), power, logs


front_end = lru_cache(maxsize=4)(FrontEnd)


class Extractor:
    """Push a track's samples in blocks of any length, then call `finish`."""

    def __init__(self, settings: AnalysisSettings) -> None:
        self._frame_rate = settings.frame_rate
        self._front_end = front_end(settings)
        pitch = self._front_end.pitch
        # Pitch frames do not overlap: that saves a thirtieth of an index, and they are long.
        self._pitch_rate = settings.sample_rate / pitch.size
        self._framer = Framer(
            settings.frame_size, settings.hop_size, batch=_BATCH_VALUES // settings.frame_size
        )
        self._pitch_framer = Framer(pitch.size, pitch.size, batch=32)
        # The style network shares the default spectra, and has its own made under other settings.
        style = self._front_end.style
        framing = (settings.frame_size, settings.hop_size, settings.window)
        self._style_framer = (
            None if framing == (style.size, style.hop, "hann") else Framer(style.size, style.hop)
        )
        self._style_rows = EvenSample(round(_RUN_SECONDS * settings.sample_rate / style.hop), _RUNS)
        self._moments = RunningMoments(len(FRAME_FEATURES))
        self._rows = EvenSample(round(_RUN_SECONDS * self._frame_rate), _RUNS)
        self._pitch_rows = EvenSample(round(_RUN_SECONDS * self._pitch_rate), _RUNS)
        self._summed_logs = np.zeros(settings.frame_size // 2 + 1)
        self._summed_rms = 1e-30
        self._settings = settings
        self._from_first_sound: Extractor | None = None
        self._all_silent = True
        self.samples = 0

    def push(self, samples: Floats) -> None:
        if self._from_first_sound:
            self._from_first_sound.push(samples)
        elif self._all_silent and (audible := np.abs(samples) > _AUDIBLE).any():
            self._all_silent, first = False, int(audible.argmax())
            if self.samples + first > _LONG_SILENCE * self._settings.sample_rate:
                self._from_first_sound = Extractor(self._settings)
                self._from_first_sound.push(samples[first:])
        self.samples += len(samples)
        self._take_all(lambda framer: framer.push(samples))

    def end_excerpt(self) -> None:
        """Mark a jump in time, so that no frame spans it."""
        self._take_all(Framer.flush)
        self._rows.mark_jump()
        if self._from_first_sound:
            self._from_first_sound.end_excerpt()

    def finish(self) -> Frames:
        self.end_excerpt()
        cuts = np.cumsum([len(FRAME_FEATURES), MEL_BANDS])
        features, mel_power, octave_shape = np.hsplit(self._rows.rows(), cuts)
        return Frames(
            moments=self._moments.result(),
            features=features,
            mel_power=mel_power,
            octave_shape=octave_shape,
            frame_rate=self._frame_rate,
            pitch=self._pitch_rows.rows(),
            pitch_rate=self._pitch_rate,
            style_bands=self._style_rows.rows(),
            spectrum=20 / np.log(10) * self._summed_logs / self._summed_rms,
            nyquist=self._settings.sample_rate / 2,
            joins=self._rows.joins(),
            from_first_sound=self._from_first_sound.finish() if self._from_first_sound else None,
        )

    @np.errstate()  # which restores the buffer size
    def _take_all(self, batches: Callable[[Framer], Iterator[Floats]]) -> None:
        np.setbufsize(_BUFFER_VALUES)
        front_end = self._front_end
        for frames in batches(self._framer):
            features, *others, power, logs = front_end(frames)
            rms = features[:, FRAME_FEATURES.index("rms")]
            self._summed_logs += rms @ logs
            self._summed_rms += float(rms.sum())
            self._moments.add(features)
            self._rows.add(np.hstack([features, *others]))
            if not self._style_framer:
                self._style_rows.add(front_end.style.of_power(power))
        for frames in batches(self._pitch_framer):
            self._pitch_rows.add(front_end.pitch(frames))
        for frames in batches(self._style_framer) if self._style_framer else ():
            self._style_rows.add(front_end.style(frames))
