"""The command that opens the library in a browser: serve."""

import signal
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Verbose
from playlister.cli.printing import on_terminal, print_note
from playlister.config import find_config
from playlister.errors import PlaylisterError, install_command

DEFAULT_PORT = 8440


def serve(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH...]", help="Folders to index while the page is open."),
    ] = None,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="The address to listen on. If other machines can reach it, "
            "a sign-in token is created and printed.",
        ),
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port. Give 0 for any free one.")
    ] = DEFAULT_PORT,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs",
            "-j",
            min=1,
            help="Analyse this many files at once. Default: one for each core.",
        ),
    ] = None,
    no_open: Annotated[
        bool, typer.Option("--no-open", help="Do not open the page in a browser.")
    ] = False,
    db: Db = None,
    config: ConfigFile = None,
    verbose: Verbose = False,
) -> None:
    """Listen to your library and make playlists in a browser.

    Example: playlister serve ~/Music
    """
    if not (find_spec("flask") and find_spec("waitress")):
        raise PlaylisterError(
            f"serve needs the extra 'web'; run {install_command('flask waitress')!r}"
        )
    from playlister.web.opening import open_in_browser
    from playlister.web.server import Server

    settings = config or find_config()
    with Server(
        db, config=settings, host=host, port=port, folders=paths or (), jobs=jobs
    ) as server:
        signal.signal(signal.SIGTERM, _leave)  # so that it is as orderly as Ctrl-C
        print(server.url, flush=True)
        if server.token:
            print_note(f"The token is {server.token}. Whoever has it can hear your music.")
        indexing = "Indexing has begun, and the page shows its progress. " if paths else ""
        is_opening = on_terminal() and not no_open and open_in_browser(server.url)
        advice = "It is opening in your browser" if is_opening else "Open that address in a browser"
        print_note(f"{advice}. {indexing}Ctrl-C stops the server.")
        server.run()


def _leave(*_: object) -> None:
    raise SystemExit
