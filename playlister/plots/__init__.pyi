# Each is loaded on first use, so that matplotlib is needed only to draw.

from .checks import check_plot as check_plot
from .chords import plot_chords as plot_chords
from .components import plot_components as plot_components
from .features import plot_features as plot_features
from .map import plot_path as plot_path
from .notes import plot_piano_roll as plot_piano_roll
from .rhythm import plot_beats as plot_beats
from .rhythm import plot_onsets as plot_onsets
from .sections import plot_comparison as plot_comparison
from .sections import plot_structure as plot_structure
