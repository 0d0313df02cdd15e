"""MusicXML scores: one part, on one staff or two."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from playlister.music.notes.bars import Symbol, in_bars
from playlister.music.notes.metre import Metre
from playlister.music.notes.note import Note
from playlister.music.notes.quantising import BEAT, Staff, quantise
from playlister.music.notes.signature import find_signature
from playlister.music.rhythm.beats import typical_bpm
from playlister.music.spelling import Signature
from playlister.text.display import printable

_CLEFS = {"treble": ("G", 2), "bass": ("F", 4)}
# By length in ticks.
_PLAIN = {3: "16th", 6: "eighth", 12: "quarter", 24: "half", 48: "whole"}
_DOTTED = {ticks * 3 // 2: name for ticks, name in _PLAIN.items() if ticks % 2 == 0}
_TRIPLETS = {4: "eighth", 8: "quarter"}
_TYPES = _PLAIN | _DOTTED | _TRIPLETS
_VOICES_PER_STAFF = 4  # as notation programs number them

_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 3.1 Partwise//EN"
  "http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="3.1">
"""


def to_musicxml(notes: Sequence[Note], metre: Metre, title: str) -> bytes:
    """The score starts with the bar of the first note. With no notes it is one bar's rest."""
    # As one tree, an hour of piano would take hundreds of megabytes; so bars become text at once.
    parts = [
        _OPENING,
        *(_text(element, level=1) for element in _header(title)),
        '  <part id="P1">\n',
    ]
    parts += (_text(measure, level=2) for measure in _measures(notes, metre))
    return "".join([*parts, "  </part>\n</score-partwise>\n"]).encode()


def _header(title: str) -> list[Element]:
    work, identification, parts = map(Element, ("work", "identification", "part-list"))
    _add(work, "work-title", re.sub("[\ufffe\uffff]", "\ufffd", printable(title)))  # not in XML
    encoding = _add(identification, "encoding")
    _add(encoding, "software", "playlister")
    for left_to_the_reader in ("accidental", "beam", "stem"):
        _add(encoding, "supports", element=left_to_the_reader, type="no")
    part = _add(parts, "score-part", id="P1")
    _add(part, "part-name", "Piano", print_object="no")
    _fill(_add(part, "score-instrument", id="P1-I1"), instrument_name="Piano")
    return [work, identification, parts]


def _measures(notes: Sequence[Note], metre: Metre) -> Iterator[Element]:
    staves, signature = quantise(notes, metre), find_signature(notes)
    bar = metre.beats_per_bar * BEAT
    chords = [chord for staff in staves for voice in staff.voices for chord in voice]
    start = min((chord.start for chord in chords), default=0)
    span = range(start - start % bar, max((chord.end for chord in chords), default=bar), bar)
    voices = [
        (number, index, in_bars(voice, span))
        for number, staff in enumerate(staves, 1)
        for index, voice in enumerate(staff.voices)
    ]
    for count, tick in enumerate(span, 1):
        measure = Element("measure", number=str(count))
        if count == 1:
            _add_attributes(measure, signature, metre, staves)
            _add_tempo(measure, metre)
        for staff, index, bars in voices:
            symbols = next(bars)
            if index and not any(symbol.pitches for symbol in symbols):
                continue
            if (staff, index) != (1, 0):
                _add(_add(measure, "backup"), "duration", bar)
            for symbol in symbols:
                _add_symbol(measure, symbol, signature, staff=staff, voice=index, bar=bar)
        if tick == span[-1]:
            _add(_add(measure, "barline", location="right"), "bar-style", "light-heavy")
        yield measure


def _add_attributes(
    measure: Element, signature: Signature, metre: Metre, staves: Sequence[Staff]
) -> None:
    attributes = _add(measure, "attributes")
    _add(attributes, "divisions", BEAT)
    _fill(_add(attributes, "key"), fifths=signature.sharps, mode=signature.mode)
    _fill(_add(attributes, "time"), beats=metre.beats_per_bar, beat_type=4)
    _add(attributes, "staves", len(staves))
    for number, staff in enumerate(staves, 1):
        sign, line = _CLEFS[staff.clef]
        _fill(_add(attributes, "clef", number=str(number)), sign=sign, line=line)


def _add_tempo(measure: Element, metre: Metre) -> None:
    bpm = round(typical_bpm(metre.beats))
    direction = _add(measure, "direction", placement="above")
    _fill(_add(_add(direction, "direction-type"), "metronome"), beat_unit="quarter", per_minute=bpm)
    _add(direction, "sound", tempo=str(bpm))


def _add_symbol(
    measure: Element, symbol: Symbol, signature: Signature, *, staff: int, voice: int, bar: int
) -> None:
    """A <note> for each pitch, or one for a rest. The schema fixes the order of its children."""
    ties = ["stop"] * symbol.tied_back + ["start"] * symbol.tied_on
    whole_bar_rest = not symbol.pitches and symbol.ticks == bar
    for index, pitch in enumerate(symbol.pitches or [None]):
        note = _add(measure, "note")
        if index:
            _add(note, "chord")
        if pitch is None:
            if voice:
                note.set("print-object", "no")  # a second voice's rests only add clutter
            _add(note, "rest", **({"measure": "yes"} if whole_bar_rest else {}))
        else:
            step, alter, octave = signature.spell(pitch)
            _fill(
                _add(note, "pitch"), step=step, **({"alter": alter} if alter else {}), octave=octave
            )
        _add(note, "duration", symbol.ticks)
        for tie in ties:
            _add(note, "tie", type=tie)
        _add(note, "voice", (staff - 1) * _VOICES_PER_STAFF + voice + 1)
        if not whole_bar_rest:
            _add_value(note, symbol)
        _add(note, "staff", staff)
        marks = [Element("tied", type=tie) for tie in ties]
        if symbol.in_triplet and not index:
            edges = {"start": symbol.start, "stop": symbol.start + symbol.ticks}
            marks += [Element("tuplet", type=edge) for edge, at in edges.items() if at % BEAT == 0]
        if marks:
            _add(note, "notations").extend(marks)


def _add_value(note: Element, symbol: Symbol) -> None:
    _add(note, "type", _TYPES[symbol.ticks])
    if symbol.ticks in _DOTTED:
        _add(note, "dot")
    if symbol.in_triplet:
        _fill(_add(note, "time-modification"), actual_notes=3, normal_notes=2, normal_type="eighth")


def _add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    """Append a child. Underscores in keyword names stand for hyphens, here and in `_fill`."""
    child = SubElement(parent, tag, {k.replace("_", "-"): v for k, v in attributes.items()})
    child.text = None if text is None else str(text)
    return child


def _fill(parent: Element, **children: object) -> None:
    for tag, text in children.items():
        _add(parent, tag.replace("_", "-"), text)


def _text(element: Element, *, level: int) -> str:
    indent(element, level=level)
    return f"{'  ' * level}{tostring(element, encoding='unicode')}\n"
