"""From a user's files and folders to a chord model, and how well it does on them."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TypeVar

from playlister.errors import PlaylisterError
from playlister.music.chords import corpus, training
from playlister.music.chords.model_file import save_model, shipped_model
from playlister.music.chords.spectrogram import analyse_file
from playlister.output import refuse_to_overwrite

Item = TypeVar("Item")
Heard = TypeVar("Heard")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class TrainingReport:
    """Accuracies are in the order of `songs`.

    Attributes:
        accuracies: Of a model fitted to the other songs. Empty for fewer than two songs.
        log_likelihoods: Of the unlabelled audio, before Baum-Welch and after each round.
    """

    songs: list[corpus.Source]
    accuracies: list[float]
    shipped_accuracies: list[float]
    log_likelihoods: list[float]


def train_chord_model(
    paths: Sequence[Path],
    unlabelled: Sequence[Path],
    output: Path,
    *,
    iterations: int,
    transform: str,
) -> TrainingReport:
    """Fit a model to the songs under `paths`, refine it on `unlabelled`, and save it."""
    sources, audio = corpus.find_sources(paths), corpus.find_audio(unlabelled)
    if paths and not sources:
        raise PlaylisterError("no audio or MIDI files found; name some, or a folder that has them")
    if unlabelled and not audio:
        raise PlaylisterError("no audio found under --unlabelled; name audio files or their folder")
    for file in (*audio, *(file for source in sources for file in vars(source).values() if file)):
        refuse_to_overwrite(file, output)

    shipped = shipped_model()
    songs = _hear_all(sources, lambda source: corpus.hear(source, shipped, transform))
    heard = _hear_all(audio, lambda file: shipped.observe(analyse_file(file, transform).magnitudes))
    model, likelihoods = training.fit(shipped, list(songs.values())), []
    if heard:
        rounds = list(islice(training.refine(model, list(heard.values())), iterations + 1))
        model, likelihoods = rounds[-1][0], [likelihood for _, likelihood in rounds]
    save_model(model, output)

    before = [training.accuracy(shipped, song) for song in songs.values()]
    after = training.leave_one_out(shipped, list(songs.values())) if len(songs) > 1 else []
    return TrainingReport(list(songs), after, before, likelihoods)


def _hear_all(items: Sequence[Item], hear: Callable[[Item], Heard]) -> dict[Item, Heard]:
    """Bad files are skipped with a warning, unless that would leave nothing."""
    heard = {}
    for item in items:
        try:
            heard[item] = hear(item)
        except PlaylisterError as error:
            if not heard and item is items[-1]:
                raise
            log.warning("skipped %s", error)
    return heard
