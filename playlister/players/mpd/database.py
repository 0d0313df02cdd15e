"""Questions to MPD's database of songs, put so that they leave no errors in its log.

To list a name is quick, but MPD logs an error if it lacks the name. A search logs nothing, but
reads the whole database. So only names that ought to exist are listed.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from mpd import CommandError

from playlister.players.mpd.client import Client, error_name
from playlister.players.mpd.songs import Song
from playlister.text.paths import composed

# A line break would end the command and start another, and the protocol is UTF-8 only.
_UNSENDABLE = re.compile("[\0\r\n\ud800-\udfff]")
_SEARCH_RESULTS = 500


class MpdDatabase:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._has_same_accents = False  # as the library, going by the last name that had any

    def music_folder(self) -> str | None:
        """MPD tells it only to a client on its socket."""
        try:
            return self._client.settings().get("music_directory")
        except CommandError:
            return None

    def expected_song(self, name: str) -> Song | None:
        """The song of a name that MPD ought to have, though perhaps with other accents."""
        forms = _forms(name)
        if len(forms) > 1 and not self._has_same_accents:
            forms = [f for f in forms if self.has(f)] or forms
        for form in forms:
            for entry in self._ask("lsinfo", form):
                if entry.get("file") == form:
                    if len(_forms(name)) > 1:
                        self._has_same_accents = form == name
                    return Song.from_reply(entry)
        return None

    def possible_songs(self, endings: Sequence[str]) -> Iterator[Song | None]:
        """The songs for those endings of one path that lie in a folder which MPD has."""
        find = cache(self._find)

        def has_folder(folder: str) -> bool:
            # The first search is the same for every ending, and usually settles them all.
            songs = find("contains", f"{folder.rpartition('/')[2]}/")
            if len(songs) == _SEARCH_RESULTS:
                songs = find("contains", f"{folder}/")
            return any(song.name.startswith(f"{folder}/") for song in songs)

        for name in endings:
            folder = name.rpartition("/")[0]
            if any(map(has_folder, _forms(folder)) if folder else map(self.has, _forms(name))):
                yield self.expected_song(name)

    def hidden_at_top(self, name: str) -> Iterator[Song | None]:
        """The song of that name, if a CUE sheet at the top may be hiding it from a search."""
        if any(song.sheet and "/" not in song.sheet for song in self._find("contains", ".cue/")):
            yield self.expected_song(name)

    def has(self, name: str) -> bool:
        return bool(self._find("==", name))

    def search(self, text: str) -> list[Song]:
        """The songs whose names hold the text, or none if they are too many to tell apart."""
        songs = self._find("contains", text)
        return songs if len(songs) < _SEARCH_RESULTS else []

    def sheet_songs(self, folder: str) -> Iterator[Song]:
        """The songs of the CUE sheets in a folder."""
        for name in (entry.get("directory", "") for entry in self._ask("lsinfo", folder)):
            if name.lower().endswith(".cue"):
                yield from (Song.from_reply(e) for e in self._ask("lsinfo", name) if "file" in e)

    def _find(self, operator: str, text: str) -> list[Song]:
        quoted = re.sub(r"""(["'\\])""", r"\\\1", text)
        found = self._ask("find", f'(file {operator} "{quoted}")', "window", f"0:{_SEARCH_RESULTS}")
        return [*map(Song.from_reply, found)]

    def _ask(self, command: str, *arguments: str) -> list[dict[str, Any]]:
        if _UNSENDABLE.search(arguments[0]):
            return []
        try:
            return list(getattr(self._client, command)(*arguments))
        except CommandError as error:
            if error_name(error) in ("NO_EXIST", "ARG"):
                return []
            raise


def _forms(name: str) -> list[str]:
    """A copy that has passed through macOS has its accents in another form."""
    return [*dict.fromkeys([name, composed(name), unicodedata.normalize("NFD", name)])]
