"""Where MPD is: as the environment says, or where its own clients look for it."""

import os
from dataclasses import dataclass, field

from playlister.errors import PlaylisterError

SYSTEM_SOCKET = "/run/mpd/socket"
DEFAULT_HOST = "localhost"
DEFAULT_PORT = 6600
_TIMEOUT_SECONDS = 15


@dataclass(frozen=True)
class Address:
    """`host` may be a socket's path, or `@name` for an abstract socket."""

    host: str
    port: int
    password: str = field(default="", repr=False)

    @property
    def is_socket(self) -> bool:
        return self.host.startswith(("/", "@"))

    def __str__(self) -> str:
        return self.host if self.is_socket else f"{self.host}:{self.port}"


def addresses() -> list[Address]:
    """Where to try, in order. As in libmpdclient, a port that was asked for rules out sockets."""
    host, password = os.environ.get("MPD_HOST", ""), ""
    if "@" in host and not host.startswith("@"):
        password, _, host = host.partition("@")
    port = _whole_number("MPD_PORT", "a port number", 65535)
    hosts = [os.path.expanduser(host) or DEFAULT_HOST]
    if not host and not port:
        runtime = os.environ.get("XDG_RUNTIME_DIR", "")
        hosts[:0] = [f"{runtime}/mpd/socket"] * runtime.startswith("/") + [SYSTEM_SOCKET]
    return [Address(host, port or DEFAULT_PORT, password) for host in hosts]


def timeout_seconds() -> int:
    return _whole_number("MPD_TIMEOUT", "a number of seconds", 86400) or _TIMEOUT_SECONDS


def _whole_number(variable: str, meaning: str, most: int) -> int:
    """An environment variable's value, or 0 if it is unset."""
    text = os.environ.get(variable, "").strip() or "0"
    if not (text.isdecimal() and len(text) < 9 and int(text) <= most):
        raise PlaylisterError(f"{variable} is {text!r:.40}, but must be {meaning}")
    return int(text)
