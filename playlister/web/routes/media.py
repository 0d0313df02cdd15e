"""A track's sound and its cover. The path always comes from the library, never the request."""

import os
from contextlib import ExitStack
from typing import Any

from flask import Blueprint, Response, abort, request
from werkzeug.wsgi import FileWrapper

from playlister.audio.browser_formats import native_type
from playlister.audio.converting import ConvertedTrack
from playlister.audio.covers import cover
from playlister.audio.loudness import safe_gain
from playlister.audio.source import open_regular
from playlister.metadata.track import Track
from playlister.web import fields
from playlister.web.limits import MAX_STREAMS
from playlister.web.records import Record, record
from playlister.web.service import current

_BLOCK_BYTES = 1 << 16
_COVER_SECONDS = 3600
# A listener who skips opens the next stream before the last is seen to be closed.
_WAIT_SECONDS = 2

routes = Blueprint("media", __name__)


@routes.get("/tracks/<track_id>/audio")
def audio(track_id: str) -> Response:
    """Reading and converting go only as fast as the listener takes them, and end when they go."""
    track = _track(track_id)
    with _one_stream() as held:
        must_convert = fields.flag("convert") or track.start is not None
        media_type = None if must_convert else native_type(track.path, track.duration)
        file: Any = held.enter_context(
            open_regular(track.path)
            if media_type
            else ConvertedTrack(track.path, track.start or 0, track.duration)
        )
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        response = Response(FileWrapper(file, _BLOCK_BYTES), mimetype=media_type or "audio/wav")
        response.content_length = size
        response.headers["X-Accel-Buffering"] = "no"  # or nginx would have it all converted at once
        response.cache_control.private = response.cache_control.no_cache = True
        response.set_etag(f"{track.path.stat().st_mtime_ns}-{size}")
        response.make_conditional(request, accept_ranges=True, complete_length=size)
        response.call_on_close(held.pop_all().close)
    return response


@routes.get("/tracks/<track_id>/loudness")
def loudness(track_id: str) -> Record:
    track = _track(track_id)
    measured = current().lookups.run(lambda browser: record(browser, track))["gain"]
    with _one_stream():  # since it may decode the track, to find its peak
        return {"gain": round(safe_gain(track.path, track.start or 0, track.duration, measured), 2)}


@routes.get("/tracks/<track_id>/cover")
def cover_art(track_id: str) -> Response:
    picture = cover(_track(track_id).path, fields.whole("size", 512, 16, 1024))
    response = Response(picture, 200 if picture else 204, mimetype="image/jpeg")
    response.cache_control.private, response.cache_control.max_age = True, _COVER_SECONDS
    return response


def _one_stream() -> ExitStack:
    """Holds one of the server's streams until it is closed."""
    streams, held = current().streams, ExitStack()
    if not streams.acquire(timeout=_WAIT_SECONDS):
        abort(503, f"{MAX_STREAMS} tracks are playing already; stop one")
    held.callback(streams.release)
    return held


def _track(track_id: str) -> Track:
    return current().lookups.run(lambda browser: browser.track(track_id))
