"""Find every tag in a file. No one reader sees them all, and no one tag need hold every field."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playlister.audio.source import ByteRange, find_layout, open_regular
from playlister.audio.tags import ape, id3, matroska, native
from playlister.audio.tags.fields import Item, choose_texts, make_tags
from playlister.metadata.track import Tags
from playlister.text.codepages import UNCLEAR

# Monkey's Audio, WavPack, Musepack and TAK, where an APE tag is at home and ID3v2 is a guest.
_APE_FORMATS = (b"MAC ", b"wvpk", b"MPCK", b"MP+", b"tBaK")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FileTags:
    """A file's tags, with any CUE sheet among them.

    `cue_starts` maps seconds to track numbers, from a FLAC CUESHEET block, which has no titles.
    """

    tags: Tags
    cue_sheet: str | None
    cue_starts: dict[float, int]
    warning: str | None


def read_tags(path: Path, metadata: Mapping[str, str], code_page: str | None = None) -> FileTags:
    """Each field comes from the most trusted tag that has it.

    `metadata` is what FFmpeg found. It alone covers RIFF INFO, and it keeps bytes in Vorbis
    comments and MP4 that mutagen drops. It never sees the tags around the audio.
    """
    tags, opened = _all_tags(path, metadata)
    texts, doubtful = choose_texts(tags, code_page)
    sheet = texts.pop("cuesheet", None)
    warning = UNCLEAR if doubtful else None
    return FileTags(make_tags(texts), sheet, native.cue_starts(opened), warning)


def read_items(path: Path, metadata: Mapping[str, str]) -> list[Item]:
    """Every key and value, those of the most trusted tag first."""
    tags, _ = _all_tags(path, metadata)
    return [item for items in tags for item in items]


def _all_tags(path: Path, metadata: Mapping[str, str]) -> tuple[list[list[Item]], Any]:
    """The items of each tag, the most trusted first, and mutagen's view of the file."""
    with open_regular(path) as file:
        layout = find_layout(file)
        audio = ByteRange(file, *layout.audio, path.name)
        head = audio.read(4)
        opened = None
        with _forgiving(path):
            opened = native.load(audio)

        is_matroska = head == matroska.SIGNATURE
        own = _salvage(path, matroska.items(audio) if is_matroska else native.items(opened))
        id3v2 = [id3.v2_items(tag) for tag in layout.tags("ID3v2")]
        apev2 = [ape.items(tag) for tag in layout.tags("APE")]
        readers = [
            own,
            *(apev2 + id3v2 if head.startswith(_APE_FORMATS) else id3v2 + apev2),
            () if is_matroska and own else _ffmpeg_items(metadata),  # it mixes up the levels
            *(id3.v1_items(tag) for tag in layout.tags("ID3v1")),
        ]
    return [_salvage(path, items) for items in readers], opened


def _ffmpeg_items(metadata: Mapping[str, str]) -> Iterator[Item]:
    return ((key, text.encode("utf-8", "surrogateescape")) for key, text in metadata.items())


def _salvage(path: Path, items: Iterable[Item]) -> list[Item]:
    """The items up to any damage."""
    kept: list[Item] = []
    with _forgiving(path):
        kept.extend(items)
    return kept


@contextmanager
def _forgiving(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # broken tags raise all kinds, and must not cost the audio
        log.debug("%s: %s", path, error)
