"""Decoded frames in any format, layout and rate, to mono float32 at one rate."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import Any

import av
import numpy as np

from playlister.arrays import Floats
from playlister.audio.halving import halved

# Converting each frame by itself would cost as much as decoding it, so frames are pooled.
_BATCH_SAMPLES = 1 << 18
# Channels cancel when their mean keeps less than this share of the first one's energy.
_CANCELLED = 0.01
_SAMPLE_TYPES: dict[str, tuple[type, int]] = {
    "u8": (np.uint8, 2**7),
    "s16": (np.int16, 2**15),
    "s32": (np.int32, 2**31),
    "s64": (np.int64, 2**63),
    "flt": (np.float32, 1),
    "dbl": (np.float64, 1),
}


def to_mono(frames: Iterable[av.AudioFrame], rate: int) -> Iterator[Floats]:
    """Yield blocks of samples in [-1, 1] at `rate` Hz. The frames may change format midway."""
    for source_rate, batches in groupby(_batches(frames), key=lambda batch: batch.sample_rate):
        mono = map(_downmix, batches)
        blocks = halved(mono) if source_rate == 2 * rate else _resampled(mono, source_rate, rate)
        yield from (block.clip(-1, 1, out=block) for block in blocks)


def _resampled(blocks: Iterable[Floats], source_rate: int, rate: int) -> Iterator[Floats]:
    resampler = av.AudioResampler("flt", "mono", rate, threads=1)
    for block in chain(blocks, [None]):  # None flushes it
        frame = None
        if block is not None:
            frame = av.AudioFrame.from_ndarray(block[np.newaxis], "flt", "mono")
            frame.sample_rate = source_rate
        for output in resampler.resample(frame):
            yield _view(output.planes[0], np.float32, output.samples).copy()


def _batches(frames: Iterable[av.AudioFrame]) -> Iterator[av.AudioFrame]:
    fifo = av.AudioFifo()
    for frame in frames:
        frame.pts = None  # the FIFO refuses gaps in time
        try:
            fifo.write(frame)
        except ValueError:  # another format, layout or rate
            yield from filter(None, [fifo.read()])
            fifo = av.AudioFifo()
            fifo.write(frame)
        if fifo.samples >= _BATCH_SAMPLES:
            yield from fifo.read_many(_BATCH_SAMPLES)
    yield from filter(None, [fifo.read()])


def _downmix(batch: av.AudioFrame) -> Floats:
    """The mean of the channels, or the first one where they are out of phase."""
    channels, full_scale = _channels(batch)
    with np.errstate(over="ignore", invalid="ignore"):
        first = channels[0].astype(np.float32, copy=False)
        mono = np.add(first, channels[1], dtype=np.float32) if channels[1:] else first.copy()
        for channel in channels[2:]:
            mono += channel
        energy, count = mono @ mono, len(channels)
        if energy < _CANCELLED * count**2 * (first @ first):
            mono[:], count = first, 1
    mono *= 1 / (count * full_scale)
    if not np.isfinite(energy):  # resampling would spread a NaN to its neighbours
        return np.nan_to_num(mono, nan=0, posinf=0, neginf=0).clip(-1, 1)
    return mono


def _channels(batch: av.AudioFrame) -> tuple[list[Floats], int]:
    """Views of each channel's samples, and the value of full scale."""
    dtype, full_scale = _SAMPLE_TYPES[batch.format.name.removesuffix("p")]
    count = batch.layout.nb_channels
    per_plane = batch.samples * (1 if batch.format.is_planar else count)
    planes = [_view(plane, dtype, per_plane) for plane in batch.planes]
    if dtype is np.uint8:
        planes = [plane.astype(np.float32) - full_scale for plane in planes]
    channels = planes if batch.format.is_planar else list(planes[0].reshape(-1, count).T)
    return channels, full_scale


def _view(plane: Any, dtype: type, count: int) -> Floats:
    """A plane's samples, without the copy that `to_ndarray` makes."""
    return np.frombuffer(plane, dtype, count)
