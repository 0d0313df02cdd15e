"""The values in a request, checked against their limits."""

import math
import re
from contextlib import suppress
from typing import Any

from flask import request

from playlister.errors import UsageError
from playlister.filters import FilterKeywords, Filters
from playlister.metadata.track import Track
from playlister.web.browser import Browser, UnknownTrackError
from playlister.web.limits import MAX_OFFSET, MAX_TEXT, MAX_TRACKS, MAX_VALUES

_PAGE_SIZE = 50


def texts(name: str, most: int = MAX_TRACKS) -> list[str]:
    """Every value of a field, from a POST's JSON object or else the query. Empty ones are unset."""
    given = _body().get(name) if request.method == "POST" else request.args.getlist(name)
    values = [v for v in (given if isinstance(given, list) else [given]) if v not in (None, "")]
    if len(values) > most:
        raise UsageError(f"{name} has {len(values)} values, but the limit is {most}")
    if any(isinstance(value, list | dict) or len(str(value)) > MAX_TEXT for value in values):
        raise UsageError(f"{name} must be text of at most {MAX_TEXT} characters")
    # JSON can spell half of a surrogate pair, which nothing else can hold.
    return [re.sub("[\ud800-\udfff]", "\ufffd", str(value)) for value in values]


def text(name: str) -> str | None:
    return next(iter(texts(name, 1)), None)


def required(name: str) -> str:
    if (value := text(name)) is None:
        raise UsageError(f"{name} is missing")
    return value


def number(name: str, low: float, high: float) -> float | None:
    if (given := text(name)) is None:
        return None
    try:
        value = float(given)
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise UsageError(f"{name} is {given!r}, but must be a number from {low} to {high}")
    return value


def whole(name: str, default: int, low: int = 1, high: int = MAX_TRACKS) -> int:
    value = number(name, low, high)
    if value is not None and value % 1:
        raise UsageError(f"{name} is {value}, but must be a whole number")
    return default if value is None else int(value)


def page() -> slice:
    """The part of a long list that `offset` and `count` ask for."""
    offset = whole("offset", 0, 0, MAX_OFFSET)
    return slice(offset, offset + whole("count", _PAGE_SIZE))


def flag(name: str) -> bool:
    value = (text(name) or "false").lower()
    if value not in ("true", "1", "false", "0"):
        raise UsageError(f"{name} is {value!r}, but must be true or false")
    return value in ("true", "1")


def tracks(browser: Browser, name: str, most: int = MAX_TRACKS) -> list[Track]:
    return [browser.track(track_id) for track_id in texts(name, most)]


def remaining_tracks(browser: Browser, name: str, most: int = MAX_TRACKS) -> list[Track]:
    """Like `tracks`, less any that have left the library: a kept playlist outlives them."""
    found = []
    for track_id in texts(name, most):
        with suppress(UnknownTrackError):
            found.append(browser.track(track_id))
    return found


def playlist(browser: Browser) -> list[Track]:
    if not texts("track"):
        raise UsageError("track is missing")
    if not (found := remaining_tracks(browser, "track")):
        raise UnknownTrackError
    return found


def filters() -> Filters:
    """Each is written as on the command line."""
    given: dict[str, Any] = {
        name: texts(name, MAX_VALUES) for name in FilterKeywords.__annotations__
    }
    given["half_double"] = flag("half_double")
    return Filters(**given)


def _body() -> dict[str, Any]:
    try:
        body = request.get_json()  # which refuses the media types that a form can send
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        raise UsageError("the body must be a JSON object")
    return body
