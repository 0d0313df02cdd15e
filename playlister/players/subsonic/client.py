"""Calls to a Subsonic server: signed in, limited in time and size, and failing in one line.

Every call is a form POST. That keeps secrets out of URLs, and so out of logs at both ends, and
lets a playlist of any length go in one request.
"""

import json
import logging
import ssl
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from playlister.errors import install_command
from playlister.players.subsonic.account import Account
from playlister.players.subsonic.errors import SubsonicError
from playlister.text.display import one_line

try:
    import httpx
except ImportError as error:
    raise SubsonicError(
        f"a Subsonic server needs the extra 'subsonic'; run {install_command('httpx')!r}"
    ) from error

Record = Mapping[str, Any]
Parameter = str | int | Sequence[str]
Answer = TypeVar("Answer")

TIME_LIMIT_SECONDS = 30
_CALLS_AT_ONCE = 4
_MAX_REPLY_BYTES = 50_000_000  # a page of 500 songs is about one megabyte
# The first version with tokens. A server refuses a client that claims a later one than its own.
_COMMON = {"v": "1.13.0", "c": "playlister", "f": "json"}

# The protocol says 41, and allows 42. A server from before tokens misses the password: 10.
_REFUSALS_OF_TOKENS = (10, 41, 42)
_MISSING_PARAMETER, _WRONG_PASSWORD, _WRONG_KEY, _NOT_ALLOWED = 10, 40, 44, 50
# How some servers refuse a method or its parameters, in place of the protocol's own errors.
_HTTP_REFUSALS = (400, 404, 422, 501)

log = logging.getLogger(__name__)


