# What only some kinds of seed need, loaded on first use so that `similar` stays quick.

from .from_file import hear as hear
from .from_playlist import EntryFinder as EntryFinder
from .from_words import corrected as corrected
from .from_words import look_up as look_up
from .from_words import look_up_marked as look_up_marked
from .name_matching import Meaning as Meaning
from .unquoted import as_meant as as_meant
