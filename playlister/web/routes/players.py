"""Sending a playlist to the players that the server's own environment names."""

from flask import Blueprint

from playlister.players import mpd, subsonic
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.records import Record
from playlister.web.service import current, on_thread

routes = Blueprint("players", __name__)


@routes.get("/players")
def players() -> Record:
    return {"mpd": mpd.is_available(), "subsonic": subsonic.is_configured()}


@routes.post("/players/mpd")
def to_mpd() -> Record:
    tracks = current().lookups.run(fields.playlist)
    with mpd.connect() as player:
        return _outcome(player.queue(tracks))


@routes.post("/players/subsonic")
@on_thread("remote")
def to_subsonic(browser: Browser) -> Record:
    name, tracks = fields.required("name"), fields.playlist(browser)
    with browser.library.subsonic() as server:
        return _outcome(len(server.send(name, tracks).tracks))


def _outcome(sent: int) -> Record:
    return {"sent": sent, "left_out": len(fields.texts("track")) - sent}
