"""Listen on a port, and answer with waitress."""

import errno
import logging
import os
import socket
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, Self

import waitress

from playlister.arguments import PathLike
from playlister.config import ConfigSource
from playlister.errors import PlaylisterError
from playlister.library.library import Library
from playlister.web.app import create_app
from playlister.web.browser import Browser
from playlister.web.guards import token_for
from playlister.web.limits import MAX_REQUEST_BYTES, THREADS
from playlister.web.service import Service

# How far a converter runs ahead of the network: under a second and a half of sound.
_BUFFER_BYTES = 1 << 18


class Server:
    """Listening from the start, and answering once it is `run`.

    Attributes:
        token: What a request must show, if anything.
        url: The page's address, with that token.
    """

    def __init__(
        self,
        path: PathLike | None,
        *,
        config: ConfigSource = None,
        host: str,
        port: int,
        folders: Sequence[PathLike] = (),
        jobs: int | None = None,
    ) -> None:
        """`folders` are indexed meanwhile. Port 0 takes any that is free."""
        self.token = token_for(host)
        open_library = partial(Library, path, config=config)
        with ExitStack() as held:
            listener = held.enter_context(_listen(host, port))
            with open_library() as library:
                Browser(library).prepare(folders)
            self._service = Service(open_library)
            held.callback(self._service.close)
            self._held = held.pop_all()
        self.url = page_url(host, listener.getsockname()[1], self.token)

        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no news
        self._stopping = False
        self._channels: dict[int, Any] = {}
        self._waitress = waitress.create_server(
            create_app(self._service, self.token),
            self._channels,
            sockets=[listener],
            threads=THREADS,
            ident="playlister",
            max_request_header_size=MAX_REQUEST_BYTES,
            max_request_body_size=MAX_REQUEST_BYTES,
            outbuf_high_watermark=_BUFFER_BYTES,
            clear_untrusted_proxy_headers=False,  # X-Forwarded-Proto can only make a cookie safer
        )
        if folders:
            self._service.scan.start(open_library(), folders, jobs)
        self._service.warm_up()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for channel in list(self._waitress.active_channels.values()):
            channel.handle_close()  # which ends its stream
        self._waitress.task_dispatcher.shutdown(timeout=1)
        self._waitress.close()
        self._held.close()

    def run(self) -> None:
        """Answer until interrupted, or until another thread calls `stop`."""
        # waitress's own `run` would swallow Ctrl-C, and then wait for every paused listener.
        while not self._stopping:
            self._waitress.asyncore.loop(timeout=1, map=self._channels, count=1)

    def stop(self) -> None:
        self._stopping = True
        self._waitress.pull_trigger()


def page_url(host: str, port: int, token: str | None) -> str:
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    address = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    return f"{address}?token={token}" if token else address


def _listen(host: str, port: int) -> socket.socket:
    advice = "give one of this machine's addresses with --host"
    cause = "no such address"
    try:
        with suppress(socket.gaierror, UnicodeError):
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
            family, *_, address = min(found, key=lambda one: one[0] != socket.AF_INET)
            return socket.create_server(address, family=family)
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        if error.errno in (errno.EADDRINUSE, errno.EACCES):
            advice = "choose another with --port"
    raise PlaylisterError(f"cannot listen on {host} port {port}: {cause}; {advice}")
