"""From a file to its frame features and their moments."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats
from playlister.audio.recording import Recording, Source
from playlister.config import Config, ConfigSource, load_config
from playlister.dsp.framing import frame_batches
from playlister.dsp.moments import MOMENTS, RunningMoments
from playlister.features.extractor import front_end
from playlister.features.frame import FRAME_FEATURES


@dataclass(frozen=True)
class Features:
    """A recording's frame features, by name.

    Attributes:
        moments: Of each feature over all frames, as in `moments["rms"]["mean"]`.
        times: Shape (frames,), the seconds at which the frames start.
        frames: Each feature's values, shape (frames,).
    """

    moments: dict[str, dict[str, float]]
    times: Floats
    frames: dict[str, Floats]


def analyse_features(
    path: Source,
    *,
    config: ConfigSource | Config = None,
    on_frames: Callable[[Floats, Floats], None] | None = None,
    start: float = 0,
    end: float | None = None,
) -> Features:
    """The ten features of each frame of an audio file or a Track, and five moments of each.

    Args:
        config: A JSON file, or a mapping with the same keys. By default, the default settings.
        on_frames: Takes each batch's times, shape (n,), and values, shape (n, 10) in the order of
            `moments`. The result then holds no frames, so memory does not grow with the file.
        start, end: Listen only between these times.
    """
    settings = (config if isinstance(config, Config) else load_config(config)).analysis
    moments, first = RunningMoments(len(FRAME_FEATURES)), 0
    kept: list[Floats] = [np.empty((0, len(FRAME_FEATURES)), np.float32)]
    recording = Recording.of(path, start, end)
    blocks = recording.blocks(settings.sample_rate)
    for frames in frame_batches(blocks, settings.frame_size, settings.hop_size):
        values = front_end(settings)(frames)[0]
        moments.add(values)
        if on_frames:
            numbers = first + np.arange(len(frames))
            on_frames(recording.start + numbers / settings.frame_rate, values)
        else:
            kept.append(values)
        first += len(frames)

    rows = np.concatenate(kept)
    summaries = (dict(zip(MOMENTS, row, strict=True)) for row in moments.result().tolist())
    return Features(
        moments=dict(zip(FRAME_FEATURES, summaries, strict=True)),
        times=recording.start + np.arange(len(rows)) / settings.frame_rate,
        frames=dict(zip(FRAME_FEATURES, rows.T, strict=True)),
    )
