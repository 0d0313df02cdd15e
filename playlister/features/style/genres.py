"""The network's second head, which hears the genres that style has no tag for, and talk.

`scripts/training/genres` trains it to imitate YAMNet.
"""

from functools import cache
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from playlister.features.style.network import affine

HEAD_FILE = Path(__file__).with_name("genres.npz")
# Each word is the mean of some of the teacher's classes. The order is the stored layout.
GENRES = {
    "classical": ("Classical music",),
    "disco": ("Disco",),
    "latin": ("Music of Latin America", "Salsa music"),
    "reggae": ("Reggae",),
}
GENRES_SIZE = len(GENRES) + 1


def hear_genres(pooled: Floats) -> Floats:
    """Shape (GENRES_SIZE,), from what `network.pool` makes of a track's patches.

    First comes each of GENRES, in deviations above the training music. Last comes the share of
    the track that is talk, from 0 to 1.
    """
    layers = stored_layers()
    outputs = affine(np.maximum(affine(pooled, layers["hidden"]), 0), layers["output"])
    outputs[:, -1] = (1 + np.tanh(outputs[:, -1] / 2)) / 2  # from log-odds, without overflow
    result: Floats = outputs.mean(axis=0)
    return result


def guess_genres(styles: Floats) -> Floats:
    """Shape (..., GENRES_SIZE): a rougher answer, for tracks that the head has not heard."""
    layer = stored_layers()["from_style"]
    result: Floats = styles @ layer[:-1] + layer[-1]
    return result


@cache
def stored_layers() -> dict[str, Floats]:
    """A layer's last row holds its biases."""
    with np.load(HEAD_FILE) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}
