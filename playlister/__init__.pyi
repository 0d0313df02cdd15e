# The public API. Each name is loaded on first use, so a query never pays for an analysis.

from .errors import PlaylisterError as PlaylisterError
from .filters import Filters as Filters
from .frame_features import analyse_features as analyse_features
from .library.library import Library as Library
from .metadata.track import Match as Match
from .metadata.track import Track as Track
from .music.chords.from_file import analyse_chords as analyse_chords
from .music.chords.from_file import analyse_key as analyse_key
from .music.notes.from_file import analyse_notes as analyse_notes
from .music.rhythm.from_file import analyse_beats as analyse_beats
from .music.rhythm.from_file import analyse_onsets as analyse_onsets
from .music.sections.from_file import analyse_sections as analyse_sections
from .players.formats import write_playlist as write_playlist
