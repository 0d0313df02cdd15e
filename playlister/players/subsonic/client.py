"""Calls to a Subsonic server: signed in, limited in time and size, and failing in one line.

Every call is a form POST. That keeps secrets out of URLs, and so out of logs at both ends, and
lets a playlist of any length go in one request.
"""

import json
import logging
import ssl
import time
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from playlister.errors import install_command
from playlister.players.subsonic.account import Account, SubsonicError
from playlister.text.display import one_line

try:
    import httpx
except ImportError as error:
    raise SubsonicError(
        f"a Subsonic server needs the extra 'subsonic'; run {install_command('httpx')!r}"
    ) from error

Record = Mapping[str, Any]

TIME_LIMIT_SECONDS = 30
_MAX_REPLY_BYTES = 50_000_000  # a page of 500 songs is about one megabyte
# The first version with tokens. A server refuses a client that claims a later one than its own.
_COMMON = {"v": "1.13.0", "c": "playlister", "f": "json"}

# The protocol says 41, and allows 42. A server from before tokens misses the password: 10.
_REFUSALS_OF_TOKENS = (10, 41, 42)
_WRONG_PASSWORD, _NOT_ALLOWED = 40, 50

log = logging.getLogger(__name__)


class Client:
    """Connects on the first call. Redirects are not followed, since the form holds secrets."""

    def __init__(self, account: Account) -> None:
        self.account = account
        self._http = httpx.Client(
            verify=ssl.create_default_context(),  # the system's authorities, or SSL_CERT_FILE
            timeout=TIME_LIMIT_SECONDS,
            trust_env=False,  # a proxy that is set for the internet should not see the password
            headers={"User-Agent": "playlister"},  # Navidrome keeps a player's settings by this
        )

    def close(self) -> None:
        self._http.close()

    def call(self, method: str, **parameters: str | int | Sequence[str]) -> Record:
        """The body of the reply. A list is sent as a repeated parameter."""
        return self._post(method, self.account.sign_in(plain=self._needs_plain) | parameters)

    def error(self, problem: str, code: int | None = None) -> SubsonicError:
        return SubsonicError(f"the Subsonic server at {self.account.url} {problem}", code)

    @cached_property
    def _needs_plain(self) -> bool:
        """Signs in. A wrong password is never a reason to send it in plain.

        A failure here has no `code`, so that it is not taken for the refusal of some later call.
        """
        try:
            try:
                self._post("ping", self.account.sign_in())
                return False
            except SubsonicError as error:
                if self.account.api_key or error.code not in _REFUSALS_OF_TOKENS:
                    raise
            log.info("the server takes no token, so the password itself is sent")
            self._post("ping", self.account.sign_in(plain=True))
            return True
        except SubsonicError as error:
            raise self._sign_in_error(error) from None

    def _sign_in_error(self, error: SubsonicError) -> SubsonicError:
        if error.code is None:
            return error
        if self.account.api_key:
            return self.error(
                "refused the API key; check SUBSONIC_API_KEY, or unset it to use a password"
            )
        if error.code == _WRONG_PASSWORD:
            return self.error("refused the sign-in; check SUBSONIC_USER and SUBSONIC_PASSWORD")
        if error.code in _REFUSALS_OF_TOKENS:
            return self.error("takes no password; make a key there, and set SUBSONIC_API_KEY")
        return SubsonicError(str(error))

    def _post(self, method: str, form: Record) -> Record:
        status, body = self._exchange(method, form)
        try:
            reply = record(json.loads(body), "subsonic-response")
        except (ValueError, RecursionError):
            reply = {}
        if reply.get("status") == "ok":
            return reply
        if refusal := record(reply, "error"):
            code = number(refusal, "code")
            reason = self._quoted(text(refusal, "message")) or f"error {code}"
            advice = "check this user's rights" if code == _NOT_ALLOWED else "see its log"
            raise self.error(f"refused {method} ({reason}); {advice}", code)
        if status == httpx.codes.UNAUTHORIZED:
            raise self.error(f"refused {method} (HTTP 401); check the sign-in", _WRONG_PASSWORD)
        if method == "ping" and status < httpx.codes.INTERNAL_SERVER_ERROR:
            raise SubsonicError(
                f"{self.account.url} does not answer as a Subsonic server (HTTP {status}); "
                "SUBSONIC_URL is the address that comes before /rest"
            )
        unknown = status in (httpx.codes.NOT_FOUND, httpx.codes.NOT_IMPLEMENTED)
        raise self.error(
            f"failed at {method} (HTTP {status}); see its log, and try again",
            0 if unknown else None,
        )

    def _exchange(self, method: str, form: Record) -> tuple[int, bytes]:
        url = f"{self.account.url}/rest/{method}"
        deadline, body = time.monotonic() + TIME_LIMIT_SECONDS, bytearray()
        try:
            with self._http.stream("POST", url, data={**_COMMON, **form}) as response:
                if response.next_request:
                    moved = str(response.next_request.url.copy_with(query=None, userinfo=b""))
                    raise self.error(
                        f"redirects to {self._quoted(moved.partition('/rest/')[0])}; "
                        "if that is your server, set SUBSONIC_URL to it"
                    )
                for chunk in response.iter_bytes():
                    body += chunk
                    # httpx limits each silence, but a reply could trickle in for ever.
                    if time.monotonic() > deadline:
                        raise httpx.ReadTimeout("the reply is too slow")
                    if len(body) > _MAX_REPLY_BYTES:
                        raise self.error(f"sent an endless reply to {method}; see its log")
                return response.status_code, bytes(body)
        except httpx.TimeoutException:
            problem = f"did not answer {method} in {TIME_LIMIT_SECONDS:g} s; try again later"
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            problem = self._connection_problem(error)
        raise self.error(problem)  # out here it has no context, which would hold the request

    def _connection_problem(self, error: Exception) -> str:
        cause: BaseException = error
        while deeper := cause.__cause__ or cause.__context__:
            cause = deeper
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"has a certificate that cannot be trusted ({cause.verify_message}); "
                "if it is your own, name it in SSL_CERT_FILE"
            )
        reason = self._quoted(getattr(cause, "strerror", None) or str(error)) or "it hung up"
        return f"cannot be reached ({reason}); check that it runs, and SUBSONIC_URL"

    def _quoted(self, words: str) -> str:
        return one_line(self.account.without_secrets(words))[:200].rstrip(".")


# Servers differ in what they leave out and how they type it, so replies are read through these.


def record(parent: object, name: str) -> Record:
    value = parent.get(name) if isinstance(parent, Mapping) else None
    return value if isinstance(value, Mapping) else {}


def records(parent: Record, name: str) -> list[Record]:
    """Those with an id. Older servers give a list of one as that one alone."""
    value = parent.get(name)
    items = value if isinstance(value, list) else [value]
    return [item for item in items if isinstance(item, Mapping) and text(item, "id")]


def text(parent: Record, name: str) -> str:
    """Older servers give an id, or a title such as 1979, as a number."""
    value = parent.get(name)
    return str(value) if isinstance(value, str | int | float) else ""


def number(parent: Record, name: str) -> int:
    """A whole number, or 0 for one that is absent, negative or nonsense."""
    try:
        return max(int(float(parent.get(name, 0))), 0)
    except (TypeError, ValueError, OverflowError):
        return 0
