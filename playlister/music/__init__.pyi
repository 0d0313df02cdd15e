# What the commands need beyond the public API, loaded on first use so that `--help` is quick.

from .chords.chart import Chart as Chart
from .chords.charting import chart_chords as chart_chords
from .chords.from_songs import train_chord_model as train_chord_model
from .chords.lead_sheet import lead_sheet as lead_sheet
from .notes.components import analyse_components as analyse_components
from .notes.formats import check_notes_format as check_notes_format
from .notes.formats import write_notes as write_notes
from .sections.structure import Comparison as Comparison
from .sections.structure import Section as Section
from .sections.structure import Structure as Structure
from .sections.structure import compare as compare
