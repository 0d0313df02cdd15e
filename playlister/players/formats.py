"""Write playlists in the formats that players read."""

import logging
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from playlister.errors import PlaylisterError
from playlister.metadata.track import Match, Track, tracks_of
from playlister.output import replacing
from playlister.players.locations import URL, locate
from playlister.text.display import printable

_BREAKS = re.compile("[\r\n]")
_NOT_XML = re.compile("[\ufffe\uffff]")

log = logging.getLogger(__name__)


class _HasTracks(Protocol):
    @property
    def tracks(self) -> Iterable[Track | Match]: ...


@dataclass(frozen=True)
class _Entry:
    """`location` is the path as the player should see it, and `uri` the same as a URI."""

    track: Track
    location: str
    uri: str


def write_playlist(
    tracks: Iterable[Track | Match] | _HasTracks,
    path: str | os.PathLike[str],
    *,
    relative_to: str | os.PathLike[str] | None = None,
    prefix: str = "",
) -> None:
    """Write M3U8, M3U, PLS or XSPF, by `path`'s extension. A failure leaves any old file whole.

    Args:
        tracks: Tracks or matches, or a record that has them, such as a mix.
        relative_to: Write paths relative to this folder, instead of absolute.
        prefix: Put this folder or URL before each path, in place of `relative_to`.
    """
    path = Path(os.path.expanduser(path))
    data = playlist_bytes(tracks, path, relative_to=relative_to, prefix=prefix)
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def playlist_bytes(
    tracks: Iterable[Track | Match] | _HasTracks,
    path: Path,
    *,
    relative_to: str | os.PathLike[str] | None,
    prefix: str,
) -> bytes:
    """What `write_playlist` would write."""
    check_format(path)
    if prefix and relative_to is None:
        raise PlaylisterError(
            "--prefix replaces a folder at the start of each path; name that folder with "
            "--relative-to"
        )
    items = tracks if isinstance(tracks, Iterable) else tracks.tracks
    listed = tracks_of(items)
    entries = [_Entry(track, *locate(track.path, relative_to, prefix)) for track in listed]
    text = "".join(f"{line}\n" for line in _WRITERS[path.suffix.lower()](entries))
    return text.encode("utf-8", "surrogateescape")


def check_format(path: Path) -> None:
    if path.suffix.lower() not in _WRITERS:
        raise PlaylisterError(f"cannot write {path}; use a name ending in {', '.join(_WRITERS)}")


def _on_lines(entries: list[_Entry]) -> Iterator[tuple[Track, str]]:
    """A name with a line break can stand on one line only as a URL."""
    for entry in entries:
        if not _BREAKS.search(entry.location):
            # The file is encoded as UTF-8, and this makes that give the name's bytes on disk.
            yield entry.track, os.fsencode(entry.location).decode("utf-8", "surrogateescape")
        elif URL.match(entry.uri) and not _BREAKS.search(entry.uri):
            yield entry.track, entry.uri
        else:
            log.warning("left out %s: its name has a line break; use .xspf", entry.track.path)


def _span_options(track: Track) -> list[str]:
    """A CUE track's place in its file, as VLC's options."""
    if track.start is None:
        return []
    return [f"start-time={track.start:.3f}", f"stop-time={track.end:.3f}"]


def _m3u(entries: list[_Entry]) -> Iterator[str]:
    yield "#EXTM3U"
    for track, location in _on_lines(entries):
        yield f"#EXTINF:{round(track.duration)},{printable(track.name)}"
        yield from (f"#EXTVLCOPT:{option}" for option in _span_options(track))
        yield location


def _pls(entries: list[_Entry]) -> Iterator[str]:
    if any(entry.track.start is not None for entry in entries):
        log.warning(
            "PLS cannot say where a CUE track starts, so the whole file will play; use .xspf "
            "instead"
        )
    lines = list(_on_lines(entries))
    yield "[playlist]"
    for number, (track, location) in enumerate(lines, 1):
        yield f"File{number}={location}"
        yield f"Title{number}={printable(track.name)}"
        yield f"Length{number}={round(track.duration)}"
    yield f"NumberOfEntries={len(lines)}"
    yield "Version=2"


def _xspf(entries: list[_Entry]) -> Iterator[str]:
    from xml.etree.ElementTree import Element, SubElement, indent, tostring

    vlc = "http://www.videolan.org/vlc/playlist"
    names = {"xmlns": "http://xspf.org/ns/0/", "xmlns:vlc": f"{vlc}/ns/0/"}
    playlist = Element("playlist", {"version": "1", **names})
    track_list = SubElement(playlist, "trackList")
    for entry in entries:
        track, element = entry.track, SubElement(track_list, "track")
        for tag, text in (
            ("location", entry.uri),
            ("title", track.title or track.path.stem),
            ("creator", track.artist),
            ("album", track.album),
            ("duration", str(round(1000 * track.duration))),
        ):
            if text:
                SubElement(element, tag).text = _NOT_XML.sub("\ufffd", printable(text))
        if options := _span_options(track):
            extension = SubElement(element, "extension", application=f"{vlc}/0")
            for option in options:
                SubElement(extension, "vlc:option").text = option
    indent(playlist)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield tostring(playlist, "unicode")


_WRITERS: dict[str, Callable[[list[_Entry]], Iterator[str]]] = {
    ".m3u8": _m3u,
    ".m3u": _m3u,
    ".pls": _pls,
    ".xspf": _xspf,
}
PLAYLIST_ENDINGS = tuple(_WRITERS)
