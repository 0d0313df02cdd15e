"""The info command."""

from playlister.catalogue import refit_log
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import clock, print_json
from playlister.text.display import printable


def info(
    db: Db = None, config: ConfigFile = None, json: Json = False, verbose: Verbose = False
) -> None:
    """Show where the library is and what it holds.

    It also lists the analysis settings, your music folders and any files that were skipped.

    Example: playlister info --json
    """
    with open_library(db, config) as library:
        about = library.info()
    if json:
        print_json(about)
        return
    lines: list[tuple[str, object]] = [
        ("Library", about.path),
        ("Tracks", f"{about.tracks}, lasting {clock(about.duration)}"),
        ("Silent", about.silent),
        ("Excerpted", about.excerpted),
        *[("Outdated", f"{about.outdated} ('index' upgrades them)")] * bool(about.outdated),
        ("Missing", f"{about.missing} (absent or excluded)" if about.missing else 0),
        ("Settings", ", ".join(f"{name} {value}" for name, value in about.settings.items())),
        *(("Root", root) for root in about.roots),
        *(("Excluded", pattern) for pattern in about.excludes),
        *(("Skipped", f"{note.path}: {note.reason}") for note in about.skipped),
        *(("Warning", f"{note.path}: {note.reason}") for note in about.warnings),
    ]
    if about.refit_failure:
        lines.append(("Warning", refit_log.warning(about.refit_failure)))
    for label, value in lines:
        print(printable(f"{label:<10} {value}"))
