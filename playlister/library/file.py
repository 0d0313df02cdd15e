"""A library's file and settings: what every function behind the Library class starts from."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from playlister import catalogue
from playlister.arguments import PathLike
from playlister.catalogue import refit_log
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.placement import PlacementCache, without_points
from playlister.catalogue.projection import Projection, listeners_projection
from playlister.config import Config
from playlister.seeds.resolve import SeedFinder
from playlister.seeds.seed import Seed, SeedLike, Seeds
from playlister.similarity.measures import CONFIGURED, Measure
from playlister.store import analyses, database, roots
from playlister.store.database import Database

log = logging.getLogger(__name__)


class LibraryFile:
    """Opens the file on first use. Seeds and catalogues are read within one `reading`."""

    def __init__(self, path: PathLike, config: Config) -> None:
        self.path = Path(os.path.abspath(os.path.expanduser(path)))
        self.config = config
        self._db: Database | None = None
        self._is_writing = False
        self._refit_failure: str | None = None
        self._placements = PlacementCache()

    def open(self, *, create: bool = False) -> Database:
        """The library that is at the path now, even if it was deleted and made again."""
        if self._db is None or (create and not database.exists(self.path)):
            self.close()
            self._db = Database(self.path, create=create)
        elif not self._is_writing:  # what a writer has read would not fit another file
            self._db.follow_file()
        return self._db

    def close(self) -> None:
        if self._db:
            self._db.close()
            self._db, self._placements = None, PlacementCache()

    @contextmanager
    def reading(self) -> Iterator[Database]:
        """One consistent view, whatever a running `index` does meanwhile."""
        db = self.open()
        with db.transaction(write=False):
            analyses.active_settings(db)  # refuses a newer feature set
            yield db

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[Database]:
        """Hold the writer lock, and afterwards bring the cache up to date."""
        if not create:
            self.open()  # an absent library is refused before a lock file is made
        with database.writer_lock(self.path):
            db = self.open(create=create)
            analyses.active_settings(db)  # refuses a newer feature set
            self._is_writing = True
            try:
                yield db
                catalogue.refresh_after_writing(db, self.config.weights)
            finally:
                self._is_writing = False

    def known_roots(self) -> list[bytes]:
        """The remembered folders, without creating a library that is absent."""
        return list(roots.all_roots(self.open())) if database.exists(self.path) else []

    def finder(self) -> SeedFinder:
        return SeedFinder(self.open(), self.config.code_page)

    def seed(self, seed: SeedLike) -> Seed:
        return self.finder().one(seed)

    def seeds(self, seed: SeedLike, prefer: str | None = None) -> Seeds:
        return self.finder().find(seed, prefer)

    def catalogue(
        self,
        seeds: Sequence[Seed] = (),
        measure: Measure = CONFIGURED,
        *,
        names: bool = True,
    ) -> Catalogue:
        """The tracks and these seeds, placed by a measure or by one aspect.

        `names` is whether the facts must hold artists and albums.
        """
        reported, self._refit_failure = self._refit_failure, refit_log.failure(self.path)
        if self._refit_failure and not reported:
            log.warning(refit_log.warning(self._refit_failure))
        guests = [seed for seed in seeds if seed.analysis]
        heard = [seed.analysis for seed in guests if seed.analysis]
        placement = self._placements.place(
            self.open(), self._projection(measure), heard, names=names
        )
        return Catalogue(self.open(), placement, guests)

    def catalogue_without_points(self) -> Catalogue:
        """Quicker, for a question that needs no distances, artists or albums."""
        return Catalogue(self.open(), without_points(self.open()))

    def _projection(self, measure: Measure) -> Projection | None:
        """None stands for the classic measure."""
        if measure.aspect:
            return Projection(self.open(), {measure.aspect: 1})
        if (measure.name or self.config.measure) == "classic":
            return None
        return listeners_projection(self.open(), self.config.weights)
