"""Run the examples in a page of the docs, and compare what they print with what the page shows.

docs/development.md says how to write an example.
"""

import io
import os
import re
import subprocess
import sys
from unittest import mock

from playlister.cli.app import main

SHOWN_HOME = "/home/listener"
CUT = "..."

_PART = re.compile(
    r"^<!-- run: (?P<hidden>.*?) -->$|^```(?P<kind>console|pycon)\n(?P<block>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)
# A command, with any lines that continue it, and then its output.
_EXAMPLES = {
    "console": re.compile(r"(\$ (?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)"),
    "pycon": re.compile(r"(>>> .*\n(?:\.\.\. .*\n)*)((?:(?!>>> ).*\n)*)"),
}
_UNQUOTED = r"""(?=(?:[^"']|"[^"]*"|'[^']*')*$)"""
# How long a run took, today's date and a server's port.
_DIFFERS_EACH_RUN = re.compile(r"in [\d.]+ s\b|\d{4}-\d\d-\d\d|(?<=127\.0\.0\.1):\d+")
_INEXACT = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?|\d+%|\b\d{3,}\b(?<!\b19\d\d)(?<!\b20\d\d))")


def needs_of(page):
    """The names in its `<!-- needs: ... -->` comments."""
    return re.findall(r"^<!-- needs: (\w+) -->$", page, re.MULTILINE)


def has_examples(page):
    return bool(_PART.search(page))


def with_true_output(page, home):
    """The page's text, with each output that is no longer true replaced. `home` is HOME."""
    names = {}
    runners = {"console": _run_in_shell, "pycon": lambda typed: _run_in_python(names, typed)}

    def example(found, run):
        typed, shown = found.groups()
        printed = run(typed).replace(str(home), SHOWN_HOME)
        # Otherwise a refresh would write a new failure into the page as if it were meant.
        assert "error:" in shown or "error:" not in printed, f"{typed}{printed}"
        lines = [line.rstrip() for line in printed.splitlines()]
        if shown.splitlines()[-1:] == [CUT] and len(lines) >= shown.count("\n"):
            lines[shown.count("\n") - 1 :] = [CUT]
        true = "".join(f"{line}\n" for line in lines)
        return typed + (shown if says_the_same(shown, true) else true)

    def part(found):
        if found["hidden"]:
            printed, status = _run_pipeline(found["hidden"])
            assert status == 0, f"{found['hidden']}: {printed}"
            return found[0]
        kind = found["kind"]
        assert _EXAMPLES[kind].match(found["block"]), f"no prompt starts {found['block']!r}"
        block = _EXAMPLES[kind].sub(lambda one: example(one, runners[kind]), found["block"])
        return f"```{kind}\n{block}```"

    return _PART.sub(part, page)


def says_the_same(shown, printed):
    """Whether they differ only in spacing, and in digits that another processor may round."""
    first, second = (
        _INEXACT.split(" ".join(re.sub("─+", "─", _DIFFERS_EACH_RUN.sub("", text)).split()))
        for text in (shown, printed)
    )
    return first[::2] == second[::2] and all(map(_is_close, first[1::2], second[1::2]))


def _is_close(shown, printed):
    """Within one in the last digit shown, or a thousandth of the value."""
    digits, _, exponent = shown.rstrip("%").partition("e")
    last_digit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    first, second = (float(number.rstrip("%")) for number in (shown, printed))
    return abs(first - second) <= max(1.01 * last_digit, abs(first) / 1000)


class _Stream(io.TextIOWrapper):
    def __init__(self, buffer, *, is_terminal=False):
        super().__init__(buffer, "utf-8", write_through=True)
        self._is_terminal = is_terminal

    def isatty(self):
        return self._is_terminal

    def close(self):
        """Other streams share the buffer."""


def _run_in_shell(typed):
    return _run_pipeline(typed.removeprefix("$ ").replace("\\\n", " ").strip())[0]


def _run_pipeline(line):
    """What a terminal would show, and the last exit status.

    playlister runs in this process, since starting Python for each example would be slow.
    """
    screen, piped = io.BytesIO(), b""
    line = re.sub(rf"^(playlister .*) > {_UNQUOTED}", r"\1 | cat > ", line)
    *earlier, last = re.split(rf" \| {_UNQUOTED}", line)
    for command in earlier:
        _run(command, piped, pipe := io.BytesIO(), screen)
        piped = pipe.getvalue()
    status = _run(last, piped, screen, screen)
    return screen.getvalue().decode(), status


def _run(command, piped, out, screen):
    if not command.startswith("playlister"):
        done = subprocess.run(["bash", "-c", command], input=piped, capture_output=True)
        screen.write(done.stderr)
        out.write(done.stdout)
        return done.returncode

    words = subprocess.check_output(["bash", "-c", rf"printf '%s\0' {command}"]).split(b"\0")
    streams = {
        "stdin": _Stream(io.BytesIO(piped)),
        "stdout": _Stream(out, is_terminal=out is screen),
        "stderr": _Stream(screen),  # on a terminal it would get progress bars
    }
    with mock.patch.multiple(sys, **streams):
        try:
            main([*map(os.fsdecode, words[1:-1])])
        except SystemExit as end:
            return end.code or 0
    return 0


def _run_in_python(names, typed):
    source = re.sub(r"(?m)^(>>>|\.\.\.) ", "", typed)
    with mock.patch.object(sys, "stdout", io.StringIO()) as screen:
        exec(compile(source + "\n", "<example>", "single"), names)
    return screen.getvalue()
