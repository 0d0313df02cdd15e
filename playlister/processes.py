"""Start a module of this package in a fresh interpreter, which shares the cores with others."""

import os
import sys

_SETTINGS = {
    # Such processes fill the cores between them, so BLAS must not start threads of its own.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    # Without these, glibc hands each batch's arrays back to the system and faults them in anew.
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
    "MALLOC_MMAP_THRESHOLD_": str(16 << 20),
}


def child_command(module: str) -> list[str]:
    return [sys.executable, "-P", "-m", module]


def child_environment() -> dict[str, str]:
    """The child finds the very modules that this process found."""
    search_path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    return {**os.environ, **_SETTINGS, "PYTHONPATH": search_path}
