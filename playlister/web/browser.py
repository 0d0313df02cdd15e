"""The Library as the web page sees it, where tracks go by ids and never by paths."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import TypeVar, cast

from playlister.arguments import PathLike
from playlister.catalogue.judgements import Judgements
from playlister.errors import PlaylisterError
from playlister.filters import Filters
from playlister.indexing import roots
from playlister.library.discography import Discography, best_first
from playlister.library.library import Library, file_of
from playlister.library.listing import ordered_tracks
from playlister.library.radio.recent_plays import MOST_PLAYS, RecentPlays
from playlister.library.substitution import find_substitute
from playlister.library.tsne_map import TsneMap, read_tsne_map
from playlister.metadata.track import Match, Track
from playlister.playlists.options import PlaylistOptions
from playlister.seeds.seed import Seeds
from playlister.seeds.typos import library_vocabulary, respellings
from playlister.store import browsing, database, feedback, history, tracks
from playlister.store.database import Database
from playlister.store.history import Play
from playlister.store.revision import revision
from playlister.store.track_details import powers
from playlister.text.searching import fold, words_of

Kept = TypeVar("Kept")


class UnknownTrackError(PlaylisterError):
    def __init__(self) -> None:
        super().__init__("that track is not in the library now; choose another, or index it")


class Browser:
    """An id outlasts moving and retagging; `store.browsing` gives its form."""

    def __init__(self, library: Library) -> None:
        self.library, self._file = library, file_of(library)
        self._revision = ""
        self._results: dict[object, object] = {}
        self._plays = RecentPlays()

    def prepare(self, paths: Sequence[PathLike]) -> None:
        """Make sure of a library to answer from: an empty one, if `paths` are to be indexed."""
        if paths:
            roots.check_paths(paths, self._file.known_roots())
        if database.exists(self.library.path):
            self.state()
        elif paths:
            with database.writer_lock(self.library.path):
                self._file.open(create=True)
        else:
            raise PlaylisterError(
                f"no library at {self.library.path}; run 'playlister serve FOLDER'"
            )

    def state(self) -> tuple[int, str]:
        """How many tracks there are, and a revision that changes when they do."""
        with self._file.reading() as db:
            return browsing.present_tracks(db), revision(db)

    def search(self, text: str, count: int) -> list[Track]:
        """The best matches for what has been typed so far; for nothing, the newest tracks."""
        with self._file.reading() as db:
            return browsing.search(db, text, count) if text.strip() else browsing.newest(db, count)

    def track(self, track_id: str) -> Track:
        with self._file.reading() as db:
            if number := browsing.linked(db, track_id):
                return tracks.by_id(db, [number])[number]
        raise UnknownTrackError

    def tracks_by_id(self, numbers: Sequence[int]) -> dict[int, Track]:
        """In the order given, less any that have gone. These are the library's own ids."""
        with self._file.reading() as db:
            found = tracks.by_id(db, numbers)
        return {number: found[number] for number in numbers if number in found}

    def tracks_in_order(self, numbers: list[int]) -> dict[int, Track]:
        """Like `tracks_by_id`, album after album."""
        with self._file.reading() as db:
            return ordered_tracks(db, numbers)

    def ids(self, listed: Iterable[Track]) -> list[str | None]:
        """None for a track that has left the library."""
        with self._file.reading() as db:
            return browsing.link_ids(db, listed)

    def powers(self, track_ids: Sequence[str]) -> dict[str, float]:
        """How loud each track is, by the ids that `ids` has given."""
        numbers = {browsing.own_id(track_id): track_id for track_id in track_ids}
        with self._file.reading() as db:
            return {numbers[number]: found for number, found in powers(db, numbers).items()}

    def digests(self, track_ids: Iterable[str]) -> list[str]:
        """What the history knows these tracks by, less any that have left the library."""
        with self._file.reading() as db:
            numbers = [browsing.linked(db, track_id) for track_id in track_ids]
            return [history.audio_of(db, number) for number in numbers if number]

    def discography(self) -> Discography:
        return self._kept(Discography)

    def read_names(self) -> None:
        """Have ready what browsing and a search for typos need."""
        self.discography()
        self._kept(library_vocabulary)

    def corrected(self, text: str) -> str | None:
        """What a search that found nothing may have meant. Its last word may be unfinished."""
        vocabulary, words = self._kept(library_vocabulary), words_of(text)
        plain = [" ".join(words)] if words and words != fold(text).split() else []
        likeliest = [*plain, *self._names_run_together(words)]
        with self._file.reading() as db:
            guesses = chain(likeliest, respellings(db, vocabulary, words, is_unfinished=True))
            return next((guess for guess in guesses if browsing.search(db, guess, 1)), None)

    def nearest_groups(self, kind: str, seed: Seeds, count: int) -> list[Match]:
        """A track of each of the nearest artists or albums, with the match of the whole."""
        rank = self.library.similar_artists if kind == "artist" else self.library.similar_albums
        return [Match(one.tracks[0], one.distance, match=one.match) for one in rank(seed, count)]

    def note_play(self, play: Play) -> None:
        """A library that cannot be written goes without it."""
        self._plays.note(play)
        self._plays.save(self._file.open())

    def played_lately(self) -> list[int]:
        """The library's own ids of the tracks that were not skipped, the latest first."""
        with self._file.reading() as db:
            heard = [play.audio for play in history.latest(db, MOST_PLAYS) if not play.skipped]
            numbers = history.track_ids(db, set(heard))
        return [numbers[audio] for audio in dict.fromkeys(heard[::-1]) if audio in numbers]

    def ruled_out(self) -> list[Track]:
        """Every file of the recordings that are never to be picked."""
        with self._file.reading() as db:
            if not feedback.never_to_play(db) or not browsing.present_tracks(db):
                return []
            catalogue = self._file.catalogue()
            return catalogue.tracks(Judgements(catalogue).never_rows())

    def avoided(self) -> dict[str, tuple[str, ...]]:
        """The lists of the config's `avoid` that are not empty."""
        return {kind: texts for kind, _, texts in self._file.config.avoid.lists()}

    def substitute(
        self,
        playlist: Sequence[Track],
        place: int,
        *,
        without: Sequence[Track],
        options: PlaylistOptions,
        only: Filters,
        sounds: Sequence[str],
        avoid: bool,
    ) -> Track:
        """A track to take that place, which is none of `without`."""
        return find_substitute(
            self._file,
            playlist,
            place,
            without=without,
            options=options,
            only=only,
            words=sounds,
            avoid=avoid,
        )

    def tsne_map(self) -> TsneMap:
        return read_tsne_map(self._file)

    def _names_run_together(self, words: list[str]) -> list[str]:
        """An artist and an album that differ from the words only in spaces and punctuation."""
        if not (letters := "".join(words)):
            return []
        found = (
            best_first((one for one in groups.values() if f" {letters}" in one.text), letters)[:1]
            for groups in self.discography().groups.values()
        )
        return [group.name for best in found for group in best]

    def _kept(self, read: Callable[[Database], Kept]) -> Kept:
        """What `read` gives, which is worked out once for each revision."""
        with self._file.reading() as db:
            if self._revision != (now := revision(db)):
                self._revision, self._results = now, {}
            if read not in self._results:
                self._results[read] = read(db)
        return cast(Kept, self._results[read])
