"""Which files a browser can play, and seek in, as they are."""

from contextlib import closing
from itertools import chain, islice
from pathlib import Path

from playlister.audio.probe import NO_AUDIO
from playlister.audio.source import find_layout, open_regular
from playlister.audio.streams import Stream, open_streams
from playlister.errors import AudioError

# By suffix, the media type and the codecs.
_OGG = ("audio/ogg", {"opus", "vorbis"})
_MP4 = ("audio/mp4", {"aac"})
_NATIVE = {
    ".flac": ("audio/flac", {"flac"}),
    ".m4a": _MP4,
    ".m4b": _MP4,
    ".mp3": ("audio/mpeg", {"mp3"}),
    ".oga": _OGG,
    ".ogg": _OGG,
    ".opus": _OGG,
    ".wav": ("audio/wav", {"pcm_s16le", "pcm_s24le"}),
}
_TOLERATED_SECONDS = 1
_PACKETS_COMPARED = 2000  # nearly a minute, since many tracks begin with silence


def native_type(path: Path, seconds: float) -> str | None:
    """The media type of a file that needs no converting, or else None.

    `seconds` is its true length. A browser that takes it for another would seek to wrong places.
    """
    media_type, codecs = _NATIVE.get(path.suffix.lower(), (None, set()))
    with closing(open_streams(path)) as sources:
        source = next(sources)
        codec, *_ = source.parameters().split()
        if not any(map(source.decode, chain(source.packets(), [None]))):  # FFmpeg trusts a suffix
            raise AudioError(path, NO_AUDIO)
        if codec not in codecs:
            return None
        apparent = source.stated_seconds()
        if apparent is None and codec == "mp3":
            apparent = _seconds_by_bit_rate(path, source)
        is_chained = next(sources, None) is not None  # browsers stop after an Ogg's first link
    is_right = apparent is not None and abs(apparent - seconds) <= _TOLERATED_SECONDS
    return media_type if is_right and not is_chained else None


def _seconds_by_bit_rate(path: Path, source: Stream) -> float | None:
    """What a browser makes of an MP3 that states no length. None if its bit rate varies."""
    packets = list(islice(source.packets(), _PACKETS_COMPARED))
    sizes = [packet.size for packet in packets]
    if not sizes or max(sizes) - min(sizes) > 1:  # some frames have a byte of padding
        return None
    with open_regular(path) as file:
        start, _ = find_layout(file).audio
    # A browser counts the tags at the end, which may hold a picture, as sound.
    return (path.stat().st_size - start) * sum(map(source.seconds, packets)) / sum(sizes)
