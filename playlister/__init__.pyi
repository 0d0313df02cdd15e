# The public API. Each name is loaded on first use, so a query never pays for an analysis.

from .errors import PlaylisterError as PlaylisterError
from .features.from_file import analyse_features as analyse_features
from .filters import Filters as Filters
from .library.library import Library as Library
from .music.chords.from_file import analyse_chords as analyse_chords
from .music.chords.from_file import analyse_key as analyse_key
from .music.notes.from_file import analyse_notes as analyse_notes
from .music.rhythm.from_file import analyse_beats as analyse_beats
from .music.rhythm.from_file import analyse_onsets as analyse_onsets
from .music.sections.from_file import analyse_sections as analyse_sections
from .players.formats import write_playlist as write_playlist
from .track import Match as Match
from .track import Track as Track
