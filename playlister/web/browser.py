"""The Library as the web page sees it, where tracks go by ids and never by paths."""

from collections.abc import Iterable, Sequence

from playlister.arguments import PathLike
from playlister.errors import PlaylisterError
from playlister.filters import Filters
from playlister.indexing import roots
from playlister.library.library import Library, file_of
from playlister.library.substitution import find_substitute
from playlister.library.tsne_map import TsneMap, read_tsne_map
from playlister.metadata.track import Track
from playlister.playlists.options import PlaylistOptions
from playlister.store import browsing, database
from playlister.store.revision import revision


class UnknownTrackError(PlaylisterError):
    def __init__(self) -> None:
        super().__init__("that track is not in the library now; choose another, or index it")


class Browser:
    """An id outlasts moving and retagging; `store.browsing` gives its form."""

    def __init__(self, library: Library) -> None:
        self.library, self._file = library, file_of(library)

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
            if track := browsing.linked(db, track_id):
                return track
        raise UnknownTrackError

    def ids(self, tracks: Iterable[Track]) -> list[str | None]:
        """None for a track that has left the library."""
        with self._file.reading() as db:
            return browsing.link_ids(db, tracks)

    def substitute(
        self,
        playlist: Sequence[Track],
        place: int,
        *,
        without: Sequence[Track],
        options: PlaylistOptions,
        only: Filters,
        sounds: Sequence[str],
    ) -> Track:
        """A track to take that place, which is none of `without`."""
        return find_substitute(
            self._file, playlist, place, without=without, options=options, only=only, words=sounds
        )

    def tsne_map(self) -> TsneMap:
        return read_tsne_map(self._file)
