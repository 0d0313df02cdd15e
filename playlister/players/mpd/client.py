"""python-mpd2's client, with what it lacks. Import this only once the extra is known to exist."""

import re
import select
from collections.abc import Sequence
from typing import Any

from mpd import CommandError, MPDClient

# A command's name, and then its arguments.
Command = tuple[Any, ...]


def error_name(error: CommandError) -> str:
    """As in MPD's Ack.hxx, such as "NO_EXIST"."""
    return str(error.errno.name) if error.errno else ""


class Client(MPDClient):  # type: ignore[misc]
    _held = ""  # the lines of a command list that has not ended

    @property
    def protocol(self) -> tuple[int, ...]:
        """The version in the greeting, such as (0, 23, 5)."""
        return tuple(map(int, re.findall(r"[0-9]{1,9}", self.mpd_version)))

    def atomically(self, *commands: Command) -> list[Any]:
        """Each command's reply. No other client acts in between, and an error ends the list."""
        self.command_list_ok_begin()
        for name, *arguments in commands:
            getattr(self, name)(*arguments)
        return list(self.command_list_end())

    def settings(self) -> dict[str, str]:
        """The reply to `config`, of which python-mpd2 reads only the one line of MPD 0.23."""
        self._write_command("config")
        return dict(self._parse_pairs(self._read_lines()))

    def open_file(self, name: str) -> None:
        """Have MPD read a song's tags from the disk. It sends at most 8 kB of the cover."""
        self._write_command("readpicture", [name, 0])
        self._read_binary()

    def wait_for(self, subsystems: Sequence[str], seconds: float | None) -> list[str]:
        """Those that have changed, or none once the time is up."""
        self._write_command("idle", subsystems)
        if not select.select([self], [], [], seconds)[0]:
            self._write_command("noidle")
        return list(self._parse_list(self._read_lines()))

    def _write_line(self, line: str) -> None:
        """A list of commands goes in one piece, so that MPD is woken once."""
        if line == "command_list_ok_begin" or (self._held and line != "command_list_end"):
            self._held += f"{line}\n"
        else:
            held, self._held = self._held, ""
            super()._write_line(held + line)

    def _read_line(self) -> Any:
        """MPD sends a file's name as it is on disk, even if that is not UTF-8."""
        try:
            return super()._read_line()
        except UnicodeDecodeError as error:
            return error.object.decode(errors="surrogateescape").removesuffix("\n")
