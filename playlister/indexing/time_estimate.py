"""How long an analysis will take, and a word about `--fast` for whoever faces a long one."""

import logging
import time
from collections.abc import Iterable

from playlister.audio.formats import MEDIA_SUFFIXES
from playlister.indexing.tasks import Progress
from playlister.store.files import FoundFile

_AUDIO_SECONDS_PER_SECOND = 400  # roughly what one core manages
_LOSSLESS = {".aif", ".aiff", ".ape", ".dff", ".dsf", ".flac", ".tak", ".tta", ".wav", ".wv"}
_LOSSLESS_BYTES_PER_SECOND, _LOSSY_BYTES_PER_SECOND = 120_000, 28_000
_LONGEST_GUESS = 3600  # seconds; a larger file is probably video
_LONG_WAIT = 5 * 60
_SECONDS_TO_MEASURE = 15

log = logging.getLogger(__name__)


def time_to_hear(audio_seconds: float, jobs: int) -> float:
    return audio_seconds / _AUDIO_SECONDS_PER_SECOND / jobs


def about(seconds: float) -> str:
    minutes = max(1, round(seconds / 60))
    return f"about {minutes} min" if minutes < 120 else f"about {minutes / 60:.0f} hours"


def suggesting_fast(progress: Progress, new: Iterable[FoundFile], jobs: int) -> Progress:
    """Suggest it now if these files look like a long wait, or else once the pace shows one."""
    music = [file for file in new if file.path.suffix.lower() in MEDIA_SUFFIXES]
    began, told = time.monotonic(), False

    def suggest(wait: float) -> None:
        nonlocal told
        if not told and wait > _LONG_WAIT:
            told = True
            log.warning(
                "analysing %d new files in full will take %s. For a usable library in under half "
                "the time, stop with Ctrl-C and add --fast; nothing is lost, and a later index "
                "without --fast refines it",
                len(music),
                about(wait),
            )

    def watched(done: int, total: int) -> None:
        if done and (elapsed := time.monotonic() - began) > _SECONDS_TO_MEASURE:
            suggest(elapsed / done * (len(music) - done))
        progress(done, total)

    suggest(time_to_hear(sum(map(_likely_seconds, music)), jobs))
    return watched


def _likely_seconds(file: FoundFile) -> float:
    is_lossless = file.path.suffix.lower() in _LOSSLESS
    rate = _LOSSLESS_BYTES_PER_SECOND if is_lossless else _LOSSY_BYTES_PER_SECOND
    return min(file.stamp[0] / rate, _LONGEST_GUESS)
