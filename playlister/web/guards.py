"""Who may ask, and what a browser may do with the answer."""

import hmac
import ipaddress
import os
import re
import secrets
from dataclasses import dataclass

from flask import Flask, Response, abort, redirect, request
from werkzeug import Response as AnyResponse

from playlister.errors import UsageError

_COOKIE_SECONDS = 365 * 24 * 3600
_PAGE_HEADER = "X-Playlister-Page"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "media-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def token_for(host: str) -> str | None:
    """The token that a server on this host asks for: PLAYLISTER_TOKEN, or else a new one."""
    if given := os.environ.get("PLAYLISTER_TOKEN", "").strip():
        if not re.fullmatch(r"[\w.~-]{16,200}", given, re.ASCII):
            raise UsageError("PLAYLISTER_TOKEN must be 16 to 200 letters, digits, or . ~ _ -")
        return given
    return None if is_loopback(host) else secrets.token_urlsafe(18)


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


@dataclass(frozen=True)
class Guards:
    """With no token, only requests to a loopback name are answered.

    That stops a site which points its own name at this machine. A token stops it too, so a
    server that has one answers to any name.
    """

    token: str | None

    def protect(self, app: Flask) -> None:
        app.before_request(self._check_token if self.token else _check_host)
        app.before_request(self._refuse_other_sites)
        app.after_request(_add_headers)

    def _check_token(self) -> AnyResponse | None:
        # Cookies are shared between a host's ports, and each server has its own token.
        cookie = f"playlister-{request.environ['SERVER_PORT']}"
        if request.path == "/" and self._is_token(given := request.args.get("token", "")):
            response = redirect("./", 303)  # which takes the token out of the address bar
            # With no path, a browser keeps it to the page's own folder, wherever a proxy put that.
            response.set_cookie(
                cookie, given, _COOKIE_SECONDS, path=None, httponly=True, samesite="Lax",
                secure=request.headers.get("X-Forwarded-Proto") == "https",
            )  # fmt: skip
            return response
        bearer = request.authorization.token if request.authorization else None
        if not (self._is_token(bearer) or self._is_token(request.cookies.get(cookie))):
            abort(401, "this needs the token; open the address that 'playlister serve' printed")
        return None

    def _is_token(self, given: str | None) -> bool:
        return bool(given and self.token) and hmac.compare_digest(ascii(given), ascii(self.token))

    def _refuse_other_sites(self) -> None:
        """Another site may link to the page, and do no more."""
        origin = request.headers.get("Origin")
        foreign_origin = origin is not None and not self._is_own(origin.partition("://")[2])
        foreign_site = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if (foreign_origin or foreign_site) and (request.method, request.path) != ("GET", "/"):
            abort(403, "requests from other sites are refused")

    def _is_own(self, origin: str) -> bool:
        """Whether a host and port are the page's own, though a proxy may have lost the port."""
        if origin == request.host:
            return True
        has_own_port = re.search(r":(?!443$)[0-9]+$", request.host)
        if has_own_port or _name(origin) != _name(request.headers.get("Host", "")):
            return False
        if request.headers.get("Sec-Fetch-Site") == "same-origin":  # which no script can set
            return True
        # Over plain HTTP a browser does not say. But a page on another port can add no header
        # unasked, and cannot read the page's own files.
        is_harmless = _PAGE_HEADER in request.headers or request.endpoint == "static"
        return bool(self.token) and is_harmless


def _check_host() -> None:
    if not is_loopback(_name(request.headers.get("Host", ""))):
        abort(403, "this server answers only to localhost; for other names, set PLAYLISTER_TOKEN")


def _name(host: str) -> str:
    """Without its port, or the brackets of an IPv6 address."""
    return re.sub(r":[0-9]+$", "", host).removeprefix("[").removesuffix("]").lower()


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
