"""Write audio files for the demo and the benchmarks."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import av
import numpy as np

from playlister.arrays import Floats

_CODECS = {
    ".flac": "flac",
    ".m4a": "aac",
    ".mp3": "libmp3lame",
    ".opus": "libopus",
    ".wav": "pcm_s16le",
    ".wma": "wmav2",
}


def write(
    path: Path, blocks: Iterable[Floats], rate: int, *, bit_rate: int = 128_000, **tags: str
) -> None:
    """Encode blocks of shape (2, n) as stereo, in the format that the suffix names."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with av.open(str(path), "w") as output:
        output.metadata.update(tags)
        codec = _CODECS[path.suffix]
        stream = output.add_stream(codec, 48000 if codec == "libopus" else rate, layout="stereo")
        stream.codec_context.bit_rate = bit_rate
        if codec == "flac":
            stream.format = "s16"
        position = 0
        for block in blocks:
            frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(block, "f"), "fltp", "stereo")
            frame.sample_rate, frame.pts = rate, position
            position += frame.samples
            output.mux(stream.encode(frame))
        output.mux(stream.encode(None))


def read(path: Path, rate: int) -> Iterator[Floats]:
    """Decode to stereo blocks of shape (2, n)."""
    resampler = av.AudioResampler("fltp", "stereo", rate, frame_size=1 << 16)
    with av.open(str(path)) as container:
        for frame in container.decode(audio=0):
            yield from (block.to_ndarray() for block in resampler.resample(frame))
    yield from (block.to_ndarray() for block in resampler.resample(None))
