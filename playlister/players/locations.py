"""Where a playlist says that a file is: as a path for its player, and as a URI."""

import logging
import os
import re
from pathlib import PurePath
from typing import NamedTuple
from urllib.parse import quote

from playlister.arguments import PathLike
from playlister.errors import PlaylisterError

URL = re.compile(r"(?i)(?:[a-z][a-z0-9+.-]+://[^/\\]*|file:(?=/))")

_DRIVE = re.compile(r"(?i)[a-z]:(?=[/\\]|$)")
_RESERVED = "/:@!$&'()*+,;="  # RFC 3986 allows these in a path as they are

log = logging.getLogger(__name__)


class Location(NamedTuple):
    path: str
    uri: str


def locate(path: PurePath, folder: PathLike | None, prefix: str) -> Location:
    """`path` as it is, or relative to `folder`, or with `prefix` in that folder's place."""
    relative = None if folder is None else relative_path(path, folder)
    if prefix and (relative is None or relative.startswith("../")):
        raise PlaylisterError(f"{path} is not under {folder}; choose a folder that holds it")
    if relative is None:
        if folder is not None:
            log.warning(
                "%s is not on the same drive as %s, so its full path is written", path, folder
            )
        return Location(str(path), path.as_uri())

    quoted = quote(os.fsencode(relative))
    if not prefix:
        # A player would trim a leading space, and take a leading # for a comment.
        return Location(f"./{relative}" if re.match(r"[#\s]", relative) else relative, quoted)
    if url := URL.match(prefix):
        whole = _folder_url(url[0], prefix[url.end() :]) + quoted
        return Location(whole, whole)
    separator = "\\" if "\\" in prefix else "/"
    written = separator.join([prefix.rstrip("/\\"), *relative.split("/")])
    return Location(written, _folder_uri(prefix) + quoted)


def relative_path(path: PurePath, folder: PathLike) -> str | None:
    """`path` from `folder`, with forward slashes; None if they are on different Windows drives.

    `folder` may be given through a link.
    """
    written = os.path.abspath(os.path.expanduser(folder))
    base = written if path.is_relative_to(written) else os.path.realpath(written)
    try:
        return os.path.relpath(path, base).replace(os.path.sep, "/")
    except ValueError:
        return None


def _folder_url(server: str, path: str) -> str:
    """A URL as it was typed, with what may not stand in one escaped. It ends in a slash."""
    if drive := re.fullmatch(r"(?i)file://([a-z]:)", server):
        server = f"file:///{drive[1]}"
    url = _escaped(server, "[]") + _escaped(path.replace("\\", "/"), "?")
    return url if url.endswith("/") and (path or server.endswith("//")) else f"{url}/"


def _escaped(text: str, also_safe: str) -> str:
    """Escapes that are there already stay as they are."""
    bare_percents = re.sub("%(?![0-9A-Fa-f]{2})", "%25", text)
    return quote(os.fsencode(bare_percents), safe=f"%{_RESERVED}{also_safe}")


def _folder_uri(folder: str) -> str:
    """Another machine's folder as a URI that ends in a slash, by RFC 8089."""
    path = folder.replace("\\", "/")
    if _DRIVE.match(path):
        start, path = f"file:///{path[:2]}", path[2:] or "/"
    elif path.startswith("//"):  # a Windows share, whose server is the URI's host
        start = "file:"
    else:
        start = "file://" if path.startswith("/") else ""
    return f"{start}{quote(os.fsencode(path.rstrip('/')))}/"
