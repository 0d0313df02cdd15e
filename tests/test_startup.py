"""What a query may load. An import belongs inside a function only to keep to this."""

import os
import subprocess
import sys

import pytest

ALLOWED = "lazy_loader, numpy, platformdirs, typer"
# Prints the installed packages that were loaded, however the code before it ends.
REPORT = """
import atexit, sys
atexit.register(lambda: print("\\n", *(
    name.split(".")[0] for name, module in sys.modules.items()
    if "-packages" in (getattr(module, "__file__", None) or "")
)))
"""


def packages_loaded_by(code, *arguments):
    output = subprocess.check_output([sys.executable, "-c", REPORT + code, *arguments], text=True)
    return set(output.splitlines()[-1].split()) - {"playlister"}


def packages_loaded_by_command(*arguments):
    return packages_loaded_by("from playlister.__main__ import main; main()", *arguments)


@pytest.mark.parametrize("query", [["similar", "rock 1"], ["playlist", "rock 1"], ["tracks"]])
def test_a_query_loads_only_the_allowed_packages(library, query):
    loaded = packages_loaded_by_command(*query)
    assert "numpy" in loaded
    assert loaded - packages_loaded_by(f"import {ALLOWED}") == set()


def test_the_help_loads_no_analysis():
    loaded = packages_loaded_by_command("--help")
    assert "typer" in loaded
    assert loaded & {"av", "matplotlib", "scipy", "sklearn"} == set()


def test_a_worker_analyses_without_scipy(music):
    """Importing it would cost each worker as much as hearing a track with --fast."""
    code = (
        "import pathlib, sys; from playlister.indexing.run_task import inspect, listen;"
        "from playlister.features.settings import AnalysisSettings;"
        "path = pathlib.Path(sys.argv[1]);"
        "listen(path, inspect(path, None).tracks, AnalysisSettings());"
        "sys.exit('scipy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, music / "rock" / "rock1.flac"], check=True)


@pytest.mark.parametrize(
    ("command", "chosen", "threads"),
    [("serve", {}, "1"), ("serve", {"OPENBLAS_NUM_THREADS": "2"}, "2"), ("notes", {}, "None")],
)
def test_a_query_keeps_blas_to_one_thread_unless_the_user_has_chosen(command, chosen, threads):
    code = (
        "import atexit, os, sys; from playlister.__main__ import main;"
        "assert 'numpy' not in sys.modules;"
        "atexit.register(lambda: print(os.environ.get('OPENBLAS_NUM_THREADS'))); main()"
    )
    plain = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    arguments = [sys.executable, "-c", code, command, "--help"]
    run = subprocess.run(arguments, env=plain | chosen, capture_output=True, text=True, check=True)
    assert run.stdout.split()[-1] == threads
