"""Other tools' distances between tracks, shape (n, n). Each is imported only if it is run."""

from pathlib import Path

import numpy as np

from playlister import Track
from playlister.arrays import Floats
from playlister.audio.decode import load


def bliss_distances(tracks: list[Track]) -> Floats:
    import bliss_audio

    points = np.array([bliss_audio.Song(str(track.path)).analysis for track in tracks])
    return np.linalg.norm(points[:, np.newaxis] - points, axis=2)


def musly_distances(tracks: list[Track]) -> Floats:
    """The `timbre` method on its usual excerpt: the middle 30 s, starting no later than 48 s."""
    import pymusly

    jukebox = pymusly.MuslyJukebox(method="timbre")
    models, audible = [], []
    for track in tracks:
        start = round(22050 * min(48, max(0, track.duration / 2 - 15)))
        excerpt = load(track.path, 22050)[start : start + 30 * 22050]
        models.append(jukebox.track_from_audiodata(excerpt.tolist()))
        if excerpt.any():  # one silent excerpt in the style would make every distance NaN
            audible.append(models[-1])
    jukebox.set_style(audible)
    entries = list(zip(jukebox.add_tracks(models), models, strict=True))
    distances = [jukebox.compute_similarity(entry, entries) for entry in entries]
    return np.nan_to_num(distances, nan=np.inf)


def teacher_distances(tracks: list[Track], wheel: Path) -> Floats:
    """MSD-musicnn by cosine, from the mean of its last hidden layer over a track's patches."""
    import torch

    from scripts.training.style import teacher

    torch.set_flush_denormal(True)
    network, means = teacher.Teacher(wheel), []
    for track in tracks:
        patches = network.patches(load(track.path, teacher.RATE))
        batches = np.array_split(patches, -(-len(patches) // 16))
        means.append(np.vstack([network(batch).units for batch in batches]).mean(axis=0))
    points = means / np.linalg.norm(means, axis=1, keepdims=True)
    return 1 - points @ points.T
