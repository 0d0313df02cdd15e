"""Reach MPD where its own clients look for it, and turn its failures into one line."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from playlister.arguments import PathLike
from playlister.errors import PlaylisterError
from playlister.players.mpd.player import Mpd

SYSTEM_SOCKET = "/run/mpd/socket"
DEFAULT_HOST = "localhost"
DEFAULT_PORT = 6600
_TIMEOUT_SECONDS = 15
_KEEPALIVE_SECONDS = 60


class MpdUnreachableError(PlaylisterError):
    """MPD does not answer, or has hung up. It may be back soon."""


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


def is_available() -> bool:
    """Whether an MPD answers, and lets us read its queue."""
    with suppress(PlaylisterError), connect(timeout=1) as player:
        player.status()
        return True
    return False


@contextmanager
def connect(music_folder: PathLike | None = None, *, timeout: float = 0) -> Iterator[Mpd]:
    """Connect as MPD_HOST, MPD_PORT and MPD_TIMEOUT say. MPD hangs up after a minute's silence.

    Args:
        music_folder: MPD's `music_directory` as this machine sees it. By default it is worked out.
    """
    try:
        from mpd import CommandError, MPDClient, MPDError
    except ImportError as error:
        raise PlaylisterError("MPD needs python-mpd2; run 'pip install python-mpd2'") from error

    client = MPDClient()
    client.timeout = timeout or _whole_number("MPD_TIMEOUT", "seconds", 86400) or _TIMEOUT_SECONDS
    address = _reach(client, addresses())
    try:
        if address.password:
            client.password(address.password)
        if not address.is_socket:
            _keep_alive(client.fileno())
        yield Mpd(client, music_folder)
    except CommandError as error:
        is_login = error.errno and error.errno.name in ("PASSWORD", "PERMISSION")
        advice = "give its password as MPD_HOST=password@host" if is_login else "see its log"
        raise PlaylisterError(f"MPD at {address}: {error.msg or error}; {advice}") from error
    except (MPDError, OSError) as error:
        raise MpdUnreachableError(f"MPD at {address}: {error}; check that it runs") from error
    finally:
        with suppress(MPDError, OSError):
            client.disconnect()


def _reach(client: Any, places: list[Address]) -> Address:
    """Connect to the first place that answers."""
    from mpd import MPDError

    causes = []
    for address in places:
        try:
            client.connect(address.host, address.port)
        except (MPDError, OSError, UnicodeError) as error:
            causes.append(f"{address} ({getattr(error, 'strerror', None) or error})")
        else:
            return address
    raise MpdUnreachableError(
        f"no MPD answers at {' or '.join(causes)}; start it, or set MPD_HOST and MPD_PORT"
    )


def _keep_alive(descriptor: int) -> None:
    """Notice a host that has lost power in minutes, where the system would take two hours."""
    if hasattr(socket, "TCP_KEEPIDLE"):
        with socket.socket(fileno=socket.dup(descriptor)) as twin:
            twin.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, _KEEPALIVE_SECONDS)


def _whole_number(variable: str, meaning: str, most: int) -> int:
    """An environment variable's value, or 0 if it is unset."""
    text = os.environ.get(variable, "").strip() or "0"
    if not (text.isdecimal() and len(text) < 9 and int(text) <= most):
        raise PlaylisterError(f"{variable} is {text!r:.40}, but must be {meaning}")
    return int(text)
