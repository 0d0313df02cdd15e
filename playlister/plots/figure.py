"""What every plot shares."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING
from warnings import catch_warnings, filterwarnings

from playlister.errors import PlaylisterError
from playlister.output import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".svg", ".pdf")


def check_plot(path: Path | None) -> None:
    """Refuse a plot that cannot be drawn, before any time goes into the analysis."""
    from importlib.util import find_spec

    if path is None:
        return
    if path.suffix.lower() not in _FORMATS:
        raise PlaylisterError(f"cannot plot to {path}; use a name ending in {', '.join(_FORMATS)}")
    if find_spec("matplotlib") is None:
        raise PlaylisterError("plots need matplotlib; run 'pip install matplotlib'")


@contextmanager
def figure(path: Path, *, size: tuple[float, float] = (12, 6)) -> Iterator["Figure"]:
    """Yield a figure, `size` in inches, and then save it. Text in it is never read as TeX."""
    check_plot(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"text.parse_math": False}), catch_warnings():
        filterwarnings("ignore", "Glyph .* missing")  # a title in a script the font lacks
        drawing = Figure(figsize=size, dpi=110, layout="constrained")
        yield drawing
        with replacing(path) as scratch:
            drawing.savefig(scratch)
