"""Making playlists. The server keeps none: the page holds a playlist, and sends its ids."""

import tempfile
from pathlib import Path
from typing import Any

from flask import Blueprint, Response

from playlister import library
from playlister.errors import UsageError
from playlister.library.library import file_of
from playlister.players import subsonic
from playlister.players.formats import write_playlist
from playlister.players.subsonic.errors import SubsonicError
from playlister.playlists.options import DEFAULT_LENGTH, DEFAULT_MODE, PlaylistOptions
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.groups import requested_seeds
from playlister.web.library_thread import collected_notes
from playlister.web.limits import MAX_VALUES
from playlister.web.records import Record, record, records
from playlister.web.service import on_thread

_MEDIA_TYPES = {
    "m3u8": "audio/x-mpegurl",
    "m3u": "audio/x-mpegurl",
    "pls": "audio/x-scpls",
    "xspf": "application/xspf+xml",
}
_SIGN_IN_SECONDS = 5  # the home page waits no longer for a server that is down

routes = Blueprint("playlists", __name__)


@routes.get("/playlist")
@on_thread("queries")
def playlist(browser: Browser) -> Record:
    with collected_notes() as notes:
        matches = browser.library.playlist(
            [*fields.tracks(browser, "seed", MAX_VALUES), *requested_seeds()],
            fields.whole("length", DEFAULT_LENGTH),
            to=next(iter(fields.tracks(browser, "to", 1)), None),
            sounds=fields.texts("sounds", MAX_VALUES),
            mode=fields.text("mode") or DEFAULT_MODE,
            variety=fields.number("variety", 0, 1) or 0,
            random_seed=fields.whole("random_seed", 0, 0, 2**31),
            only=fields.filters(),
            avoid=not fields.flag("no_avoid"),
            explain=True,
            **_rules(),
        )
    return {"tracks": records(browser, matches), "notes": notes}


# A list of ids may be too long for an address, so these two also take a POST.
@routes.route("/playlist/substitute", methods=["GET", "POST"])
@on_thread("queries")
def substitute(browser: Browser) -> Record:
    listed, unwanted = fields.playlist(browser), browser.track(fields.required("replace"))
    if unwanted not in listed:
        raise UsageError("replace must be one of the playlist's tracks")
    found = browser.substitute(
        listed,
        listed.index(unwanted),
        without=fields.remaining_tracks(browser, "without"),
        options=PlaylistOptions(**_rules()),
        only=fields.filters(),
        sounds=fields.texts("sounds", MAX_VALUES),
        avoid=not fields.flag("no_avoid"),
    )
    return record(browser, found)


@routes.route(f"/playlist.<any({', '.join(_MEDIA_TYPES)}):suffix>", methods=["GET", "POST"])
@on_thread("lookups")
def download(browser: Browser, suffix: str) -> Response:
    with tempfile.TemporaryDirectory() as folder:
        write_playlist(fields.playlist(browser), path := Path(folder, f"playlist.{suffix}"))
        headers = {"Content-Disposition": "attachment"}  # the link that asks for it gives the name
        return Response(path.read_bytes(), mimetype=_MEDIA_TYPES[suffix], headers=headers)


@routes.get("/mixes")
@on_thread("remote")
def mixes(browser: Browser) -> Record:
    made = None
    notes: list[str] = []
    if subsonic.is_configured():
        try:
            file = file_of(browser.library)
            server = library.SubsonicServer(file, sign_in_seconds=_SIGN_IN_SECONDS)
            with server, collected_notes() as notes:
                made = browser.library.daily_mixes(server=server)
        except SubsonicError as error:
            notes.append(f"the mixes are made without the server's stars and plays: {error}")
    return {
        "notes": notes,
        "mixes": [
            {
                "name": mix.name,
                "description": mix.description,
                "tracks": records(browser, [match.track for match in mix.tracks]),
            }
            for mix in made or browser.library.daily_mixes()
        ],
    }


def _rules() -> dict[str, Any]:
    return {
        "artist_gap": fields.whole("artist_gap", 0, 0, 50) if fields.text("artist_gap") else None,
        "album_gap": fields.whole("album_gap", 0, 0, 50),
        "harmonic": fields.flag("harmonic"),
    }
