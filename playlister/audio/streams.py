"""A file's audio streams, each read as packets and decoded to frames."""

from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, Protocol

import av
import numpy as np
from av.container import InputContainer

from playlister.audio.source import ByteRange, audio_ranges, open_regular
from playlister.errors import AudioError

# Real containers only: concat, hls, dash and their like open whatever their text names.
_CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,eac3,flac,flv,iff,ircam,loas,matroska,mlp,"
    "mov,mp3,mpc,mpc8,mpeg,mpegts,nistsphere,nut,ogg,oma,qoa,rm,shn,sox,tak,truehd,tta,voc,vqf,"
    "w64,wav,wv,xwma"
)
_OPEN_OPTIONS: dict[str, Any] = {
    "container_options": {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
}
if int(av.__version__.split(".")[0]) < 19:  # PyAV 19 always does this, and refuses the argument
    _OPEN_OPTIONS["metadata_errors"] = "surrogateescape"

# The others state no length, and FFmpeg's estimate from the bit rate can be far off.
_STATES_LENGTH = {"aiff", "ape", "asf", "flac", "mov", "ogg", "tta", "wav", "wv"}
_MAX_READ_ERRORS = 100


class Stream(Protocol):
    """One run of audio. A packet is any object with the buffer protocol."""

    damaged_packets: int

    def stated_seconds(self) -> float | None:
        """The length in the header, where that can be trusted."""

    def parameters(self) -> str:
        """What, besides the packets, decides the sound."""

    def metadata(self) -> dict[str, str]:
        """Tags by lower-case key. Bytes that are not UTF-8 are surrogate escapes."""

    def packets(self) -> Iterator[Any]: ...

    def seconds(self, packet: Any) -> float:
        """How far a packet moves the clock; 0 if unknown. Call it once for each, in order."""

    def decode(self, packet: Any) -> list[av.AudioFrame]:
        """The frames of a packet, or for None, those still held back."""

    def restart(self) -> None:
        """Prepare for a packet that does not follow the last one."""

    def seek(self, seconds: float) -> float | None:
        """Jump to about this time, and return where the next frame begins; None if unknown."""

    def close(self) -> None: ...


def open_streams(path: Path) -> Generator[Stream]:
    """Yield a file's audio stream, or one for each readable link of a chained Ogg."""
    with open_regular(path) as file:
        if not file.read(1):
            raise AudioError(path, "the file is empty")
        ranges = audio_ranges(file, path.suffix)
        failures = []
        for byte_range in ranges:
            try:
                stream = _open(path, byte_range, is_link=len(ranges) > 1)
            except AudioError as error:
                failures.append(error)
                continue
            with closing(stream):
                stream.damaged_packets += len(failures)
                yield stream
        if len(failures) == len(ranges):
            raise failures[0]


def _open(path: Path, source: ByteRange, *, is_link: bool) -> Stream:
    try:
        container = av.open(source, "r", buffer_size=1 << 17, **_OPEN_OPTIONS)
    except av.FFmpegError as error:
        source.seek(0)
        if source.read(4) == b"OggS" and (stream := _SndfileStream.open(source)):
            return stream
        raise AudioError(path, "not audio in a known format, or its header is damaged") from error
    decodable = [stream for stream in container.streams.audio if stream.codec_context]
    if not decodable:
        cause = (
            "there is no decoder for its audio; convert it to FLAC"
            if container.streams.audio
            else "it has no audio stream"
        )
        container.close()
        raise AudioError(path, cause)
    default = av.stream.Disposition.default
    chosen = max(decodable, key=lambda stream: bool(stream.disposition & default))
    return _FFmpegStream(source, container, chosen, is_link)


class _FFmpegStream:
    def __init__(
        self, source: ByteRange, container: InputContainer, stream: av.AudioStream, is_link: bool
    ) -> None:
        self._source, self._container, self._stream = source, container, stream
        self._is_link = is_link
        self._codec = stream.codec_context
        self._codec.thread_count = 1  # files are decoded in parallel already
        if self._codec.name == "flac":  # channels apart are quicker to mix than interleaved
            self._codec.options = {"request_sample_fmt": "s16p"}
        self._is_ogg = container.format.name == "ogg"
        self._clock: int | None = None
        self._tick = float(stream.time_base or 0)
        self.damaged_packets = 0

    def stated_seconds(self) -> float | None:
        if self._is_link:  # a captured broadcast's clock need not start at 0
            return None
        name = self._container.format.name.split(",")[0]
        if name in _STATES_LENGTH or (name == "mp3" and self._has_frame_count()):
            return (self._stream.duration or 0) * self._tick or None
        return None

    def _has_frame_count(self) -> bool:
        position = self._source.tell()
        self._source.seek(0)
        first_frame = self._source.read(64)
        self._source.seek(position)
        return any(mark in first_frame for mark in (b"Xing", b"Info", b"VBRI"))

    def parameters(self) -> str:
        codec = self._codec
        return f"{codec.codec.canonical_name} {codec.sample_rate} {codec.layout.nb_channels}"

    def metadata(self) -> dict[str, str]:
        # Ogg keeps its tags on the stream. Elsewhere a stream's "title" is a name, like "Stereo".
        on_stream = self._stream.metadata if self._is_ogg else {}
        return {key.lower(): text for key, text in (on_stream | self._container.metadata).items()}

    def packets(self) -> Iterator[Any]:
        for _ in range(_MAX_READ_ERRORS):
            try:
                for packet in self._container.demux(self._stream):
                    if packet.size:  # an empty packet would end the decoder
                        yield packet
            except (av.FFmpegError, IndexError):  # IndexError: a stream appeared mid-file
                self.damaged_packets += 1
            else:
                return

    def seconds(self, packet: Any) -> float:
        ticks: int = packet.duration or 0
        # FFmpeg's Vorbis durations add up as much as 5% short, but Ogg's timestamps are right.
        if self._is_ogg and packet.pts is not None:
            before, self._clock = self._clock, packet.pts + ticks
            if before is not None and abs(self._clock - before) * self._tick < 1:
                ticks = self._clock - before
        return ticks * self._tick

    def decode(self, packet: Any) -> list[av.AudioFrame]:
        try:
            return self._codec.decode(packet)
        except av.FFmpegError:
            self.damaged_packets += 1
            return []

    def restart(self) -> None:
        self._codec.flush_buffers()

    def seek(self, seconds: float) -> float | None:
        if self._is_link or not self._tick:
            return None
        origin = self._stream.start_time or 0
        target = origin + int(seconds / self._tick)
        try:
            # Only a decoded frame shows where a jump lands, so it is made twice.
            self._container.seek(target, stream=self._stream)
            first = next((frame for p in self.packets() for frame in self.decode(p)), None)
            self._container.seek(target, stream=self._stream)
        except av.FFmpegError:
            return None
        return None if first is None or first.pts is None else (first.pts - origin) * self._tick

    def close(self) -> None:
        self._container.close()


class _SndfileStream:
    """Ogg whose headers FFmpeg refuses and libsndfile reads. Packets are blocks of samples."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.damaged_packets = 0

    @classmethod
    def open(cls, source: ByteRange) -> "_SndfileStream | None":
        import soundfile

        source.seek(0)
        try:
            return cls(soundfile.SoundFile(source))
        except soundfile.SoundFileError:
            return None

    def stated_seconds(self) -> float | None:
        return None

    def parameters(self) -> str:
        return f"sndfile {self._file.samplerate} {self._file.channels}"

    def metadata(self) -> dict[str, str]:
        return dict(self._file.copy_metadata())

    def packets(self) -> Iterator[Any]:
        try:
            while len(block := self._file.read(4096, dtype="float32", always_2d=True)):
                yield block
        except RuntimeError:  # the root of soundfile's read errors
            self.damaged_packets += 1

    def seconds(self, packet: Any) -> float:
        return float(len(packet) / self._file.samplerate)

    def decode(self, packet: Any) -> list[av.AudioFrame]:
        if packet is None:
            return []
        layout = f"{self._file.channels} channels"
        frame = av.AudioFrame.from_ndarray(np.reshape(packet, (1, -1)), "flt", layout)
        frame.sample_rate = self._file.samplerate
        return [frame]

    def restart(self) -> None:
        """Blocks of samples do not depend on one another."""

    def seek(self, seconds: float) -> float | None:
        return None

    def close(self) -> None:
        self._file.close()
