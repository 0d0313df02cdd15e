"""The Library class: the Python API. What only some calls need is imported by those calls."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from playlister.errors import BusyError, PlaylisterError, SeedError
from playlister.filters import Filters
from playlister.library import taste
from playlister.library.catalogue import Catalogue
from playlister.library.seeds import Seed, SeedLike, find_seed, find_seeds
from playlister.library.upkeep import Upkeep, as_list, at_least
from playlister.playlists.shape import DEFAULT_ARTIST_GAP, DEFAULT_LENGTH, Shape
from playlister.similarity.measures import ASPECTS, MEASURES
from playlister.store import database, feedback, tracks
from playlister.store.database import Database
from playlister.track import Match, Track

if TYPE_CHECKING:
    from playlister.library.mixing import Mix
    from playlister.library.overview import Evaluation, Map


class Library(Upkeep):
    """A music library in one SQLite file, which only `index` creates.

    A seed is a Track or Match, a path in or outside the library, or words from the artist, title
    or file name. Expected failures raise PlaylisterError; notes go to the "playlister" logger.

    Args:
        path: The file. By default, the one that the command line uses.
        config: A JSON file, or a mapping with the same keys. By default, the default settings.
    """

    def tracks(
        self, words: str = "", *, sort: str = "path", only: Filters | None = None
    ) -> list[Track]:
        """The tracks whose tags or file name hold all the words, in rising order of `sort`."""
        return [track for track, _ in self.tracks_by(sort, words, only=only)]

    def tracks_by(
        self, feature: str, words: str = "", *, only: Filters | None = None
    ) -> list[tuple[Track, Any]]:
        """Like `tracks`, with each one's value of a tag, a moment or a chord's share."""
        with self._reading() as db:
            return tracks.search(db, words, feature, only or Filters())

    def duplicates(self) -> list[list[Track]]:
        """The groups of tracks that are one recording."""
        from playlister.library.copies import Copies

        with self._reading() as db:
            return Copies(self._catalogue(db)).groups()

    def similar(
        self,
        seed: SeedLike,
        count: int = 10,
        *,
        measure: str | None = None,
        by: str | None = None,
        explain: bool = False,
    ) -> list[Match]:
        """The `count` nearest tracks, nearest first, less the seed and any disliked with it.

        Args:
            measure: "full" or "classic"; by default, as configured.
            by: Rank by one aspect: "timbre", "rhythm", "harmony" or "dynamics".
            explain: Fill in each match's `aspects`.
        """
        at_least(0, "count", count)
        with self._reading() as db:
            found = find_seed(db, seed, self._config.code_page)
            catalogue = self._catalogue(db, [found], measure, by)
            return catalogue.nearest(catalogue.row_of(found), count, explain=explain)

    def playlist(
        self,
        seed: SeedLike | Iterable[SeedLike],
        length: int | None = None,
        *,
        minutes: float | None = None,
        mode: str = "chain",
        to: SeedLike | None = None,
        unlike: SeedLike | Iterable[SeedLike] = (),
        smooth: bool = False,
        max_step: float | None = None,
        variety: float = 0,
        random_seed: int = 0,
        artist_gap: int = DEFAULT_ARTIST_GAP,
        harmonic: bool = False,
        max_tempo_change: float | None = None,
        only: Filters | None = None,
        measure: str | None = None,
        by: str | None = None,
    ) -> list[Match]:
        """The seed, then each time the nearest unplayed track to the last, within the rules.

        Each match's distance is the step from the track before. No recording plays twice.

        Args:
            seed: One or several. A folder, an M3U file or a CUE album stands for its tracks.
            length: How many tracks; 25 unless this or `minutes` is given.
            mode: "chain" follows the last track; "radius" stays around the seeds.
            to: End on this track, by the smallest steps that can be found.
            unlike: Steer away from these.
            smooth: Reorder to remove jumps. With one folder or M3U file as the seed, and no
                length or minutes, the result is just its tracks, reordered.
            max_step: End the playlist rather than take a larger step.
            variety: From 0, always the nearest, to 1, one of the nearest few dozen.
            artist_gap: Keep an artist out of this many following tracks.
            harmonic: Prefer neighbouring keys on the circle of fifths.
            max_tempo_change: In beats per minute; half and double time count as equal.
            only: What the tracks other than seeds must satisfy.
        """
        from playlister.library.playlisting import make_field, plan

        shape = Shape(
            length=length,
            minutes=minutes,
            mode=mode,
            smooth=smooth,
            max_step=max_step,
            variety=variety,
            random_seed=random_seed,
            artist_gap=artist_gap,
            harmonic=harmonic,
            max_tempo_change=max_tempo_change,
        )
        code_page = self._config.code_page
        with self._reading() as db:
            seeds = [find_seeds(db, one, code_page) for one in as_list(seed)]
            if not seeds:
                raise SeedError("a playlist needs a seed; give a path, or words from a title")
            avoided = [s for one in as_list(unlike) for s in find_seeds(db, one, code_page).members]
            goal = None if to is None else find_seed(db, to, code_page)
            named = [
                *(s for group in seeds for s in group.members),
                *avoided,
                *filter(None, [goal]),
            ]
            catalogue = self._catalogue(db, named, measure, by)
            field = make_field(catalogue, shape, catalogue.passing(only), avoided)
            return catalogue.matches(plan(catalogue, field, seeds, goal))

    def mixes(
        self, count: int | None = None, length: int = DEFAULT_LENGTH, *, only: Filters | None = None
    ) -> list["Mix"]:
        """Cluster the library, and make a named, ordered playlist from each cluster."""
        from playlister.library.mixing import make_mixes

        at_least(1, "count", 1 if count is None else count)
        with self._reading() as db:
            catalogue = self._catalogue(db)
            return make_mixes(db, catalogue, catalogue.passing(only), count, length)

    def feedback(self, seed: SeedLike, track: SeedLike, *, like: bool) -> None:
        """Say whether `track` suits `seed`. Weights are learnt, and a disliked pair kept apart."""
        with self._reading() as db:
            first, second = (find_seed(db, one, self._config.code_page) for one in (seed, track))
        if first.track_id is None or second.track_id is None:
            raise SeedError("feedback is kept only for the library's tracks; index both first")
        if first.track_id == second.track_id:
            raise SeedError(f"both are {first.track.path}; name two different tracks")
        with db.transaction():
            feedback.judge(db, first.track_id, second.track_id, liked=like)
        self._relearn()

    def taste(self) -> taste.Taste:
        """The feedback so far, and the weights learnt from it."""
        with self._reading() as db:
            return taste.read_taste(db)

    def reset_feedback(self) -> None:
        db = self._open()
        with db.transaction():
            feedback.reset(db)
        self._relearn()

    def evaluate(self) -> "Evaluation":
        """How often neighbours share a genre, artist or album, for each measure and by chance."""
        from playlister.library.overview import evaluate

        with self._reading() as db:
            return evaluate({name: self._catalogue(db, measure=name) for name in MEASURES})

    def map(
        self, tracks: Iterable[Track | Match], *, measure: str | None = None, by: str | None = None
    ) -> "Map":
        """Where these tracks, and a sample of the rest, lie on the library's two main axes."""
        from playlister.library.overview import draw_map

        with self._reading() as db:
            seeds = [find_seed(db, track, self._config.code_page) for track in tracks]
            catalogue = self._catalogue(db, seeds, measure, by)
            return draw_map(catalogue, [catalogue.row_of(seed) for seed in seeds])

    def _relearn(self) -> None:
        with self._reading() as db:
            weights = taste.learn(db, self._config.weights)
        with db.transaction():
            feedback.set_learnt_weights(db, weights)
        # A running `index` refreshes the cache itself when it ends.
        with suppress(BusyError), database.writer_lock(self.path):
            self._refresh_cache(db)

    def _catalogue(
        self,
        db: Database,
        seeds: Sequence[Seed] = (),
        measure: str | None = None,
        by: str | None = None,
    ) -> Catalogue:
        if measure not in (None, *MEASURES):
            raise PlaylisterError(f"unknown measure {measure!r}; use {' or '.join(MEASURES)}")
        if by is None:
            weights = taste.weights_in_force(db, self._config.weights)
            return Catalogue(db, measure or self._config.measure, weights, seeds)
        if by not in ASPECTS:
            raise PlaylisterError(f"unknown aspect {by!r}; use one of {', '.join(ASPECTS)}")
        if measure == "classic":
            raise PlaylisterError("the classic measure has no aspects; use the full one")
        return Catalogue(db, "full", {by: 1}, seeds)
