"""Connect to MPD, and turn its failures into one line."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from playlister.arguments import PathLike
from playlister.errors import PlaylisterError, install_command
from playlister.players.mpd.address import Address, addresses, timeout_seconds
from playlister.players.mpd.errors import MpdRefusedError, MpdUnreachableError

if TYPE_CHECKING:
    from playlister.players.mpd.client import Client
    from playlister.players.mpd.player import Mpd

_KEEPALIVE_SECONDS = 60
_MOPIDYS_PROTOCOL = (0, 19, 0)


def is_available() -> bool:
    """Whether an MPD answers, and lets us read its queue."""
    with suppress(PlaylisterError), connect(timeout=1) as player:
        player.status()
        return True
    return False


@contextmanager
def connect(
    music_folder: PathLike | None = None,
    partition: str | None = None,
    *,
    at: Address | None = None,
    timeout: float = 0,
) -> Iterator["Mpd"]:
    """Connect as MPD_HOST, MPD_PORT and MPD_TIMEOUT say. MPD hangs up after a minute's silence.

    Args:
        music_folder: MPD's `music_directory` as this machine sees it. By default it is worked out.
        partition: Which of MPD's players to use. By default it is the one called "default".
        at: The only place to try.
    """
    try:
        from mpd import CommandError, MPDError
    except ImportError as error:
        raise PlaylisterError(
            f"MPD needs python-mpd2; run {install_command('python-mpd2')!r}"
        ) from error
    from playlister.players.mpd.client import Client, error_name
    from playlister.players.mpd.player import Mpd

    client = Client()
    client.timeout = timeout or timeout_seconds()
    address = _reach(client, [at] if at else addresses())
    try:
        if address.password:
            client.password(address.password)
        if not address.is_socket:
            _keep_alive(client.fileno())
        _refuse_mopidy(client, address)
        if partition is not None:
            _enter_partition(client, partition)
        yield Mpd(client, address, music_folder)
    except CommandError as error:
        cause = f"MPD at {address}: {error.msg or error}"
        if error_name(error) in ("PASSWORD", "PERMISSION"):
            raise PlaylisterError(
                f"{cause}; give its password as MPD_HOST=password@host"
            ) from error
        raise MpdRefusedError(f"{cause}; see its log") from error
    except (MPDError, OSError) as error:
        raise MpdUnreachableError(f"MPD at {address}: {error}; check that it runs") from error
    finally:
        with suppress(MPDError, OSError):
            client.disconnect()


def _reach(client: "Client", places: list[Address]) -> Address:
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


def _refuse_mopidy(client: "Client", address: Address) -> None:
    """Mopidy does not give its name, but it is alone in having no decoders."""
    if client.protocol == _MOPIDYS_PROTOCOL and not client.decoders():
        raise PlaylisterError(
            f"the server at {address} is Mopidy, whose queue playlister cannot use; use MPD, or "
            "write a playlist into Mopidy's m3u folder with 'playlister playlist SEED -o FILE.m3u8'"
        )


def _enter_partition(client: "Client", partition: str) -> None:
    names = [entry["partition"] for entry in client.listpartitions()]
    if partition not in names:
        raise MpdUnreachableError(
            f"MPD has no partition {partition!r:.60}; choose from {', '.join(names)}"
        )
    client.partition(partition)


def _keep_alive(descriptor: int) -> None:
    """Notice a host that has lost power in minutes, where the system would take two hours."""
    if hasattr(socket, "TCP_KEEPIDLE"):
        with socket.socket(fileno=socket.dup(descriptor)) as twin:
            twin.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, _KEEPALIVE_SECONDS)
