"""From a recording to its chart."""

from playlister.audio.recording import Recording
from playlister.music.chords.chart import Chart, make_chart
from playlister.music.chords.from_file import Chords
from playlister.music.key.key import Key
from playlister.music.rhythm.from_file import analyse_beats
from playlister.music.sections.from_file import analyse_sections


def chart_chords(recording: Recording, chords: Chords, key: Key | None) -> Chart:
    """Lay a recording's `chords` on its beats and in its sections."""
    beats, sections = analyse_beats(recording), analyse_sections(recording).sections
    return make_chart(chords.segments, beats.times, sections, key=key, bpm=beats.bpm)