class Client:
    """Connects on the first call, and may be shared by threads.

    Redirects are not followed, since the form and the headers hold secrets.

    Args:
        sign_in_seconds: A shorter time limit for the first call, which shows if the server is up.

    Attributes:
        server_type: Such as "navidrome", once connected. Not all servers say.
    """

    def __init__(self, account: Account, *, sign_in_seconds: float | None = None) -> None:
        self.account, self.server_type = account, ""
        self._sign_in_seconds = sign_in_seconds
        self._needs_plain: bool | None = None
        self._http = httpx.Client(
            verify=ssl.create_default_context(),  # the system's authorities, or SSL_CERT_FILE
            trust_env=False,  # a proxy that is set for the internet should not see the password
            # Navidrome keeps a player's settings by its user agent.
            headers={"user-agent": "playlister", **account.proxy.headers},
        )

    def close(self) -> None:
        self._http.close()

    def connect(self) -> None:
        """Sign in, unless that has been done."""
        if self._needs_plain is None:
            self._needs_plain = self._sign_in()

    def call(self, method: str, **parameters: Parameter) -> Record:
        """The body of the reply. A list is sent as a repeated parameter."""
        self.connect()
        proof = self.account.sign_in(plain=bool(self._needs_plain))
        try:
            return self._post(method, proof | parameters)
        except SubsonicError as error:
            if error.code != _WRONG_PASSWORD and (error.code != _WRONG_KEY or self._needs_plain):
                raise
        # Without a code, so that it is not taken to mean that the server lacks a song.
        secret = "SUBSONIC_API_KEY" if self.account.api_key else "SUBSONIC_PASSWORD"
        raise self.error(f"no longer takes the sign-in; check {secret}, and try again")

    def call_if_known(self, method: str, **parameters: Parameter) -> Record:
        """Like `call`, but empty where the server refuses, as it does an unknown id or method."""
        try:
            return self.call(method, **parameters)
        except SubsonicError as error:
            if error.code is None:
                raise
            return {}

    def in_parallel(self, ask: Callable[[str], Answer], ids: Sequence[str]) -> list[Answer]:
        """Ask about each id, a few at a time, since a call is mostly waiting."""
        if len(ids) < 2:
            return [*map(ask, ids)]
        self.connect()
        with ThreadPoolExecutor(_CALLS_AT_ONCE) as threads:
            return [*threads.map(ask, ids)]

    def error(self, problem: str, code: int | None = None) -> SubsonicError:
        return SubsonicError(f"the Subsonic server at {self.account.url} {problem}", code)

    def _sign_in(self) -> bool:
        """Whether the secret must be sent in plain. A wrong password is never a reason for that.

        A failure here has no `code`, so that it is not taken for the refusal of some later call.
        """
        if not (first := self._ping(plain=False)):
            return False
        if self.account.api_key:
            # Some servers, such as LMS, take a key in place of the user's password.
            if self.account.user and not self._ping(plain=True):
                return True
            raise self.error(
                "refused the API key; check SUBSONIC_API_KEY and SUBSONIC_USER, "
                "or unset the key to use a password"
            )

        last: SubsonicError | None = first
        if first.code in _REFUSALS_OF_TOKENS:
            log.info("the server takes no token, so the password itself is sent")
            last = self._ping(plain=True)
        if not last:
            return True
        if last.code in _REFUSALS_OF_TOKENS:
            raise self.error("takes no password; make a key there, and set SUBSONIC_API_KEY")
        if last.code == _WRONG_PASSWORD:
            advice = "check SUBSONIC_USER and SUBSONIC_PASSWORD"
            if first.code not in (_MISSING_PARAMETER, _WRONG_PASSWORD):
                advice += ", or set SUBSONIC_API_KEY if the server gives out keys, as LMS does"
            if "authorization" in self.account.proxy.headers:  # supysonic takes it for its own
                advice += ", and that the proxy does not pass its Authorization header on"
            raise self.error(f"refused the sign-in; {advice}")
        raise SubsonicError(str(last))

    def _ping(self, *, plain: bool) -> SubsonicError | None:
        """The server's refusal, if there is one."""
        try:
            reply = self._post("ping", self.account.sign_in(plain=plain), self._sign_in_seconds)
        except SubsonicError as error:
            if error.code is None:
                raise
            return error
        self.server_type = text(reply, "type")
        return None

    def _post(self, method: str, form: Record, seconds: float | None = None) -> Record:
        response, body = self._exchange(method, form, seconds or TIME_LIMIT_SECONDS)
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
        raise self._other_answer(method, response)

    def _other_answer(self, method: str, response: httpx.Response) -> SubsonicError:
        """For a reply that is not in the protocol's form, which often comes from a proxy."""
        status, proxy = response.status_code, self.account.proxy
        if response.next_request:
            moved = str(response.next_request.url.copy_with(query=None, userinfo=b""))
            address, is_api, _ = moved.partition("/rest/")
            advice = "if that is your server, set SUBSONIC_URL to it"
            if not is_api:
                advice = f"if that is the sign-in page of a proxy, {proxy.advice}"
            return self.error(f"redirects to {self._quoted(address)}; {advice}")
        if problem := proxy.problem(method, status, response.headers):
            return self.error(problem)
        if response.is_success or (method == "ping" and not response.is_server_error):
            return SubsonicError(
                f"{self.account.url} does not answer as a Subsonic server (HTTP {status}); "
                "SUBSONIC_URL is the address that comes before /rest, "
                f"and if a proxy answers in its place, {proxy.advice}"
            )
        return self.error(
            f"failed at {method} (HTTP {status}); see its log, and try again",
            0 if status in _HTTP_REFUSALS else None,
        )

    def _exchange(self, method: str, form: Record, seconds: float) -> tuple[httpx.Response, bytes]:
        url = f"{self.account.url}/rest/{method}.view"  # the only form that every server takes
        deadline, body = time.monotonic() + seconds, bytearray()
        try:
            with self._http.stream("POST", url, data={**_COMMON, **form}, timeout=seconds) as reply:
                for chunk in reply.iter_bytes():
                    body += chunk
                    # httpx limits each silence, but a reply could trickle in for ever.
                    if time.monotonic() > deadline:
                        raise httpx.ReadTimeout("the reply is too slow")
                    if len(body) > _MAX_REPLY_BYTES:
                        raise self.error(f"sent an endless reply to {method}; see its log")
                return reply, bytes(body)
        except httpx.TimeoutException:
            problem = f"did not answer {method} in {seconds:g} s; try again later"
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


def flag(parent: Record, name: str) -> bool:
    return text(parent, name).lower() in ("true", "1")
