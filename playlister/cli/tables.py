"""Tracks as a person reads them on a terminal."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from playlister.cli.printing import clock, print_table
from playlister.filters import Filters
from playlister.metadata.track import Match, Track
from playlister.playlists.options import RuleKeywords
from playlister.text.display import counted

DOUBT_NOTE = "A key with a question mark is doubtful."

_MOST_EXTRAS_BESIDE_ALBUM = 2  # at 80 columns
# The columns that a table can be asked to show, by name.
_COLUMNS: dict[str, tuple[str, Callable[[Track], object]]] = {
    "genre": ("Genre", lambda track: track.genre),
    "year": ("Year", lambda track: track.original_year or track.year),
    "key": ("Key", lambda track: _key(track)),
    "tempo": ("BPM", lambda track: track.tempo and round(track.tempo)),
    "file": ("File", lambda track: f"{track.path.parent.name}/{track.path.name}"),
    "words": ("Sounds", lambda track: ", ".join(track.words)),
}


def asked_about(only: Filters, rules: RuleKeywords | None = None, **others: object) -> list[str]:
    """The names of the columns that these options bear on. `others` switch on more by name."""
    rules = rules or {}
    asked = {
        "genre": only.genre or only.not_genre,
        "year": only.year,
        "key": only.key or rules.get("harmonic"),
        "tempo": only.bpm or rules.get("max_tempo_change") is not None,
    }
    return [name for name in asked | others if asked.get(name) or others.get(name)]


def print_track_table(
    tracks: Sequence[Track], shown: Sequence[str], extras: Mapping[str, Sequence[Any]]
) -> None:
    """`shown` names some of _COLUMNS, and `extras` holds further columns by name."""
    columns = _asked_columns(tracks, shown)
    for name, values in extras.items():
        columns.setdefault(name.replace("_", " ").capitalize(), [*map(_cell, values)])
    _print(_name_columns(tracks, len(columns)) | columns, tracks)


def print_match_table(matches: Sequence[Match], shown: Sequence[str]) -> None:
    """`shown` may also name the "distance"."""
    tracks = [match.track for match in matches]
    columns = _asked_columns(tracks, shown)
    if "distance" in shown:
        columns["Distance"] = [_cell(match.distance) for match in matches]
    is_playlist = bool(matches) and not (matches[0].distance or matches[0].copy)
    figures = ["copy" if match.copy else percent(match.match) for match in matches]
    columns["Match"] = [""] * is_playlist + figures[is_playlist:]

    if any(match.aspects for match in matches):
        columns.pop("Sounds", None)  # the explanation has them
        told = [[_full_name(match.track), *_in_words(match)] for match in matches]
        times = [clock(track.duration) for track in tracks]
        _print({"Track": told, "Time": times, **columns}, tracks)
    elif matches:
        _print(_name_columns(tracks, len(columns) - 1) | columns, tracks)


def total(tracks: Sequence[Track]) -> str:
    return f"{counted(len(tracks), 'track')}, {clock(sum(track.duration for track in tracks))}"


def percent(match: float) -> str:
    return f"{match:.0%}"


def _print(columns: Mapping[str, Sequence[str | Sequence[str]]], tracks: Sequence[Track]) -> None:
    caption = total(tracks)
    if "Key" in columns and any(track.key_is_doubtful for track in tracks):
        caption += f". {DOUBT_NOTE}"
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    rows = ([str(n), *row] for n, row in enumerate(zip(*filled.values(), strict=True), 1))
    print_table(["#", *filled], rows, caption=caption)


def _name_columns(tracks: Sequence[Track], extra_count: int) -> dict[str, list[str]]:
    has_room = extra_count <= _MOST_EXTRAS_BESIDE_ALBUM
    return {
        "Artist": [track.artist or "" for track in tracks],
        "Title": [*map(_title, tracks)],
        "Album": [track.album or "" for track in tracks] if has_room else [],
        "Time": [clock(track.duration) for track in tracks],
    }


def _asked_columns(tracks: Sequence[Track], shown: Sequence[str]) -> dict[str, list[str]]:
    return {
        header: [_cell(value(track)) for track in tracks]
        for name, (header, value) in _COLUMNS.items()
        if name in shown
    }


def _key(track: Track) -> str | None:
    from playlister.music.spelling import spell_key

    return track.key and spell_key(track.key, doubtful=track.key_is_doubtful)


def _title(track: Track) -> str:
    """The title. A track with no artist or album tag also gets its folder's name."""
    if track.title and (track.artist or track.album):
        return track.title
    return f"{track.path.parent.name}/{track.title or track.path.name}"


def _full_name(track: Track) -> str:
    name = " - ".join(filter(None, [track.artist, _title(track)]))
    return f"{name} ({track.album})" if track.album else name


def _in_words(match: Match) -> list[str]:
    words = ", ".join(match.track.words)
    return [match.explanation or "", words and f"Sounds: {words}"]


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 40 else f"{value:#.3g}"
    return "" if value is None else str(value)
