# What only writing to a library needs, loaded on first use so that a query does not pay for it.

from .indexer import IndexReport as IndexReport
from .pool import usable_cores as usable_cores
from .roots import check_paths as check_paths
from .roots import forget as forget
from .roots import relocate as relocate
from .run import run_index as run_index
