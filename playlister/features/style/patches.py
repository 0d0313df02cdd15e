"""The patches that the style network hears: from all over a track, whatever its silence or gain."""

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.features.extractor import Frames
from playlister.features.passage import loudness, sounding
from playlister.features.style.bands import BANDS, LOUDNESS, below, levels
from playlister.features.style.network import PATCH_FRAMES, pool

# More would cost time and move the mean little. Excerpts get one each.
PATCHES, PATCHES_IN_EXCERPTS = 16, 8


def pooled_patches(frames: Frames, most_patches: int, limit: float = np.inf) -> Floats:
    """What the network's heads read, a row for each patch, with nothing above `limit` Hz."""
    patches = below(frames.style_bands[patch_rows(frames.style_bands, most_patches)], limit)
    return pool(levels(patches * (LOUDNESS / loudness(frames)) ** 2))


def patch_rows(bands: Floats, most_patches: int) -> Ints:
    """The rows of `bands` in each patch, shape (patches, PATCH_FRAMES). Silence is left out."""
    heard = np.flatnonzero(sounding(np.sqrt(bands @ np.ones(BANDS, np.float32))))
    heard = np.resize(heard, max(len(heard), PATCH_FRAMES))  # a very short track repeats
    count = min(most_patches, -(-len(heard) // PATCH_FRAMES))
    middles = (np.arange(count) + 0.5) * len(heard) / count
    starts = (middles - PATCH_FRAMES / 2).clip(0, len(heard) - PATCH_FRAMES).astype(int)
    rows: Ints = heard[starts[:, np.newaxis] + np.arange(PATCH_FRAMES)]
    return rows
