"""What can be said of a plot without loading matplotlib."""

from importlib.util import find_spec
from pathlib import Path

from playlister.errors import PlaylisterError, install_command

_FORMATS = (".png", ".svg", ".pdf")


def check_plot(path: Path | None) -> None:
    """Refuse a plot that cannot be drawn, before any time goes into the analysis."""

    if path is None:
        return
    if path.suffix.lower() not in _FORMATS:
        raise PlaylisterError(f"cannot plot to {path}; use a name ending in {', '.join(_FORMATS)}")
    if find_spec("matplotlib") is None:
        raise PlaylisterError(f"plots need matplotlib; run {install_command('matplotlib')!r}")
