"""Tracks that have an analysis and no file, for tests that need many."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from playlister.metadata.track import Tags
from playlister.store import analyses, files
from playlister.store.database import Database
from scripts.benchmarks.synthetic import real_analyses


def add_tracks(library, numbers, prefix="0", tags=None):
    """The fit takes the lowest names of audio, so `prefix` says whether these can enter it.

    `tags` holds an artist, an album and a title for each number.
    """
    real, random = real_analyses(library.path)[0], np.random.default_rng(numbers[0])
    with closing(Database(library.path)) as db, db.transaction():
        for number in numbers:
            noisy = {
                name: random.normal(getattr(real, name), 0.3) for name in ("descriptor", "style")
            }
            analyses.save_analysis(db, 1, f"{prefix}{number}", replace(real, **noisy))
            name = f"{number}.mp3"
            file = files.FoundFile(1, name.encode(), library.path.with_name(name), (0, 0, 0))
            artist, album, title = tags[number] if tags else (None, None, None)
            entry = files.TrackEntry(
                f"{prefix}{number}", Tags(artist=artist, album=album, title=title)
            )
            files.save_file(db, file, [entry])
