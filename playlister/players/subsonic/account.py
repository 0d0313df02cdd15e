"""Where the server is, and the ways to sign in to it."""

import hashlib
import os
import re
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import quote, quote_plus, urlsplit

from playlister.errors import UsageError
from playlister.players.subsonic.errors import SubsonicError
from playlister.players.subsonic.proxy import ProxySignIn
from playlister.text.display import one_line, printable


def is_configured() -> bool:
    return bool(os.environ.get("SUBSONIC_URL", "").strip())


@dataclass(frozen=True)
class Account:
    """An API key is used in preference to a password.

    Attributes:
        url: What comes before `/rest`.
        proxy: What a proxy in front of the server asks for.
    """

    url: str
    user: str = ""
    password: str = field(default="", repr=False)
    api_key: str = field(default="", repr=False)
    proxy: ProxySignIn = field(default_factory=ProxySignIn, repr=False)

    @classmethod
    def find(
        cls,
        url: str | None = None,
        user: str | None = None,
        password: str | None = None,
        api_key: str | None = None,
    ) -> Self:
        """From the arguments, or with no `url` from the environment.

        The two never mix, or the password for one server could be sent to another.
        """
        proxy = ProxySignIn()
        if url is None:
            proxy = ProxySignIn.from_environment()
            url = os.environ.get("SUBSONIC_URL")
            user = user or os.environ.get("SUBSONIC_USER")
            if not (password or api_key):
                password = os.environ.get("SUBSONIC_PASSWORD")
                api_key = os.environ.get("SUBSONIC_API_KEY")
        url, user, api_key = ((text or "").strip() for text in (url, user, api_key))
        # A settings file that was saved on Windows leaves a return at the end of each value.
        password = (password or "").rstrip("\r\n")

        needed = {"SUBSONIC_URL": url}
        if not api_key:
            needed |= {"SUBSONIC_USER": user, "SUBSONIC_PASSWORD": password}
        if unset := [name for name, value in needed.items() if not value]:
            other_way = "" if api_key or password else " (or SUBSONIC_API_KEY to sign in by key)"
            raise SubsonicError(f"no Subsonic server is set up; set {', '.join(unset)}{other_way}")
        if re.search("[\ud800-\udfff]", url + user + password + api_key):
            raise SubsonicError("a SUBSONIC_ variable is not UTF-8 text; set it again")
        return cls(_base_url(url), user, password, api_key, proxy)

    def sign_in(self, *, plain: bool = False) -> dict[str, str]:
        """The parameters that prove who is calling. A token has a new salt each time.

        With `plain`, the password is sent itself, or an API key in its place.
        """
        if plain:
            # In hex, since a password that itself began with "enc:" would be misread.
            return {"u": self.user, "p": f"enc:{(self.api_key or self.password).encode().hex()}"}
        if self.api_key:
            return {"apiKey": self.api_key}
        salt = os.urandom(8).hex()
        token = hashlib.md5((self.password + salt).encode(), usedforsecurity=False).hexdigest()
        return {"u": self.user, "s": salt, "t": token}

    def without_secrets(self, text: str) -> str:
        """A server's own words, which may quote the request, made fit to show."""
        secrets = [self.password, self.api_key, *self.proxy.secrets]
        for secret in sorted(filter(None, secrets), key=len, reverse=True):
            for form in (secret.encode().hex(), quote_plus(secret), quote(secret), secret):
                text = text.replace(form, "***")
        return re.sub(r"\b[0-9a-f]{32}\b", "***", text)  # a token is as good as the password


def checked_name(name: str) -> str:
    """A playlist's name as a server would keep it, so that the next run finds it again."""
    if not (kept := printable(one_line(name))):
        raise UsageError("a playlist on the server needs a name; give one")
    return kept


def _base_url(url: str) -> str:
    """The messages do not quote the URL, which may hold a password."""
    if "@" in url or "?" in url:
        raise SubsonicError(
            "SUBSONIC_URL must be the server's address alone; give the rest in SUBSONIC_USER and "
            "SUBSONIC_PASSWORD, or for a proxy in SUBSONIC_PROXY_USER and SUBSONIC_PROXY_PASSWORD"
        )
    try:
        parts = urlsplit(url)
        is_address = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_address = False
    if not is_address or re.search(r"\s", url):
        raise SubsonicError(
            "SUBSONIC_URL is not an address; write it like https://music.example.org "
            "or http://localhost:4533"
        )
    # People paste the API's own address, or that of Navidrome's page: /app/#/album.
    ending = "/(rest|app)$" if "#" in url else "/rest$"
    return f"{parts.scheme}://{parts.netloc}{re.sub(ending, '', parts.path.rstrip('/'))}"
