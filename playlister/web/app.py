"""The Flask application: the page at `/`, the API under `/api/v1`, and the guards before both."""

import mimetypes
from typing import Any

from flask import Flask, Response
from werkzeug.exceptions import HTTPException

from playlister.errors import AudioError, LibraryError, PlaylisterError, UsageError
from playlister.text.display import printable
from playlister.web.browser import UnknownTrackError
from playlister.web.groups import UnknownGroupError
from playlister.web.guards import Guards
from playlister.web.limits import MAX_REQUEST_BYTES
from playlister.web.routes import (
    artists_and_albums,
    feedback,
    instant_mix,
    listening,
    media,
    players,
    playlists,
    tracks,
)
from playlister.web.service import Service

_STATUSES = {
    UsageError: 400,
    UnknownTrackError: 404,
    UnknownGroupError: 404,
    AudioError: 404,
    LibraryError: 503,
    PlaylisterError: 422,
}


def create_app(service: Service, token: str | None) -> Flask:
    # Some systems call these plain text, which a browser will not run.
    mimetypes.add_type("text/javascript", ".js")
    app = Flask(__name__, static_folder="page")
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.extensions["playlister"] = service
    Guards(token).protect(app)

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    for module in (tracks, media, artists_and_albums, playlists, listening, feedback, players):
        app.register_blueprint(module.routes, url_prefix="/api/v1")
    app.register_blueprint(instant_mix.routes, url_prefix="/api")
    app.register_error_handler(PlaylisterError, _failure)
    app.register_error_handler(HTTPException, _refusal)
    return app


def _failure(error: PlaylisterError) -> tuple[dict[str, str], int]:
    status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
    return {"error": printable(str(error))}, status


def _refusal(error: HTTPException) -> tuple[dict[str, Any], int, list[tuple[str, str]]]:
    headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
    return {"error": error.description}, error.code or 500, headers
