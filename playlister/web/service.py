"""What the routes of one server share."""

import logging
import threading
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, Literal

from flask import current_app

from playlister.arrays import Floats
from playlister.errors import PlaylisterError
from playlister.library.library import Library
from playlister.library.tsne_map import TsneMap
from playlister.players import subsonic
from playlister.web.browser import Browser
from playlister.web.library_thread import LibraryThread
from playlister.web.limits import MAX_STREAMS
from playlister.web.scan import Scan

if TYPE_CHECKING:
    from playlister.web.subsonic_songs import ServerSongs

View = Callable[..., Any]

log = logging.getLogger(__name__)


class Service:
    """Separate threads keep quick work from waiting behind slow.

    Attributes:
        lookups: For search and ids, which take milliseconds.
        browsing: For artists, albums, typos and plays, which may take a little longer.
        queries: For what needs the tracks' points, which its library keeps in memory.
        remote: For what may wait on another server.
        streams: Counts the audio responses that are open.
    """

    def __init__(self, open_library: Callable[[], Library]) -> None:
        self._threads = [LibraryThread(open_library()) for _ in range(4)]
        self.lookups, self.browsing, self.queries, self.remote = self._threads
        self.scan, self._open_library = Scan(), open_library
        self._server_songs: ServerSongs | None = None
        self._connecting = threading.Lock()
        self.streams = threading.BoundedSemaphore(MAX_STREAMS)
        self._tsne_map: TsneMap | None = None
        self._seen_revision = ""
        self._drawing = threading.Lock()

    def warm_up(self) -> None:
        """Begin what the first requests would otherwise wait for. A failure is theirs to report."""

        def first_query(browser: Browser) -> None:
            for track in browser.search("", 1):
                browser.library.similar(track, explain=True)

        self.queries.start(first_query)
        self.browsing.start(Browser.read_names)
        if subsonic.is_configured():
            try:
                self.server_songs().renew()
            except PlaylisterError as error:
                log.warning("there are no instant mixes: %s", error)

    def server_songs(self) -> "ServerSongs":
        """The Subsonic server's ids, for instant mixes."""
        from playlister.web.subsonic_songs import ServerSongs  # needs the extra `subsonic`

        with self._connecting:
            if not self._server_songs:
                self._server_songs = ServerSongs(self._open_library, self.lookups, self.queries)
            return self._server_songs

    def note_revision(self, revision: str) -> None:
        """Once a changed library holds still, read its names, so that no view has to wait."""
        if revision == self._seen_revision and not self.scan.progress:
            self.browsing.start(Browser.read_names)
        self._seen_revision = revision

    def tsne_map(self) -> tuple[TsneMap, Floats]:
        """With its places, which are found when the tracks change, on the request's own thread."""
        with self._drawing:
            _, revision = self.lookups.run(Browser.state)
            if self._tsne_map is None or self._tsne_map.revision != revision:
                earlier, self._tsne_map = self._tsne_map, self.queries.run(Browser.tsne_map)
                if earlier:
                    self._tsne_map.take_places_from(earlier)
            return self._tsne_map, self._tsne_map.places

    def close(self) -> None:
        self.scan.stop()
        if self._server_songs:
            self._server_songs.close()
        for thread in self._threads:
            thread.close()


def current() -> Service:
    service: Service = current_app.extensions["playlister"]
    return service


def on_thread(name: Literal["lookups", "browsing", "queries", "remote"]) -> Callable[[View], View]:
    """Run a view on that thread, with the thread's Browser as its first argument."""

    def decorate(view: View) -> View:
        @wraps(view)
        def run(**arguments: object) -> Any:
            return getattr(current(), name).run(lambda browser: view(browser, **arguments))

        return run

    return decorate
