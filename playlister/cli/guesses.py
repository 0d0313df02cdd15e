"""Turn a command line with guessed names into the one that was meant.

A guess is answered and not accepted, so that each thing keeps one name in the help and in scripts.
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

_VALUE_ALONE = ""  # stands for an option whose value is an argument by itself
_LEAST_LIKENESS = 0.75
_VERBS = ("list", "ls", "show", "make", "create", "generate")  # as in `list albums`
_NOUNS = ("track", "song", "songs", "artist", "album", "mix", "sounds", "moods")
_UNLISTED = ("genres", "years", "keys", "playlists")

# The options whose value is free text, which is often typed without its quotes.
OPTIONS_OF_NAMES = (
    "--genre", "--not-genre", "--artist", "--not-artist", "--album", "--to", "--unlike",
    "--subsonic",
)  # fmt: skip

# What was meant, and the guesses at it.
_COMMANDS = {
    "index": "scan rescan import add update refresh sync init analyse analyze",
    "tracks": "search find list ls query show song songs",
    "tracks --duplicates": "duplicates dupes",
    "info": "stat stats statistics status config",
    "similar": "recommend neighbours neighbors related",
    "playlist": "make create generate play",
    "playlist --mpd": "queue mpd",
    "mixes --daily": "daily",
    "serve": "web ui gui browse browser open",
    "feedback --like": "like",
    "feedback --dislike": "dislike",
    "feedback --never": "never ban block",
    "playlist --help": "sounds moods",
    "forget": "remove rm delete",
    "relocate": "move mv",
    "beats": "tempo bpm",
    "notes": "transcribe midi",
    "help": "man manual usage commands",
    "--version": "version -v -V",
}
_OPTIONS = {
    "--sounds": "--mood --moods --style --vibe --tag --tags",
    "-n": "--limit --max --top --number --num --size --tracks --songs --n -l",
    "--minutes": "--time --mins -m",
    "--bpm": "--tempo",
    "--year": "--decade --date",
    "--key": "--camelot",
    "--path": "--folder --dir --directory",
    "--not-artist": "--exclude-artist --no-artist",
    "--not-genre": "--exclude-genre --no-genre",
    "--not-path": "--exclude --exclude-path",
    "--sort": "--order --order-by --sort-by",
    "--reverse": "--desc --descending",
    "--variety 0.5": "--shuffle --random",
    "-o": "--out --save --export --m3u",
    "--db": "--library --database",
    "--jobs": "--workers --threads --cores",
    "--port": "-p",
    "--no-open": "--no-browser",
    "--help": "-?",
    "--fast": "--quick",
    "--recheck": "--force",
    "--explain": "--why",
    _VALUE_ALONE: "--seed --from --like --song --track --title --search --query --file --input "
    "--folder --dir --directory --path --recursive -r",
}


@dataclass(frozen=True)
class Word:
    """An option with its value, or an argument, which has no `option`."""

    option: str | None
    typed: list[str]

    @property
    def value(self) -> str:
        """An option's value, whether it came after a space or after "="."""
        return self.typed[-1].removeprefix(f"{self.option}=")


def options_of(command: Any) -> dict[str, bool]:
    """Each name of each of its options, and whether a value follows it."""
    options = [one for one in command.params if one.param_type_name == "option"]
    named = {name: not option.is_flag for option in options for name in option.opts}
    return named | {"--help": False, "-h": False}


def split(arguments: Sequence[str], options: Mapping[str, bool]) -> Iterator[Word]:
    """What follows a command's name. An unknown option is taken to have no value."""
    rest = iter(arguments)
    for text in rest:
        name = text.partition("=")[0]
        if text == "--":
            yield Word(None, [text, *rest])
        elif text not in options and not re.match(r"-\D", text):
            yield Word(None, [text])
        elif options.get(text):
            yield Word(name, [text, *filter(None, [next(rest, None)])])
        else:  # a short option may be joined to its value, as in -n5
            yield Word(text[:2] if options.get(text[:2]) and text[2:].isdigit() else name, [text])


def options_meant(typed: str) -> list[str]:
    """The options that this is a guess at, whichever commands have them."""
    return [name.split()[0] for name in _guessed(typed, _OPTIONS) if name != _VALUE_ALONE]


