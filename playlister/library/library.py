"""The Library class: the Python API. The functions that it calls do the work."""

import time
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import Any, Self, Unpack

from playlister import catalogue, indexing, library
from playlister.arguments import PathLike, as_list, at_least, one_of
from playlister.config import ConfigSource, default_library_path, load_config
from playlister.filters import FilterKeywords, Filters, combined
from playlister.library.file import LibraryFile
from playlister.metadata.track import Match, Track, tracks_of
from playlister.playlists.options import (
    DEFAULT_AHEAD,
    DEFAULT_LENGTH,
    DEFAULT_MODE,
    PlaylistOptions,
)
from playlister.seeds.seed import SeedLike, Seeds
from playlister.similarity.measures import Measure


class Library:
    """A music library in one SQLite file, which only `index` creates.

    A seed is the music that a query starts from. It can be a Track, a Match, or words that name a
    track, an artist or an album. It can also be the path of a folder, a playlist or an audio file,
    and the file need not be in the library.

    Expected failures raise PlaylisterError. Notes go to the "playlister" logger.

    A query takes its filters as `only=Filters(...)`, or as keywords such as `bpm=(120, 130)`.

    Args:
        path: The file. By default, the one that the command line uses.
        config: A JSON file, or a mapping with the same keys. By default, the default settings.
    """

    def __init__(self, path: PathLike | None = None, *, config: ConfigSource = None) -> None:
        self._file = LibraryFile(path or default_library_path(), load_config(config))
        self.path = self._file.path

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._file.close()

    def index(
        self,
        paths: PathLike | Iterable[PathLike] = (),
        *,
        jobs: int | None = None,
        fast: bool = False,
        exclude: str | Iterable[str] = (),
        prune: bool = False,
        recheck: bool = False,
        reanalyse: bool = False,
        progress: Callable[[int, int], None] | None = None,
    ) -> "indexing.IndexReport":
        """Analyse new and changed audio under `paths`, or under the remembered folders.

        Args:
            jobs: Worker processes; by default, one for each core.
            fast: Listen only to excerpts. A later run without it listens to the rest.
            exclude: Glob patterns to leave out, now and in later runs.
            prune: Remove missing tracks, unless their whole music folder is absent or empty.
            recheck: Open unchanged and skipped files again. Known audio is still not decoded.
            reanalyse: Accept settings that differ from the library's, and analyse it all again.
            progress: Called with the number of files done and the number to do.
        """
        began, paths = time.monotonic(), as_list(paths)
        jobs = indexing.usable_cores() if jobs is None else at_least(1, "jobs", jobs)
        indexing.check_paths(paths, self._file.known_roots())  # before anything is created
        with self._file.writing(create=True) as db:
            progress = catalogue.refreshing(db, self._file.config.weights, progress)
            report = indexing.run_index(
                db, self._file.config, paths, as_list(exclude), jobs=jobs, fast=fast,
                prune=prune, recheck=recheck, reanalyse=reanalyse, progress=progress,
            )  # fmt: skip
        report.seconds = time.monotonic() - began
        return report

    def relocate(self, old: PathLike, new: PathLike) -> None:
        """Say that the music that was under `old` is now under `new`."""
        with self._file.writing() as db:
            indexing.relocate(db, old, new)

    def forget(
        self, paths: PathLike | Iterable[PathLike] = (), *, exclude: str | Iterable[str] = ()
    ) -> None:
        """Forget these folders and exclude patterns. The analyses stay until `index` prunes."""
        with self._file.writing() as db:
            indexing.forget(db, as_list(paths), as_list(exclude))

    def info(self) -> "library.LibraryInfo":
        """What the library holds, its settings, and the files that it skipped."""
        return library.read_info(self._file)

    def tracks(
        self,
        words: str = "",
        *,
        sort: str = "path",
        reverse: bool = False,
        sounds: str | Iterable[str] = (),
        count: int | None = None,
        only: Filters | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> list[Track]:
        """The tracks whose tags or file name hold all the words, in rising order of `sort`.

        Args:
            sounds: Words such as "jazz". The tracks that fit them best come first.
            count: The most to return.
        """
        found = self.tracks_by(
            sort, words, reverse=reverse, sounds=sounds, count=count, only=only, **filters
        )
        return [track for track, _ in found]

    def tracks_by(
        self,
        feature: str,
        words: str = "",
        *,
        reverse: bool = False,
        sounds: str | Iterable[str] = (),
        count: int | None = None,
        only: Filters | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> list[tuple[Track, Any]]:
        """Like `tracks`, with each one's value of a tag, a moment or a chord's share."""
        at_least(0, "count", count or 0)
        return library.list_tracks(
            self._file, words, feature,
            count=count, reverse=reverse, sounds=as_list(sounds), only=combined(only, filters),
        )  # fmt: skip

    def artists(
        self,
        words: str = "",
        *,
        sort: str = "name",
        reverse: bool = False,
        count: int | None = None,
        only: Filters | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> list["library.Artist"]:
        """The artists whose names hold all the words, each with the tracks that pass the filters.

        Args:
            sort: "name", "tracks" for their number, or "added".
            count: The most to return.
        """
        listing = library.Listing(words, sort, reverse, count, combined(only, filters))
        return library.list_artists(self._file, listing)

    def albums(
        self,
        words: str = "",
        *,
        sort: str = "artist",
        reverse: bool = False,
        count: int | None = None,
        only: Filters | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> list["library.Album"]:
        """Like `artists`. Words may also be the artist's, and `sort` may be "artist" or "year"."""
        listing = library.Listing(words, sort, reverse, count, combined(only, filters))
        return library.list_albums(self._file, listing)

    def duplicates(self) -> list[list[Track]]:
        """The groups of tracks that are one recording."""
        return library.find_duplicates(self._file)

    def find(self, seed: SeedLike | Iterable[SeedLike], *, prefer: str | None = None) -> Seeds:
        """Find what a seed means, or join several into one list. The result is itself a seed.

        Args:
            prefer: "track", "artist" or "album". It wins if words fit several equally well.
        """
        one_of("kind", prefer or "track", ("track", "artist", "album"))
        with self._file.reading():
            return self._file.finder().find_all(as_list(seed), prefer)

    def similar(
        self,
        seed: SeedLike,
        count: int = 10,
        *,
        length: int | None = None,
        measure: str | None = None,
        by: str | None = None,
        explain: bool = False,
        copies: bool = False,
        playable: bool = False,
        only: Filters | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> list[Match]:
        """The `count` recordings that sound most like the seed, with the closest first.

        The seed itself is left out, and so is any track that was disliked together with it.

        Args:
            length: Another name for `count`.
            measure: "full" or "classic"; by default, as configured.
            by: Rank by one aspect: "timbre", "rhythm", "harmony", "dynamics" or "style".
            explain: Fill in each match's `aspects`, `alike`, `differs` and `explanation`.
            copies: List every file of a recording, rather than the nearest one.
            playable: Leave out what a playlist would, such as talk and the config's `avoid`.
        """
        return library.find_similar(
            self._file, seed, at_least(0, "count", count if length is None else length),
            only=combined(only, filters), measure=Measure(measure, by),
            copies=copies, explain=explain, playable=playable,
        )  # fmt: skip

    def similar_artists(
        self,
        seed: SeedLike,
        count: int = 10,
        *,
        measure: str | None = None,
        by: str | None = None,
        only: Filters | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> list["library.GroupMatch"]:
        """Like `similar`, for artists. Each is judged by its tracks that pass the filters."""
        only = combined(only, filters)
        return library.find_similar_groups(
            self._file, "artist", seed, count, only, Measure(measure, by)
        )

    def similar_albums(
        self,
        seed: SeedLike,
        count: int = 10,
        *,
        measure: str | None = None,
        by: str | None = None,
        only: Filters | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> list["library.GroupMatch"]:
        """Like `similar_artists`, for other albums."""
        only = combined(only, filters)
        return library.find_similar_groups(
            self._file, "album", seed, count, only, Measure(measure, by)
        )

    def playlist(
        self,
        seed: SeedLike | Iterable[SeedLike] = (),
        length: int | None = None,
        *,
        count: int | None = None,
        sounds: str | Iterable[str] = (),
        albums: bool = False,
        minutes: float | None = None,
        mode: str = DEFAULT_MODE,
        to: SeedLike | None = None,
        unlike: SeedLike | Iterable[SeedLike] = (),
        after: Iterable[Track | Match] = (),
        smooth: bool = False,
        max_step: float | None = None,
        variety: float = 0,
        random_seed: int = 0,
        artist_gap: int | None = None,
        album_gap: int = 0,
        harmonic: bool = False,
        max_tempo_change: float | None = None,
        only: Filters | None = None,
        avoid: bool = True,
        measure: str | None = None,
        by: str | None = None,
        explain: bool = False,
        **filters: Unpack[FilterKeywords],
    ) -> list[Match]:
        """A playlist that begins with the seed, takes small steps, and stays near the seed.

        Each match's distance is the step from the track before. No song plays twice.

        Args:
            seed: One or several seeds. None is needed with `sounds` or a filter.
            length: How many tracks, or 25 by default. `count` is another name for it.
            minutes: Fill this much time instead.
            sounds: Words such as "jazz" or "mellow", to lean towards.
            albums: Play whole albums, 5 by default. `length` and the artist gap then count albums.
            mode: "anchor" takes small steps and stays near the seeds. "chain" takes the smallest
                steps, wherever they lead. "radius" plays the nearest to the seeds first.
            to: End on this track, by the smallest steps that can be found.
            unlike: Steer away from these.
            after: Tracks that will play first, such as a queue. They are not picked again, and
                they count towards the gaps.
            smooth: Reorder to remove jumps. With one collection as the seed, and no
                length or minutes, the result is just its tracks, reordered.
            max_step: End the playlist rather than take a larger step.
            variety: 0 always picks the nearest track. 1 picks among the nearest few dozen.
            artist_gap: Keep an artist out of this many following tracks; 2 by default.
            album_gap: Keep an album out of this many following tracks.
            harmonic: Prefer neighbouring keys on the circle of fifths.
            max_tempo_change: The limit for each step, in BPM. Half and double time count as equal.
            only: What the tracks other than seeds must satisfy.
            avoid: Whether the config's `avoid` applies.
            explain: As in `similar`, for each step.
        """
        options = PlaylistOptions(
            length=count if length is None else length, minutes=minutes, smooth=smooth,
            max_step=max_step, mode=mode, variety=variety, random_seed=random_seed,
            artist_gap=artist_gap, album_gap=album_gap, harmonic=harmonic,
            max_tempo_change=max_tempo_change,
        )  # fmt: skip
        request = library.Request(
            seeds=as_list(seed), to=to, unlike=as_list(unlike), sounds=as_list(sounds),
            after=tracks_of(after),
            only=combined(only, filters), albums=albums, measure=Measure(measure, by),
            avoid=avoid, explain=explain,
        )  # fmt: skip
        return library.make_playlist(self._file, request, options)

    def radio(
        self,
        seed: SeedLike | Iterable[SeedLike] = (),
        *,
        mode: str = DEFAULT_MODE,
        sounds: str | Iterable[str] = (),
        unlike: SeedLike | Iterable[SeedLike] = (),
        variety: float = 0,
        random_seed: int = 0,
        artist_gap: int | None = None,
        album_gap: int = 0,
        harmonic: bool = False,
        max_tempo_change: float | None = None,
        only: Filters | None = None,
        avoid: bool = True,
        measure: str | None = None,
        by: str | None = None,
        ahead: int = DEFAULT_AHEAD,
        wait: bool = False,
        music_folder: PathLike | None = None,
        partition: str | None = None,
        **filters: Unpack[FilterKeywords],
    ) -> Iterator[Match]:
        """Keep MPD's queue filled for as long as this is iterated, and yield each track queued.

        Args:
            seed: By default, what MPD is playing. `playlist` describes the arguments up to `by`.
            ahead: How many songs to keep after the current one.
            wait: Do not start a stopped player.
            music_folder: MPD's `music_directory` as seen from here; by default it is worked out.
            partition: The MPD partition to use, if not the default one.
        """
        options = PlaylistOptions(
            mode=mode, variety=variety, random_seed=random_seed, artist_gap=artist_gap,
            album_gap=album_gap, harmonic=harmonic, max_tempo_change=max_tempo_change,
        )  # fmt: skip
        settings = library.RadioSettings(
            seeds=as_list(seed), options=options, only=combined(only, filters), avoid=avoid,
            unlike=as_list(unlike), sounds=as_list(sounds), measure=Measure(measure, by),
        )  # fmt: skip
        return library.run_radio(self._file, settings, ahead, music_folder, partition, wait=wait)

    def mpd_queue(
        self,
        *,
        current_only: bool = False,
        music_folder: PathLike | None = None,
        partition: str | None = None,
    ) -> "library.MpdQueue":
        """What MPD has queued, or just its current song, for a playlist to come `after`.

        Args:
            music_folder: MPD's `music_directory` as seen from here; by default it is worked out.
            partition: The MPD partition to use, if not the default one.
        """
        return library.read_mpd_queue(
            self._file, music_folder, partition, current_only=current_only
        )

    def mixes(
        self,
        count: int | None = None,
        length: int = DEFAULT_LENGTH,
        *,
        only: Filters | None = None,
        avoid: bool = True,
        **filters: Unpack[FilterKeywords],
    ) -> list["library.Mix"]:
        """Cluster the library, and make a named, ordered playlist from each cluster."""
        at_least(1, "count", 1 if count is None else count)
        return library.make_mixes(self._file, count, length, combined(only, filters), avoid=avoid)

    def daily_mixes(
        self,
        count: int | None = None,
        length: int | None = None,
        *,
        server: "library.SubsonicServer | None" = None,
        day: date | None = None,
        remake: bool = False,
        only: Filters | None = None,
        avoid: bool = True,
        **filters: Unpack[FilterKeywords],
    ) -> list["library.Mix"]:
        """Mixes around what the listener likes, which change each day under the same names.

        Args:
            length: By default 25, or fewer where the library has too few for two days.
            server: One from `subsonic`, whose stars, ratings and plays join the radio's history.
            day: By default today, whose mixes are kept once they are made.
            remake: Make today's mixes again, even if they were kept.
        """
        at_least(1, "count", 1 if count is None else count)
        only = combined(only, filters)
        return library.make_daily_mixes(
            self._file, count, length, only=only, avoid=avoid, server=server, day=day, remake=remake
        )

    def subsonic(
        self,
        url: str | None = None,
        *,
        user: str | None = None,
        password: str | None = None,
        api_key: str | None = None,
    ) -> "library.SubsonicServer":
        """A server to `send` playlists to. With no `url`, the SUBSONIC_ variables describe it."""
        return library.SubsonicServer(self._file, url, user, password, api_key)

    def feedback(self, seed: SeedLike, track: SeedLike, *, like: bool) -> None:
        """Say whether `track` goes with `seed`.

        This adjusts how much each aspect of the sound counts. A disliked pair is kept apart.
        """
        library.judge(self._file, seed, track, like=like)

    def never_play(self, track: SeedLike) -> None:
        """Never pick this recording again, in any of its files. It can still be a seed."""
        library.never_play(self._file, track)

    def undo_feedback(self, seed: SeedLike, track: SeedLike | None = None) -> None:
        """Take back the like or dislike of two tracks, or the `never_play` of one."""
        if track is None:
            library.undo_never(self._file, seed)
        else:
            library.undo_judgement(self._file, seed, track)

    def taste(self) -> "library.Taste":
        """The feedback so far, and the weights learnt from it."""
        return library.read_taste(self._file)

    def reset_feedback(self) -> None:
        """Forget every judgement, and the weights learnt from them."""
        library.reset(self._file)

    def evaluate(self) -> "library.Evaluation":
        """How often neighbours share a genre, artist or album, for each measure and by chance."""
        return library.evaluate(self._file)

    def map(
        self, tracks: Iterable[Track | Match], *, measure: str | None = None, by: str | None = None
    ) -> "library.Map":
        """Where these tracks, and a sample of the rest, lie on the library's two main axes."""
        return library.make_map(self._file, tracks, Measure(measure, by))


def file_of(opened: Library) -> LibraryFile:
    """For the parts of this package that ask more of a library than the public API offers."""
    return opened._file
