"""Put right a command line whose seed is not found, because it was meant as an option."""

import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile
from pathlib import PurePath
from typing import Any

from playlister.cli.guesses import OPTIONS_OF_NAMES, Word, options_of, split
from playlister.cli.usage import or_run
from playlister.errors import SeedError, UsageError
from playlister.features.style.phrases import known_words
from playlister.filters import parse_keys
from playlister.players.formats import PLAYLIST_ENDINGS
from playlister.seeds.seed import AmbiguousSeedError, UnknownSeedError
from playlister.text.durations import seconds_in

_FIELD = re.compile(r"(?is)(genre|year|key|bpm|path|sounds|mood):(.+)")
# What reads each option whose value is often several words.
_READERS: dict[str, Callable[[str], object]] = {
    "--sounds": lambda text: known_words([text]),
    "--not-sounds": lambda text: known_words([text]),
    "--key": lambda text: parse_keys([text]),
    "--minutes": seconds_in,
}


def with_advice(
    error: SeedError, arguments: Sequence[str], commands: Mapping[str, Any]
) -> SeedError:
    """The error to report in this one's place, with what else its seed may have meant."""
    about = error.__cause__ if isinstance(error.__cause__, AmbiguousSeedError) else error
    if not isinstance(about, UnknownSeedError | AmbiguousSeedError):
        return error
    is_unknown = isinstance(about, UnknownSeedError)
    line = _meant(arguments, about.text, getattr(about, "is_genre", False), commands)
    if line and is_unknown:
        return SeedError(or_run(line, f"no file or track matches {about.text!r}"))
    if line:
        error.add_note(f"If you did not mean a name, run: playlister {shlex.join(line)}")
    elif quoted := _with_quotes(arguments, about.text, commands):
        error.add_note(f"If it is part of {quoted[0]}, write {shlex.join(quoted)}.")
    return error


def _with_quotes(
    arguments: Sequence[str], seed: str, commands: Mapping[str, Any]
) -> list[str] | None:
    """The option that the seed follows and its whole value, as for `--not-artist miles davis`."""
    name, *rest = arguments
    words = list(split(rest, options_of(commands[name])))
    for place, word in enumerate(words[:-1], 1):
        loose = list(takewhile(lambda one: one.option is None, words[place:]))
        texts = [_text(loose), *(one.typed[-1] for one in loose)]
        if word.option in OPTIONS_OF_NAMES and seed in texts and " " not in word.typed[-1]:
            return [word.option, f"{word.value} {texts[0]}"]
    return None


def _meant(
    arguments: Sequence[str], seed: str, is_genre: bool, commands: Mapping[str, Any]
) -> list[str] | None:
    """The command line that was probably meant, or None if the seed is just a wrong name."""
    name, *rest = arguments
    if rest == ["help"]:
        return ["help", name]
    if name not in ("similar", "playlist", "radio"):
        return None
    words = list(split(rest, options_of(commands[name])))
    seeds = [word for word in words if word.option is None]
    unknown = [word for word in seeds if word.typed == [seed]]
    # Without quotes, "hip hop" is two seeds, of which only one may be unknown.
    for suspects in (seeds, unknown) if unknown or _text(seeds) == seed else ():
        if suspects and (line := _mended(words, suspects, seed, is_genre)):
            name = "playlist" if name == "similar" else name  # which needs no seed
            options = options_of(commands[name])
            if all(word.option in (None, *options) for word in line):
                return [name, *(text for word in line for text in word.typed)]
    return None


def as_option(text: str, *, is_genre: bool = False) -> list[str] | None:
    """The option and value that some words stand for, such as `--year 80s`."""
    if field := _FIELD.fullmatch(text):
        return [f"--{field[1].lower().replace('mood', 'sounds')}", field[2]]
    if re.fullmatch(r"(19|20)?\d0'?s|(19|20)\d\d", text):
        return ["--year", text]
    if _is_value("--sounds", text):
        return ["--sounds", text]
    if is_genre:
        return ["--genre", text]
    return ["--minutes", text] if _is_value("--minutes", text) else None


def _mended(
    words: list[Word], suspects: list[Word], seed: str, is_genre: bool
) -> list[Word] | None:
    text, place = _text(suspects), words.index(suspects[0])
    before, after = words[:place], [word for word in words[place:] if word not in suspects]
    if before and (option := before[-1].option):
        whole = f"{before[-1].value} {text}"
        if _is_value(option, whole):
            return [*before[:-1], Word(option, [option, whole]), *after]
    typed = as_option(text, is_genre=is_genre and text == seed)
    if before and text == seed and PurePath(text).suffix.lower() in PLAYLIST_ENDINGS:
        typed = None if any(word.option in ("-o", "--output") for word in words) else ["-o", text]
    return [*before, Word(typed[0], typed), *after] if typed else None


def _text(words: Sequence[Word]) -> str:
    return " ".join(word.typed[-1] for word in words)


def _is_value(option: str, text: str) -> bool:
    try:
        return option in _READERS and bool(_READERS[option](text))
    except UsageError:
        return False
