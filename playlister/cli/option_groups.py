"""Groups of options that a command takes as one parameter, and `~` in every path.

A group is a function whose parameters are options. A command's parameter of the type
`Annotated[Result, OptionGroup(function)]` stands for all of them, and gets the function's result.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

from playlister.arguments import as_path


@dataclass(frozen=True)
class OptionGroup:
    gather: Callable[..., object]

    @property
    def options(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.gather).parameters.values())


def spread(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer must see it, with each group's options in that group's place."""
    groups: dict[str, OptionGroup] = {}
    parameters = []
    for parameter in inspect.signature(command).parameters.values():
        match getattr(parameter.annotation, "__metadata__", ()):
            case [OptionGroup() as group]:
                groups[parameter.name] = group
                parameters += group.options
            case _:
                parameters.append(parameter)

    @wraps(command)
    def run(**given: Any) -> None:
        values = {name: _at_home(value) for name, value in given.items()}
        for name, group in groups.items():
            values[name] = group.gather(**{o.name: values.pop(o.name) for o in group.options})
        command(**values)

    by_keyword = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    run.__signature__ = inspect.Signature(by_keyword)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _at_home(value: object) -> object:
    """cmd.exe leaves `~` as it is, and so does bash in `--output=~/x`."""
    if isinstance(value, list):
        return [*map(_at_home, value)]
    return as_path(value) if isinstance(value, Path) else value
