"""Time a command in a process of its own. Linux and macOS only."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

PLAYLISTER = (sys.executable, "-m", "playlister")


@dataclass(frozen=True)
class Cost:
    """CPU includes the workers. `peak_mb` is the largest that any one process grew."""

    wall: float
    cpu: float
    peak_mb: float


def measure(*command: object, status: int = 0, folder: Path | None = None) -> Cost:
    """`status` is what the command must exit with. Its errors are not shown if that is not 0."""
    # By way of a small process: a child is charged with the memory of the one that forked it.
    launcher = (
        "import os, subprocess, sys, time; began = time.perf_counter();"
        f"errors = subprocess.DEVNULL if {status} else None;"
        "child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=errors);"
        "_, status, used = os.wait4(child.pid, 0);"
        "print(time.perf_counter() - began, used.ru_utime + used.ru_stime, used.ru_maxrss);"
        f"sys.exit(os.waitstatus_to_exitcode(status) != {status})"
    )
    arguments = [sys.executable, "-S", "-c", launcher, *map(str, command)]
    report = subprocess.check_output(arguments, text=True, cwd=folder)
    wall, cpu, peak = map(float, report.split())
    return Cost(wall, cpu, peak / (1e6 if sys.platform == "darwin" else 1e3))


def python(code: str, *arguments: object) -> tuple[object, ...]:
    return (sys.executable, "-c", code, *arguments)
