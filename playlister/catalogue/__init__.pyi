# What a plain query does not need, loaded on first use so that `similar` stays quick.

from .refitting import refresh as refresh
from .refitting import refresh_after_writing as refresh_after_writing
from .refitting import refreshing as refreshing