def meant(arguments: Sequence[str], commands: Mapping[str, Any]) -> list[str] | None:
    """The command line with every guess put right, or None if one cannot be."""
    if not (line := _with_command(arguments, commands)) or line[0] not in commands:
        return line
    name, *rest = line
    if name == "similar" and _with_options(rest, commands[name]) is None:
        name = "playlist"  # which takes nearly all that `similar` takes, and more
    if name == "tracks" and (flag := {"--artists", "--albums"}.intersection(rest[-1:])):
        name, rest = flag.pop()[2:], rest[:-1]
    mended = _with_options(rest, commands[name])
    return None if mended is None or not _can_run(mended, commands[name]) else [name, *mended]


def _can_run(arguments: Sequence[str], command: Any) -> bool:
    """Whether each option has its value, and no argument is given to a command that takes none."""
    options = options_of(command)
    takes_arguments = any(one.param_type_name == "argument" for one in command.params)
    return "--help" in arguments or all(
        takes_arguments if word.option is None else not options.get(word.typed[-1])
        for word in split(arguments, options)
    )


def _with_command(arguments: Sequence[str], commands: Mapping[str, Any]) -> list[str] | None:
    first, *rest = arguments
    if first in commands:
        return list(arguments)
    if first.startswith("-"):  # options typed before the command
        for place, name in enumerate(rest):
            if name in commands or _guessed(name, _COMMANDS):
                moved = [name, *rest[place + 1 :], first, *rest[:place]]
                return _with_command(moved, commands)
    if first in _VERBS and rest[:1] and rest[0] in (*commands, *_NOUNS):
        return _with_command(rest, commands)
    if first in _VERBS and rest[:1] == ["all"]:
        return _with_command([first, *rest[1:]], commands)
    if first in _VERBS and rest[:1] and rest[0] in _UNLISTED:
        return None
    names = _guessed(first, _COMMANDS) or _guessed(first.lower(), _COMMANDS)
    if names := names or _close(first.lower(), [*commands]):
        return [*names[0].split(), *rest]
    if os.path.exists(first):
        return ["index" if os.path.isdir(first) else "similar", *arguments]
    return None


def _with_options(arguments: Sequence[str], command: Any) -> list[str] | None:
    options, mended = options_of(command), list[str]()
    for word in split(_with_values_guessed(arguments), options):
        # A count as `head -5` takes it. After a guessed option, it is that option's value.
        is_value = bool(mended) and options.get(mended[-1])
        if word.option is None and not is_value and re.fullmatch(r"-\d+", word.typed[0]):
            if "-n" not in options:
                return None
            mended += ["-n", word.typed[0][1:]]
            continue
        if word.option is None or word.option in options:
            mended += word.typed
            continue
        names = [
            name
            for name in _guessed(word.option, _OPTIONS) or _guessed(f"-{word.option}", _OPTIONS)
            if name == _VALUE_ALONE or name.split()[0] in options
        ]
        if not (names := names or _typo_for(word.option, options)):
            return None
        mended += [*names[0].split(), *filter(None, [word.typed[0].partition("=")[2]])]
    return mended


def _with_values_guessed(arguments: Sequence[str]) -> list[str]:
    """Put right the guesses whose value has to change along with their name."""
    line = re.sub(r"--format[=\0]json\b", "--json", "\0".join(arguments))
    line = re.sub(r"--hours?[=\0]([\d.]+)h?(?=\0|$)", r"--minutes\000\1h", line)
    return line.split("\0") if arguments else []


def _typo_for(typed: str, options: Mapping[str, bool]) -> list[str]:
    """A name that is only negated, as --not-sounds is of --sounds, is no typo."""
    bare = typed.lstrip("-").lower()
    names = [name[2:] for name in options if name.startswith("--")]
    alike = [name for name in names if name.startswith("no") == bare.startswith("no")]
    return [] if _guessed(typed, _OPTIONS) else [f"--{name}" for name in _close(bare, alike)]


def _guessed(typed: str, table: Mapping[str, str]) -> list[str]:
    return [name for name, guesses in table.items() if typed in guesses.split()]


def _close(typed: str, names: Sequence[str]) -> list[str]:
    return get_close_matches(typed, names, 1, _LEAST_LIKENESS)
