"""Connect to MPD, and turn its failures into one line."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from playlister.arguments import PathLike
from playlister.errors import PlaylisterError, install_command
from playlister.players.mpd.address import Address, addresses, timeout_seconds
from playlister.players.mpd.player import Mpd

_KEEPALIVE_SECONDS = 60


class MpdUnreachableError(PlaylisterError):
    """MPD does not answer, or has hung up. It may be back soon."""


def is_available() -> bool:
    """Whether an MPD answers, and lets us read its queue."""
    with suppress(PlaylisterError), connect(timeout=1) as player:
        player.status()
        return True
    return False


@contextmanager
def connect(
    music_folder: PathLike | None = None, *, at: Address | None = None, timeout: float = 0
) -> Iterator[Mpd]:
    """Connect as MPD_HOST, MPD_PORT and MPD_TIMEOUT say. MPD hangs up after a minute's silence.

    Args:
        music_folder: MPD's `music_directory` as this machine sees it. By default it is worked out.
        at: The only place to try.
    """
    client = _new_client()
    from mpd import CommandError, MPDError

    client.timeout = timeout or timeout_seconds()
    address = _reach(client, [at] if at else addresses())
    try:
        if address.password:
            client.password(address.password)
        if not address.is_socket:
            _keep_alive(client.fileno())
        yield Mpd(client, address, music_folder)
    except CommandError as error:
        is_login = error.errno and error.errno.name in ("PASSWORD", "PERMISSION")
        advice = "give its password as MPD_HOST=password@host" if is_login else "see its log"
        raise PlaylisterError(f"MPD at {address}: {error.msg or error}; {advice}") from error
    except (MPDError, OSError) as error:
        raise MpdUnreachableError(f"MPD at {address}: {error}; check that it runs") from error
    finally:
        with suppress(MPDError, OSError):
            client.disconnect()


def _new_client() -> Any:
    try:
        from mpd import MPDClient
    except ImportError as error:
        raise PlaylisterError(
            f"MPD needs python-mpd2; run {install_command('python-mpd2')!r}"
        ) from error

    class Client(MPDClient):  # type: ignore[misc]
        def _read_line(self) -> Any:
            """MPD sends a file's name as it is on disk, even if that is not UTF-8."""
            try:
                return super()._read_line()
            except UnicodeDecodeError as error:
                return error.object.decode(errors="surrogateescape").removesuffix("\n")

    return Client()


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
