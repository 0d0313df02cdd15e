# What a plain query does not need, loaded on first use so that `similar` stays quick.

from .refitting import refresh as refresh
from .refitting import refreshing as refreshing
