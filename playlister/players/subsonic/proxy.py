"""Signing in to a reverse proxy in front of the server, and telling when one has answered."""

import base64
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Self

from playlister.players.subsonic.errors import SubsonicError

_BASIC = "SUBSONIC_PROXY_USER and SUBSONIC_PROXY_PASSWORD"
_HEADER_VARIABLE = re.compile(r"SUBSONIC_PROXY_HEADER(_\w+)?")
_HEADER = re.compile(r"([\w!#$%&'*+.^`|~-]+)[ \t]*:[ \t]*([!-~][ -~]*)", re.ASCII)
_HEADERS_OF_THE_FORM = {"content-length", "content-type", "transfer-encoding"}
_REFUSALS = {
    HTTPStatus.UNAUTHORIZED,
    HTTPStatus.FORBIDDEN,
    HTTPStatus.PROXY_AUTHENTICATION_REQUIRED,
    HTTPStatus.NETWORK_AUTHENTICATION_REQUIRED,
}
# Those from 520 on are Cloudflare's.
_NO_SERVER_BEHIND = {502, 503, 504, *range(520, 527), 530}


@dataclass(frozen=True)
class ProxySignIn:
    """The `headers` for every request, by names in lower case, and the `secrets` in them."""

    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    secrets: tuple[str, ...] = field(default=(), repr=False)

    @classmethod
    def from_environment(cls) -> Self:
        """No message quotes a value."""
        headers = dict(
            _header(variable, line.strip())
            for variable, value in sorted(os.environ.items())
            if _HEADER_VARIABLE.fullmatch(variable)
            for line in value.split("\n")
            if line.strip()
        )
        user = os.environ.get("SUBSONIC_PROXY_USER", "").strip()
        password = os.environ.get("SUBSONIC_PROXY_PASSWORD", "").rstrip("\r\n")
        if user or password:
            if "authorization" in headers:
                raise SubsonicError(
                    f"{_BASIC} are sent as the Authorization header, which "
                    "SUBSONIC_PROXY_HEADER sets too; unset one or the other"
                )
            headers["authorization"] = _basic_sign_in(user, password)
        tokens = [value.split()[-1] for value in headers.values()]  # as in "Bearer TOKEN"
        return cls(headers, (password, *headers.values(), *tokens))

    @property
    def advice(self) -> str:
        if self.headers:
            return "check the SUBSONIC_PROXY_ variables"
        return "let /rest through, or set SUBSONIC_PROXY_HEADER to the header that it wants"

    def problem(self, method: str, status: int, headers: Mapping[str, str]) -> str | None:
        """What to say of the server, if a reply that is not the protocol's looks like a proxy's."""
        failed = f"failed at {method} (HTTP {status})"
        if status in _NO_SERVER_BEHIND:
            return f"{failed}, as when a proxy cannot reach it; check that it runs, and try again"
        if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
            return f"{failed}; let the proxy in front of it take larger requests"
        if status == HTTPStatus.TOO_MANY_REQUESTS:
            return f"{failed}; let it, or the proxy in front of it, take more requests a second"
        if status not in _REFUSALS:
            return None

        challenge = headers.get("www-authenticate", "").lower()
        if re.search(r"(^|,)\s*basic\b", challenge):
            if "authorization" in self.headers:
                return f"is behind a proxy that refused the HTTP basic sign-in; check {_BASIC}"
            return f"is behind a proxy that asks for HTTP basic sign-in; set {_BASIC}"
        problem = f"is behind a proxy that refused {method} (HTTP {status}); {self.advice}"
        if not challenge and status == HTTPStatus.UNAUTHORIZED:  # a few servers refuse like this
            problem = (
                f"refused {method} (HTTP {status}); check SUBSONIC_USER and SUBSONIC_PASSWORD, "
                f"or if a proxy is in front of it, {self.advice}"
            )
        return problem


def _header(variable: str, line: str) -> tuple[str, str]:
    if not (parts := _HEADER.fullmatch(line)):
        raise SubsonicError(
            f"{variable} is not a header; write it in ASCII, like 'X-Access-Token: SECRET'"
        )
    if (name := parts[1].lower()) in _HEADERS_OF_THE_FORM:
        raise SubsonicError(f"{variable} cannot set {parts[1]}; unset it")
    return name, parts[2]


def _basic_sign_in(user: str, password: str) -> str:
    if not (user and password):
        raise SubsonicError(f"a proxy's sign-in has two parts; set both {_BASIC}")
    if ":" in user:
        raise SubsonicError(
            "SUBSONIC_PROXY_USER cannot hold a colon; put the password in SUBSONIC_PROXY_PASSWORD"
        )
    try:
        return "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()
    except UnicodeError:
        pass  # raised below, since this error holds the password
    raise SubsonicError(f"{_BASIC} are not UTF-8 text; set them again")
