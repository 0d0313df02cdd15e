"""Writing a user's file so that a failure leaves the old one whole."""

import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from playlister.errors import PlaylisterError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with `path`'s suffix; on success it takes the place of `path`."""
    try:
        if path.exists() and not path.is_file():
            yield path  # a device or a pipe, such as /dev/stdout, must not be replaced
            return
        target = Path(os.path.realpath(path))
        scratch = target.with_name(f".playlister-{os.urandom(6).hex()}{path.suffix}")
        try:
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise PlaylisterError(f"cannot write {path}: {error.strerror or error}") from error


def refuse_to_overwrite(source: Path, *outputs: Path | None) -> None:
    """Guard against a slip that would write a result over the file it came from."""
    for output in outputs:
        if output and output.exists() and source.exists() and output.samefile(source):
            raise PlaylisterError(f"{output} is the input; choose another name for the output")


def check_ending(output: Path, what: str, endings: Collection[str]) -> None:
    if output.suffix.lower() not in endings:
        raise PlaylisterError(
            f"cannot write {what} to {output}; use a name ending in {', '.join(endings)}"
        )
