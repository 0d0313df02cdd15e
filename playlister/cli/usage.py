"""Say in one line what is wrong with a command line, and what to type in its place."""

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from playlister.cli import guesses
from playlister.cli.help import example_of
from playlister.text.display import spoken_list
from playlister.text.durations import seconds_in

_MOST_NAMED = 4
_REFUSED_BY_TYPE = re.compile(r"(?s)(.+) (is not (in the range|a valid|one of)|does not match)")


def explain(error: Any, arguments: Sequence[str], commands: Mapping[str, Any]) -> str:
    """`error` is the parser's, and `arguments` start with the command's name."""
    name, *rest = arguments
    if name not in commands:
        way_out = "'playlister help' lists the commands"
        return or_run(guesses.meant(arguments, commands), f"{name!r} is not a command", way_out)

    command = commands[name]
    options = guesses.options_of(command)
    words = list(guesses.split(rest, options))
    if hasattr(error, "possibilities"):  # an unknown option
        unknown = next((w.option for w in words if w.option and w.option not in options), None)
        return _unknown_option(unknown or error.option_name, arguments, commands)
    if hasattr(error, "option_name"):
        return _wrong_value_count(error.option_name, arguments, options)
    if hasattr(error, "param_type"):
        return _missing(error.param, words, command)
    if hasattr(error, "param"):
        return _wrong_value(error, words, command)
    if "extra argument" in error.message:
        return _too_many_arguments(words, command)
    return str(error.format_message())


def or_run(line: Sequence[str] | None, cause: str, way_out: str = "") -> str:
    """The cause, and then the command line to run or, without one, the other way out."""
    return f"{cause}; {f'run: playlister {shlex.join(line)}' if line else way_out}"


def _unknown_option(option: str, arguments: Sequence[str], commands: Mapping[str, Any]) -> str:
    name = arguments[0]
    names = {option, *guesses.options_meant(option)}
    owners = [
        other for other, command in commands.items() if names & {*guesses.options_of(command)}
    ]
    way_out = f"'playlister {name} --help' lists its options"
    if name not in owners and 0 < len(owners) <= _MOST_NAMED:
        known = guesses.options_of(commands[owners[0]])
        subject = "it" if option in known else min(names & {*known})
        way_out = f"{subject} belongs to {spoken_list(owners)}"
    return or_run(guesses.meant(arguments, commands), f"{name} has no option {option}", way_out)


def _wrong_value_count(option: str, arguments: Sequence[str], options: Mapping[str, bool]) -> str:
    if not options.get(option):
        return f"{option} takes no value; give it by itself"
    plural = [*arguments[:-1], f"{option}s"] if options.get(f"{option}s") is False else None
    return or_run(plural, f"{option} needs a value", "give one after it")


def _missing(parameter: Any, words: Sequence[guesses.Word], command: Any) -> str:
    is_argument = parameter.param_type_name == "argument"
    cause = f"{command.name} needs {parameter.metavar if is_argument else parameter.opts[0]}"
    # `similar --artist NAME` gives a filter, where a seed was meant.
    group = next((word for word in words if word.option in ("--artist", "--album")), None)
    line = None
    if group and command.name == "similar":
        seed = f"{group.option}:{group.value}"[2:]
        line = [command.name, seed, *(text for w in words if w is not group for text in w.typed)]
    return or_run(line, cause, f"for example: {example_of(command)}")


def _wrong_value(error: Any, words: Sequence[guesses.Word], command: Any) -> str:
    names = error.param.opts if error.param else [error.param_hint]
    name = next((word.option for word in words if word.option in names), names[0])
    if error.param and (refused := _REFUSED_BY_TYPE.match(error.message)):
        cause, value = f"{name} cannot be {refused[1]}", refused[1].strip("'")
        line = None
        if "--length" in names and "--minutes" in guesses.options_of(command) and seconds_in(value):
            others = (text for word in words if word.option not in names for text in word.typed)
            line = [command.name, *others, "--minutes", value]
        return or_run(line, cause, f"give {_allowed(error.param.type)}")
    return f"{name}: {error.message}" if name else str(error.message)


def _allowed(kind: Any) -> str:
    if choices := getattr(kind, "choices", None):
        return spoken_list([*map(str, choices)], "or")
    if formats := getattr(kind, "formats", None):
        return f"a date as {formats[0].replace('%Y', 'YYYY').replace('%m-%d', 'MM-DD')}"
    number = "a whole number" if kind.name.startswith("int") else "a number"
    low, high = getattr(kind, "min", None), getattr(kind, "max", None)
    if low is None:
        return number
    return f"{number} of at least {low:g}" if high is None else f"{number} from {low:g} to {high:g}"


def _too_many_arguments(words: Sequence[guesses.Word], command: Any) -> str:
    wanted = sum(one.param_type_name == "argument" for one in command.params)
    given = [word.typed[-1] for word in words if word.option is None]
    options = [text for word in words if word.option for text in word.typed]
    example = f"for example: {example_of(command)}"
    if not wanted:
        cause = f"{command.name} takes only options, and {given[0]!r} is not one"
        return or_run(_as_options(words, command), cause, example)
    if wanted > 1 and "--never" not in options:
        return f"{command.name} takes {wanted} names, so put each one in quotes; {example}"
    if any(map(os.path.isfile, given)):
        return f"{command.name} takes one file at a time; {example}"
    line = [command.name, " ".join(given), *options]
    return or_run(line, "a name with spaces needs quotes", example)


def _as_options(words: Sequence[guesses.Word], command: Any) -> list[str] | None:
    """The line with each stray word as a flag, as in `mixes daily`, or as more of a name."""
    options, line, option = guesses.options_of(command), [command.name], None
    for word in words:
        if word.option:
            line, option = line + word.typed, word.option
        elif options.get(flag := f"--{word.typed[0]}") is False:
            line, option = [*line, flag], flag
        elif option in guesses.OPTIONS_OF_NAMES:
            line[-1] += f" {word.typed[-1]}"
        else:
            return None
    return line
