"""The tracks that can be recommended, as the rows of a Space."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.catalogue import chunks
from playlister.catalogue.placement import Placement
from playlister.errors import SeedError
from playlister.features.analysis import MOMENT_NAMES, Descriptions
from playlister.filters import Filters
from playlister.metadata.track import Match, Track
from playlister.seeds.seed import Seed
from playlister.similarity import match
from playlister.store import statistics, tracks
from playlister.store.database import Database
from playlister.store.facts import FACTS, guest_facts
from playlister.store.filtering import distinct_values

_SAMPLE = 4000


class Catalogue:
    """The library's sounding tracks, and after them the guests: seeds from outside it.

    Attributes:
        ids: The track id of each row that is not a guest, in rising order.
        facts: For every row.
    """

    def __init__(self, db: Database, placement: Placement, guests: Sequence[Seed] = ()) -> None:
        self.db, self._guests = db, guests
        facts, self.space = placement
        self.ids = np.ascontiguousarray(facts["id"])
        outside = np.array([guest_facts(seed.track) for seed in self._guests], FACTS)
        self.facts = np.concatenate([facts, outside]) if self._guests else facts
        self._tracks = {len(self.ids) + n: seed.track for n, seed in enumerate(self._guests)}

    def row_of(self, seed: Seed) -> int:
        if seed.track_id is None:
            return len(self.ids) + [guest is seed for guest in self._guests].index(True)
        row = int(self.ids.searchsorted(seed.track_id))
        # An `index` may have run while a later seed was being decoded.
        if row == len(self.ids) or self.ids[row] != seed.track_id:
            raise SeedError(f"{seed.track.path} has just left the library; choose another seed")
        return row

    def tracks(self, rows: Sequence[int]) -> list[Track]:
        if unread := [row for row in rows if row not in self._tracks]:
            found = tracks.by_id(self.db, self.ids[unread])
            self._tracks |= {row: found[self.ids[row]] for row in unread}
        return [self._tracks[row] for row in rows]

    def guest_tracks(self) -> list[tuple[int, Track]]:
        """Each guest's row and track."""
        return [(row, seed.track) for row, seed in enumerate(self._guests, len(self.ids))]

    def matches(self, rows: Sequence[int]) -> list[Match]:
        """A playlist's tracks, each with the step that leads to it."""
        steps = self.space.distances(np.array([rows[0], *rows[:-1]]), np.array(rows))
        figures = self.scale.figures(steps).tolist()
        found = zip(self.tracks(rows), steps.tolist(), figures, strict=True)
        return [Match(track, step, match=figure) for track, step, figure in found]

    def passing(self, only: Filters | None) -> Bools:
        """Which rows may be picked. A guest plays only where it was asked for."""
        allowed = np.arange(len(self.space)) < len(self.ids)
        if only and only != Filters():
            allowed[: len(self.ids)] = np.isin(self.ids, tracks.ids_passing(self.db, only))
        return allowed

    def sample(self, size: int = _SAMPLE) -> Ints:
        """An even sample of a large library's rows, for work that is quadratic in their number."""
        places = self.facts["place"][: len(self.ids)].copy()
        last = min(size, len(places)) - 1
        rows = np.flatnonzero(places <= np.partition(places, last)[last])
        return rows[np.argsort(places[rows], kind="stable")][:size]

    @cached_property
    def scale(self) -> match.MatchScale:
        return match.MatchScale(self.space.among(self.sample(match.SAMPLE_SIZE)))

    def tag_values(self, tag: str) -> list[str]:
        return distinct_values(self.db, tag)

    def moment(self, rows: Sequence[int], name: str) -> Floats:
        """One of MOMENT_NAMES for each row."""
        guests = enumerate((seed.analysis for seed in self._guests), len(self.ids))
        found = {row: guest.moments[MOMENT_NAMES.index(name)] for row, guest in guests if guest}
        members = [row for row in rows if row not in found]
        analyses = statistics.analysis_ids(self.db, self.ids[members])
        found.update(zip(members, statistics.moment(self.db, analyses, name), strict=True))
        return np.array([found[row] for row in rows])

    def descriptions(self, rows: Sequence[int]) -> Descriptions:
        """The raw descriptors and styles of one or more rows."""
        guests = enumerate((seed.analysis for seed in self._guests), len(self.ids))
        found = {row: (guest.descriptor, guest.style) for row, guest in guests if guest}
        if members := [row for row in rows if row not in found]:
            analyses = statistics.analysis_ids(self.db, self.ids[members])
            stored = zip(*statistics.descriptions(self.db, analyses), strict=True)
            found.update(zip(members, stored, strict=True))
        return Descriptions(*(np.array([found[row][n] for row in rows], "f4") for n in (0, 1)))

    @cached_property
    def word_fits(self) -> Floats:
        """Shape (len(ids), len(WORDS)), and NaN for a track that has no style yet."""
        return chunks.read_word_fits(self.db)

    @cached_property
    def sketches(self) -> Floats:
        """Shape (len(ids), SKETCH_SIZE). Copies of one recording have much the same."""
        return chunks.read_sketches(self.db)
