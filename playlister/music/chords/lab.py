"""`.lab` files: a start, an end and a chord on each line, in Harte's syntax."""

import re
from collections.abc import Iterable
from pathlib import Path

from playlister.errors import PlaylisterError
from playlister.features.analysis import PITCH_CLASSES
from playlister.music.chords.labels import UNKNOWN_LABEL, Segment
from playlister.music.time_tables import COMMENT, split_fields
from playlister.text.reading import read_text

_TIME = re.compile(r"(\d+([.,]\d*)?|\.\d+)(e[+-]?\d\d?)?", re.IGNORECASE)
_CHORD = re.compile(
    r"(?P<letter>[A-Ga-g])(?P<accidentals>[#b]*):?(?P<quality>[^(/]*)"
    r"(\((?P<degrees>[*#b\d,]+)\))?(/([#b]*\d+|[A-G][#b]?))?"
)
_EXTENSION = r"(6|7|9|11|13|69)?([#b](9|11|13)|add[#b]?\d+)*"
# The thirds and fifths that each quality holds. Lead-sheet spellings such as Am7 are taken too.
_QUALITIES: tuple[tuple[re.Pattern[str], set[str]], ...] = (
    (re.compile(rf"((?i:major|maj)|M)?{_EXTENSION}"), {"3", "5"}),
    (re.compile(rf"((?i:minor|min)|m)((?i:maj)|M)?{_EXTENSION}"), {"b3", "5"}),
    (re.compile(r"(?i:5|\d*sus[24]?)"), {"5"}),
    (re.compile(r"(?i:1|(h?dim|aug|\+)\d*|(m|min)?7[#b]5)"), set()),
)
_TRIADS = {frozenset({"3", "5"}): "maj", frozenset({"b3", "5"}): "min"}


def lab_rows(segments: Iterable[Segment]) -> list[tuple[str, str, str]]:
    return [(f"{part.start:.3f}", f"{part.end:.3f}", part.label) for part in segments]


def read_lab(path: Path) -> list[Segment]:
    """A file's segments, each chord reduced to its triad. Comments and headers are passed over."""
    segments: list[Segment] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        # Several tabs only line the columns up, and a chord may hold a space: "A min".
        fields = split_fields(re.sub(r"\t\s+", "\t", line.strip()), max_spaces=2)
        place = f"{path}, line {number}"
        is_heading = not segments and not any(map(_TIME.fullmatch, fields[:2]))
        if not any(fields) or COMMENT.match(fields[0]) or is_heading:
            continue
        if len(fields) < 3 or not all(map(_TIME.fullmatch, fields[:2])):
            raise PlaylisterError(f"{place}: expected start, end and chord, like '0.0 2.5 C:maj'")
        start, end = (float(field.replace(",", ".")) for field in fields[:2])
        if end < start:
            raise PlaylisterError(f"{place}: the end, {end:g} s, comes before the start")
        if (label := reduce_to_triad(fields[2])) is None:
            raise PlaylisterError(
                f"{place}: '{fields[2][:40]}' is not a chord; write it like C:maj, F#:min7 or N"
            )
        segments.append(Segment(start, end, label))
    if not segments:
        raise PlaylisterError(f"{path}: no chords in it; give start, end and chord on each line")
    return segments


def reduce_to_triad(label: str) -> str | None:
    """One of LABELS; UNKNOWN_LABEL for a chord that holds no such triad; None for no label."""
    if label.upper() in ("N", "NC", "N.C.", UNKNOWN_LABEL):
        return label[0].upper()
    if not (chord := _CHORD.fullmatch(label.replace("♯", "#").replace("♭", "b").replace(" ", ""))):
        return None
    degrees = next((held for form, held in _QUALITIES if form.fullmatch(chord["quality"])), None)
    if degrees is None:
        return None
    if chord["degrees"]:
        listed = set(chord["degrees"].split(","))
        only_listed = ":(" in label
        degrees = listed | {
            held for held in degrees if not only_listed and f"*{held}" not in listed
        }
    quality = _TRIADS.get(frozenset(degrees & {"b3", "3", "b5", "5", "#5"}))
    sharps = chord["accidentals"].count("#") - chord["accidentals"].count("b")
    root = PITCH_CLASSES[(PITCH_CLASSES.index(chord["letter"].upper()) + sharps) % 12]
    return f"{root}:{quality}" if quality else UNKNOWN_LABEL
