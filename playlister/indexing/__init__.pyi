# What `Library.index` needs, loaded on first use so that a query does not pay for it.

from .indexer import IndexReport as IndexReport
from .pool import usable_cores as usable_cores
from .run import run_index as run_index
