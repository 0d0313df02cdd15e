"""How much to turn a track up or down, so that all tracks play about equally loud."""

import math
import re
from collections.abc import Mapping
from contextlib import closing
from functools import lru_cache
from pathlib import Path

import numpy as np

from playlister.audio.converting import frames_from
from playlister.audio.streams import open_streams
from playlister.audio.tags.reading import read_items

# The level of the mono signal, in dB, at which music reaches ReplayGain's -18 LUFS.
_TARGET_DB = -21.5
_OPUS_OFFSET_DB = 5  # its tags aim at -23 LUFS
_MOST_CUT_DB, _MOST_BOOST_DB = 30, 12
# A browser resamples, which can put a peak a little above the samples around it.
_HEADROOM_DB = 1
_LONGEST_SEARCHED_SECONDS = 20 * 60


def gain_for_level(power: float) -> float:
    """In dB, for a track whose mono signal has this mean square."""
    return _limited(_TARGET_DB - 10 * math.log10(max(power, 1e-12)))


def safe_gain(path: Path, start: float, seconds: float, measured: float) -> float:
    """In dB, for a span of a file: by its tags, or else the `measured` one.

    A track is turned up only as far as its loudest sample allows.
    """
    with closing(open_streams(path)) as sources:
        numbers = _tagged_numbers(path, next(sources).metadata())
    tagged = _tagged_gain(numbers)
    gain = measured if tagged is None else _limited(tagged)
    if gain <= 0:
        return gain
    peak = numbers.get("replaygain_track_peak", 0)
    if seconds <= _LONGEST_SEARCHED_SECONDS:
        peak = max(peak, _peak(path, path.stat().st_mtime_ns, start, seconds))
    room = -20 * math.log10(peak) - _HEADROOM_DB if peak > 0 else 0
    return max(0, min(gain, room))


def _tagged_numbers(path: Path, metadata: Mapping[str, str]) -> dict[str, float]:
    """The tags that begin with a number, by lower-case key."""
    numbers: dict[str, float] = {}
    for key, value in read_items(path, metadata):
        text = value.decode("utf-8", "replace") if isinstance(value, bytes) else value
        text = text.replace(",", ".").replace("−", "-")
        if found := re.match(r"\s*([-+]?\d{0,6}\.?\d+)", text, re.ASCII):
            numbers.setdefault(key.lower(), float(found[1]))
    return numbers


def _tagged_gain(numbers: Mapping[str, float]) -> float | None:
    for scope in ("track", "album"):
        if (steps := numbers.get(f"r128_{scope}_gain")) is not None:
            return steps / 256 + _OPUS_OFFSET_DB
        if (gain := numbers.get(f"replaygain_{scope}_gain")) is not None:
            return gain
    return None


def _limited(gain: float) -> float:
    return max(-_MOST_CUT_DB, min(_MOST_BOOST_DB, gain))


@lru_cache(1024)
def _peak(path: Path, _modified: int, start: float, seconds: float) -> float:
    """The largest sample of any channel, where full scale is 1."""
    peak = 0.0
    with closing(frames_from(path, start)) as frames:
        for time, frame in frames:
            if time > start + seconds:
                break
            if time + frame.samples / frame.sample_rate > start:
                peak = max(peak, _largest(frame.to_ndarray()))
    return peak


def _largest(samples: np.ndarray) -> float:
    low, high = float(samples.min(initial=0)), float(samples.max(initial=0))
    if samples.dtype.kind == "f":
        return max(-low, high)
    if samples.dtype.kind == "u":  # silence is 128
        low, high = float(samples.min(initial=128)) - 128, high - 128
    return max(-low, high) / (1 << (8 * samples.itemsize - 1))
