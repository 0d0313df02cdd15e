"""Decode a file once, and analyse each track in it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from playlister.audio.decode import Decoder
from playlister.audio.probe import agree
from playlister.errors import AudioError
from playlister.features.analysis import Analysis
from playlister.features.cutoff.detection import has_holes
from playlister.features.cutoff.restoring import restorer_for, without_fragile
from playlister.features.descriptor import describe
from playlister.features.extractor import Extractor, Frames
from playlister.features.frame import FRAME_FEATURES
from playlister.features.passage import thirds
from playlister.features.settings import AnalysisSettings
from playlister.features.style.genres import hear_genres
from playlister.features.style.network import embed
from playlister.features.style.patches import PATCHES, PATCHES_IN_EXCERPTS, pooled_patches
from playlister.features.style.words import best_words
from playlister.indexing.tasks import Heard
from playlister.music.chords.labels import triad_shares
from playlister.music.chords.track_harmony import track_harmony
from playlister.music.rhythm.track_tempo import track_tempo
from playlister.store.files import TrackEntry

_MIN_SECONDS = 0.49  # half a second, less what resampling may round away
_SILENT_RMS = 1e-4  # -80 dBFS: above dither, below any music
_EXCERPTS = 8
_EXCERPT_SECONDS = 6


def listen(
    path: Path,
    tracks: Sequence[TrackEntry],
    settings: AnalysisSettings,
    *,
    excerpts_of: float | None = None,
    on_progress: Callable[[], None] = lambda: None,
) -> Heard:
    """Each track that is long enough with its analysis, and a warning if some sound was lost.

    Given the file's length in seconds as `excerpts_of`, only excerpts of each track are heard.
    """
    decoder = Decoder(path, settings.sample_rate)
    lengths = [(track.end or excerpts_of or 0) - (track.start or 0) for track in tracks]
    excerpted = excerpts_of is not None and max(lengths) > 1.25 * _EXCERPTS * _EXCERPT_SECONDS
    if excerpted:
        pieces = _excerpts(decoder, tracks, lengths)
    else:
        pieces = _split(decoder.blocks(), tracks, settings.sample_rate)

    analyses = []
    for index, group in groupby(pieces, key=lambda piece: piece[0]):
        extractor = Extractor(settings)
        sounding = 0
        for _, samples in group:
            extractor.push(samples)
            if excerpted:
                extractor.end_excerpt()
                sounding += bool(samples @ samples > len(samples) * _SILENT_RMS**2)
            on_progress()
        if excerpted and sounding <= _EXCERPTS / 2:  # they fell in a gap, as before a hidden track
            return listen(path, tracks, settings, on_progress=on_progress)
        heard = extractor.samples / settings.sample_rate
        duration = lengths[index] if excerpted else heard
        if duration >= _MIN_SECONDS:
            analyses.append((tracks[index], summarise(extractor.finish(), duration, excerpted)))

    if excerpted and not (analyses and agree(decoder.clock, excerpts_of or 0)):
        return listen(path, tracks, settings, on_progress=on_progress)  # the header was wrong
    if not analyses:
        raise AudioError(path, "shorter than half a second")
    named = [(replace(t, audio=t.audio or str(decoder.digest)), a) for t, a in analyses]
    left_out = len(tracks) - len(analyses)
    too_short = (
        f"{left_out} of its CUE tracks had under half a second of audio" if left_out else None
    )
    return named, decoder.warning or too_short


def summarise(frames: Frames, duration: float, excerpted: bool = False) -> Analysis:
    harmony = track_harmony(frames.pitch, frames.pitch_rate)
    music = frames.from_first_sound or frames
    tonal = harmony if music is frames else track_harmony(music.pitch, music.pitch_rate)
    silent = bool(frames.features[:, FRAME_FEATURES.index("rms")].max() < _SILENT_RMS)
    passages = thirds(frames, harmony.chords)
    patches = PATCHES_IN_EXCERPTS if excerpted else PATCHES
    if restorer := restorer_for(frames):
        descriptor, variation = restorer.describe(passages)
        pooled = pooled_patches(frames, patches, restorer.filler.limit)
        style = restorer.style(embed(pooled).mean(axis=0))
    else:
        descriptor, variation = describe(passages)
        if has_holes(frames):
            descriptor, variation = without_fragile(descriptor, variation)
        pooled = pooled_patches(frames, patches)
        style = embed(pooled).mean(axis=0)
    genres = hear_genres(pooled)
    return Analysis(
        duration=duration,
        moments=frames.moments.ravel(),
        chords=triad_shares(harmony.chords),
        descriptor=descriptor,
        variation=variation,
        style=style,
        genres=genres,
        words=() if silent else best_words(style, genres),
        key=None if silent else tonal.key,
        key_confidence=None if silent else tonal.key_confidence,
        tempo=None if silent else track_tempo(music.mel_power, music.frame_rate, music.joins),
        silent=silent,
        excerpted=excerpted,
    )


def _split(
    blocks: Iterator[Floats], tracks: Sequence[TrackEntry], rate: int
) -> Iterator[tuple[int, Floats]]:
    """Yield (track index, samples), cutting the blocks where tracks start."""
    starts = np.array([round((track.start or 0) * rate) for track in tracks])
    position = 0
    for block in blocks:
        cuts = starts[(starts > position) & (starts < position + len(block))] - position
        for part in np.split(block, cuts):
            index = int(starts.searchsorted(position, "right")) - 1
            position += len(part)
            if index >= 0:  # what lies before the first track is its pregap
                yield index, part


def _excerpts(
    decoder: Decoder, tracks: Sequence[TrackEntry], lengths: list[float]
) -> Iterator[tuple[int, Floats]]:
    """Yield (track index, samples) for the middle of each of a track's equal parts."""
    spans = []
    for track, length in zip(tracks, lengths, strict=True):
        part = length / _EXCERPTS
        reach = min(part, _EXCERPT_SECONDS) / 2
        middles = (track.start or 0) + part * (np.arange(_EXCERPTS) + 0.5)
        spans += [(middle - reach, middle + reach) for middle in middles.tolist()]
    for span, samples in decoder.excerpts(spans):
        yield span // _EXCERPTS, samples
