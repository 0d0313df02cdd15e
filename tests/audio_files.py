"""Encode test signals as real files."""

from pathlib import Path

import av
import numpy as np

RATE = 22050

_FORMATS = {
    ".wav": ("wav", "pcm_s16le"),
    ".flac": ("flac", "flac"),
    ".mp3": ("mp3", "libmp3lame"),
    ".opus": ("ogg", "libopus"),
    ".ogg": ("ogg", "libopus"),
    ".m4a": ("ipod", "aac"),
    ".mka": ("matroska", "flac"),
    ".webm": ("webm", "libopus"),
    ".wma": ("asf", "wmav2"),
    ".wv": ("wv", "wavpack"),
    ".aiff": ("aiff", "pcm_s16be"),
}


def write_audio(path, samples, rate=RATE, *, like=None, codec=None, **tags):
    """Write samples, shape (n,) or (channels, n), in the format of `path`'s suffix or `like`."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    container, usual_codec = _FORMATS[like or path.suffix.lower()]
    codec = codec or usual_codec
    samples = np.atleast_2d(samples).astype(np.float32)
    layout = {1: "mono", 2: "stereo", 6: "5.1"}[len(samples)]
    with path.open("wb") as file, av.open(file, "w", format=container) as output:
        output.metadata.update(tags)
        stream = output.add_stream(codec, 48000 if codec == "libopus" else rate, layout=layout)
        stream.codec_context.bit_rate = 64000 * len(samples)
        frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(samples), "fltp", layout)
        frame.sample_rate, frame.pts = rate, 0
        output.mux(stream.encode(frame))
        output.mux(stream.encode(None))
    return path


def sine(hz, seconds=1.0, rate=RATE, amplitude=0.5):
    return (amplitude * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)).astype(
        np.float32
    )


def noise(seconds=1.0, rate=RATE, amplitude=0.1, seed=0):
    samples = np.random.default_rng(seed).standard_normal(round(seconds * rate))
    return (amplitude * samples).astype(np.float32)


def tune(number, seconds=1.0):
    """A sound that differs with `number`, and is quick to make."""
    return sine(200 + 37 * number, seconds) * sine(2 + number % 5, seconds, amplitude=1) + noise(
        seconds, amplitude=0.02, seed=number
    )
