"""A track's style: what the network makes of patches from all over it."""

import numpy as np

from playlister.arrays import Floats
from playlister.features.extractor import Frames
from playlister.features.passage import loudness, sounding
from playlister.features.style.bands import BANDS, LOUDNESS, levels
from playlister.features.style.network import PATCH_FRAMES, embed

# More would cost time and move the mean little. Excerpts get one each.
PATCHES, PATCHES_IN_EXCERPTS = 16, 8


def track_style(frames: Frames, most_patches: int = PATCHES) -> Floats:
    """Shape (STYLE_SIZE,). Neither silence nor gain moves it."""
    bands = frames.style_bands
    heard = np.flatnonzero(sounding(np.sqrt(bands @ np.ones(BANDS, np.float32))))
    heard = np.resize(heard, max(len(heard), PATCH_FRAMES))  # a very short track repeats
    count = min(most_patches, -(-len(heard) // PATCH_FRAMES))
    middles = (np.arange(count) + 0.5) * len(heard) / count
    starts = (middles - PATCH_FRAMES / 2).clip(0, len(heard) - PATCH_FRAMES).astype(int)
    patches = bands[heard[starts[:, np.newaxis] + np.arange(PATCH_FRAMES)]]
    style: Floats = embed(levels(patches * (LOUDNESS / loudness(frames)) ** 2)).mean(axis=0)
    return style
