"""Help as two plain columns under headings. Typer's boxes leave too little room for words."""

import inspect
from collections.abc import Mapping
from typing import Any

from typer.core import TyperCommand, TyperGroup

_Rows = list[tuple[str, str]]

_WIDEST_NAME = 24
_FIRST, _LAST = "Arguments", "General"
_SHARED = ("--db", "--config", "--json", "--null", "--verbose", "--help")


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _print_help(self, ctx, formatter, {})


class Program(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        tasks: dict[str, _Rows] = {}
        commands: Mapping[str, Any] = self.commands
        width = max(map(len, commands))  # so that the groups line up
        for name, command in commands.items():
            row = name.ljust(width), _paragraphs(command)[0]
            tasks.setdefault(command.rich_help_panel, []).append(row)
        _print_help(self, ctx, formatter, tasks)


def example_of(command: Any) -> str:
    """The command line that its help ends with."""
    return _paragraphs(command)[-1].removeprefix("Example: ")


def described(parameter: Any, choice_mark: str = "|") -> tuple[str, str]:
    """An argument or option as it is typed, and what it means."""
    if parameter.param_type_name == "argument":
        return parameter.metavar or parameter.name.upper(), parameter.help or ""
    names = ", ".join(sorted(parameter.opts, key=lambda name: not name.startswith("--")))
    meaning = parameter.help
    if parameter.is_flag:
        return names, meaning
    choices = choice_mark.join(map(str, getattr(parameter.type, "choices", ())))
    default = "" if parameter.default in (None, "") else f" Default: {parameter.default}."
    return f"{names} {parameter.metavar or choices or 'N'}", meaning + default


def _print_help(command: Any, ctx: Any, formatter: Any, more: Mapping[str, _Rows]) -> None:
    """Typer expects help to print itself, as its own does."""
    command.format_usage(ctx, formatter)
    for paragraph in _paragraphs(command):
        formatter.write_paragraph()
        if paragraph.startswith("Example: "):  # unwrapped, so that it can be pasted
            formatter.write(f"{paragraph}\n")
        else:
            formatter.write_text(paragraph)

    sections: dict[str, _Rows] = {_FIRST: [], **more}
    for parameter in command.get_params(ctx):
        if not parameter.hidden:
            sections.setdefault(_heading(parameter), []).append(described(parameter))
    for heading in sorted(filter(sections.get, sections), key=lambda heading: heading == _LAST):
        with formatter.section(heading):
            formatter.write_dl(sections[heading], col_max=_WIDEST_NAME)
    print(formatter.getvalue(), end="")
    formatter.buffer.clear()


def _heading(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return _FIRST
    is_shared = any(name in _SHARED for name in parameter.opts)
    panel = getattr(parameter, "rich_help_panel", None)  # older Typers' --help has none
    return panel if isinstance(panel, str) else _LAST if is_shared else "Options"


def _paragraphs(command: Any) -> list[str]:
    return [" ".join(text.split()) for text in inspect.cleandoc(command.help or "").split("\n\n")]
