"""Settings for processes that share the cores with others: workers, queries and servers."""

import os
import sys

# BLAS's threads spin while they wait for each other, which is ruinous once the cores are busy.
_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
# Without these, glibc hands each batch's arrays back to the system and faults them in anew.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(64 << 20), "MALLOC_MMAP_THRESHOLD_": str(16 << 20)}


def prefer_one_thread() -> None:
    """For this process's BLAS, unless the user has chosen. It must come before numpy is loaded."""
    if not os.environ.keys() & _ONE_THREAD.keys():
        os.environ.update(_ONE_THREAD)


def child_command(module: str) -> list[str]:
    return [sys.executable, "-P", "-m", module]


def child_environment() -> dict[str, str]:
    """The child finds the very modules that this process found."""
    search_path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    return {**os.environ, **_ONE_THREAD, **_KEEP_MEMORY, "PYTHONPATH": search_path}
