"""Every sounding track's facts and point, kept between the queries of one open library."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from playlister.catalogue.chunks import read_classic, read_facts
from playlister.catalogue.projection import Projection
from playlister.errors import LibraryError
from playlister.features.analysis import Analysis, Descriptions
from playlister.seeds.seed import hidden_tracks_advice
from playlister.similarity.classic import classic_space
from playlister.similarity.space import Space
from playlister.store.database import FORMAT_VERSION, Database
from playlister.store.facts import Facts
from playlister.store.revision import revision


class Placement(NamedTuple):
    """The space has a row for each of the facts, and then one for each guest."""

    facts: Facts
    space: Space


class PlacementCache:
    """Remembers its last answer while that holds, so a radio or a server reads the points once."""

    def __init__(self) -> None:
        self._last: dict[object, Placement] = {}

    def place(
        self,
        db: Database,
        projection: Projection | None,
        guests: Sequence[Analysis],
        *,
        names: bool = True,
    ) -> Placement:
        """By the full measure, or without a projection by the classic one. See `read_facts`."""
        if guests:
            return _place(db, projection, guests, names)
        names = names or db.format_version == FORMAT_VERSION  # or a server would keep reloading
        state = revision(db), projection and projection.purpose, names
        if state not in self._last:
            self._last.clear()
            self._last[state] = _place(db, projection, guests, names)
        return self._last[state]


def without_points(db: Database) -> Placement:
    """For a question that takes no distances and no names. The space has no dimensions."""
    facts = _facts(db, names=False)
    return Placement(facts, Space(np.zeros((len(facts), 0), np.float32)))


def _facts(db: Database, *, names: bool) -> Facts:
    if not len(facts := read_facts(db, names=names)):
        advice = hidden_tracks_advice(db) or "run 'playlister index FOLDER'"
        raise LibraryError(f"the library has no tracks with sound; {advice}")
    return facts


def _place(
    db: Database, projection: Projection | None, guests: Sequence[Analysis], names: bool
) -> Placement:
    facts = _facts(db, names=names)
    if projection:
        described = Descriptions.of(guests) if guests else None
        return Placement(facts, projection.load(facts["id"], described))
    outside = [np.concatenate([guest.moments, guest.chords]) for guest in guests]
    values = np.vstack([read_classic(db), *outside], dtype=np.float32)
    return Placement(facts, classic_space(values, len(facts)))
