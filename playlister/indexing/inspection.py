"""What tracks a file holds: its tags, its CUE sheet and its audio's digest, without decoding."""

import os
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from pathlib import Path

from playlister.audio import cue
from playlister.audio.formats import HEAD_BYTES, Kind, kind_of
from playlister.audio.probe import Probe, glance, survey
from playlister.audio.source import open_regular
from playlister.audio.tags.reading import FileTags, read_tags
from playlister.errors import AudioError, PlaylisterError
from playlister.indexing.tasks import Inspection
from playlister.metadata.track import Tags
from playlister.store.files import TrackEntry
from playlister.text.codepages import UNCLEAR
from playlister.text.reading import decode_checked, read_bytes, read_text

# A FLAC CUESHEET block in anything shorter than a CD's shortest track holds markers, not tracks.
_SHORTEST_CD_TRACK = 4


def inspect(
    path: Path,
    code_page: str | None,
    on_progress: Callable[[], None] = lambda: None,
    *,
    quick: bool = False,
    beside_sheets: bool = True,
) -> Inspection:
    """Raises AudioError for a file that ought to be music and cannot be read.

    With `quick`, a plain file's audio may be left unnamed, for `listen` to name as it decodes.
    A caller that knows there is no sheet in the folder saves listing it for every file.
    """
    if path.suffix.lower() == ".cue":
        return _inspect_sheet(path, code_page)
    with open_regular(path) as file:
        kind = kind_of(path.suffix, file.read(HEAD_BYTES))
    if kind is Kind.OTHER:
        return Inspection()
    if kind is Kind.SCORE:
        raise AudioError(path, "MIDI, tracker modules and chip tunes hold no recorded sound")
    try:
        audio = (quick and glance(path)) or survey(path, on_progress)
    except AudioError as error:
        if error.transient or kind is Kind.MEDIA:
            raise
        if kind is Kind.UNSUPPORTED:
            raise AudioError(path, "no decoder for this format; convert it to FLAC") from error
        return Inspection()  # its first bytes resembled audio by chance

    own = read_tags(path, audio.metadata, code_page)
    warnings = [own.warning] if own.warning else []
    tracks: tuple[TrackEntry, ...] = (TrackEntry(audio.digest, own.tags),)
    names = _names_beside(path) if beside_sheets else []
    for source, read_sheet in _sheets(path, names, own, audio, code_page):
        if not audio.digest:
            return inspect(path, code_page, on_progress)
        try:
            tracks = _cue_entries(read_sheet(), own.tags, audio)
            break
        except cue.CueError as error:
            warnings.append(f"{source} cannot be used: {error}")
    return Inspection(tracks, audio.seconds, "; ".join(warnings) or None)


def _sheets(
    path: Path, names: list[str], own: FileTags, audio: Probe, code_page: str | None
) -> Iterator[tuple[str, Callable[[], list[cue.CueTrack]]]]:
    """Each sheet that might describe a file, best first, as its name and a way to read it."""
    for name in sorted(name for name in names if name.lower().endswith(".cue")):
        try:
            files, matched = _read_sheet(path.with_name(name), names, code_page)
        except PlaylisterError:
            continue  # reported under the sheet's own name
        if path.name in matched:
            yield name, files[matched[path.name]].copy
    if text := own.cue_sheet:
        yield "its embedded CUE sheet", lambda: _embedded_tracks(text)
    if len(own.cue_starts) > 1 and (audio.seconds or _SHORTEST_CD_TRACK) >= _SHORTEST_CD_TRACK:
        starts = sorted(own.cue_starts.items())
        tracks = [cue.CueTrack(start, Tags(track_number=number)) for start, number in starts]
        yield "its embedded CUE sheet", tracks.copy


def _embedded_tracks(text: str) -> list[cue.CueTrack]:
    files = cue.parse_sheet(text.replace("\r", "\n"))
    if len(files) > 1:
        raise cue.CueError("it names several files")
    return next(iter(files.values()))


def _cue_entries(listed: list[cue.CueTrack], own: Tags, audio: Probe) -> tuple[TrackEntry, ...]:
    if len(listed) == 1:  # an album ripped to one file a track
        return (TrackEntry(audio.digest, _filled(own, listed[0].tags)),)
    if audio.seconds is not None and listed[-1].start >= audio.seconds:
        raise cue.CueError(f"track {listed[-1].tags.track_number} starts after the audio ends")
    album = replace(own, title=None, track_number=None, album=own.album or own.title)
    entries = []
    for track, end in zip(listed, [*(track.start for track in listed[1:]), None], strict=True):
        span = f"{track.start:.3f}-" + ("" if end is None else f"{end:.3f}")
        tags = _filled(track.tags, replace(album, title=f"Track {track.tags.track_number}"))
        entries.append(TrackEntry(f"{audio.digest}:{span}", tags, track.start, end))
    return tuple(entries)


def _filled(tags: Tags, fallback: Tags) -> Tags:
    return replace(
        fallback, **{name: value for name, value in asdict(tags).items() if value is not None}
    )


def _inspect_sheet(path: Path, code_page: str | None) -> Inspection:
    with open_regular(path):  # so that an unreadable sheet is tried again next time
        pass
    names = _names_beside(path)
    try:
        files, matched = _read_sheet(path, names, code_page)
    except PlaylisterError as error:
        cause = str(error).removeprefix(f"{path}: ")
        raise AudioError(
            path, f"unusable CUE sheet, so its audio is kept as one track: {cause}"
        ) from error
    absent = ", ".join(name for name in files if name not in matched.values())
    if not matched:
        raise AudioError(path, f"the CUE sheet's audio is not in the same folder: {absent:.200}")
    namesakes = cue.match_files([path.name], path.name, names)
    if len(files) == 1 and namesakes and namesakes.keys().isdisjoint(matched):
        return Inspection(warning=f"it names {min(files):.200}, not {min(namesakes)} beside it")
    if decode_checked(read_bytes(path), code_page)[1]:
        return Inspection(warning=UNCLEAR)
    return Inspection(warning=f"it names audio that is missing: {absent:.200}" if absent else None)


def _read_sheet(
    path: Path, names: list[str], code_page: str | None
) -> tuple[dict[str, list[cue.CueTrack]], dict[str, str]]:
    files = cue.parse_sheet(read_text(path, code_page=code_page))
    return files, cue.match_files(files, path.name, names)


def _names_beside(path: Path) -> list[str]:
    try:
        return [name for name in os.listdir(path.parent) if not name.startswith("._")]
    except OSError:
        return []
