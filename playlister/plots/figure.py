"""What every plot shares."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from warnings import catch_warnings, filterwarnings

from matplotlib import rc_context
from matplotlib.figure import Figure

from playlister.output import replacing


@contextmanager
def figure(path: Path, *, size: tuple[float, float] = (12, 6)) -> Iterator[Figure]:
    """Yield a figure, `size` in inches, and then save it. Text in it is never read as TeX."""

    with rc_context({"text.parse_math": False}), catch_warnings():
        filterwarnings("ignore", "Glyph .* missing")  # a title in a script the font lacks
        drawing = Figure(figsize=size, dpi=110, layout="constrained")
        yield drawing
        with replacing(path) as scratch:
            drawing.savefig(scratch)
