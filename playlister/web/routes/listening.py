"""What the listener plays, and what the radio plays next."""

import time
from contextlib import suppress

from flask import Blueprint

from playlister import library
from playlister.filters import Filters
from playlister.library.library import file_of
from playlister.library.radio.recent_plays import is_early
from playlister.library.radio.station import Station
from playlister.metadata.track import Track
from playlister.playlists.options import DEFAULT_AHEAD, DEFAULT_MODE, PlaylistOptions
from playlister.seeds.seed import Seeds
from playlister.store.history import Play
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.groups import UnknownGroupError, requested_seeds
from playlister.web.limits import MAX_PICKS, MAX_VALUES
from playlister.web.records import Record, records
from playlister.web.service import on_thread

_LONGEST_SECONDS = 1_000_000

routes = Blueprint("listening", __name__)


@routes.get("/plays")
@on_thread("lookups")
def played(browser: Browser) -> Record:
    track_ids = browser.played_lately()
    tracks = browser.tracks_by_id(track_ids[fields.page()])
    return {"tracks": records(browser, [*tracks.values()]), "total": len(track_ids)}


@routes.post("/plays")
@on_thread("browsing")
def note_play(browser: Browser) -> Record:
    """With the `time` that was given for a play, this corrects that play."""
    track_id, now = fields.required("track"), time.time()
    track = browser.track(track_id)
    began, left_at = fields.number("time", 0, now), fields.number("left_at", 0, _LONGEST_SECONDS)
    skipped = left_at is not None and is_early(left_at, track.duration)
    for audio in browser.digests([track_id]):
        browser.note_play(Play(audio, began or now, skipped))
    return {"time": began or now, "skipped": skipped}


@routes.post("/radio")
@on_thread("queries")
def radio(browser: Browser) -> Record:
    """A station is made for each request and told what has happened, so the server keeps none."""
    count = fields.whole("count", DEFAULT_AHEAD, 1, MAX_PICKS)
    heard, skipped, without, coming = (
        browser.digests(fields.texts(name)) for name in ("heard", "skipped", "without", "coming")
    )
    settings = library.RadioSettings(
        seeds=_seeds(browser, is_running=bool(coming)),
        sounds=fields.texts("sounds", MAX_VALUES),
        options=PlaylistOptions(mode=fields.text("mode") or DEFAULT_MODE),
        only=Filters(),
    )
    station = Station(file_of(browser.library), settings)
    for audio in heard:
        station.began(audio)
        if audio in skipped:
            station.skipped()
    station.withdraw(browser.digests(fields.texts("replaced")))

    picks = [] if heard or coming else station.take_opening([], may_repeat=True)[:count]
    if heard or coming:
        station.queued()
    coming += [pick.audio for pick in picks if pick.audio]
    if len(picks) < count:
        picks += station.pick(count - len(picks), [*without, *heard], coming)
    return {"tracks": records(browser, [pick.match.track for pick in picks])}


def _seeds(browser: Browser, *, is_running: bool) -> list[Track | Seeds]:
    """A running radio outlasts a seed that is deleted or renamed, and goes on from its queue."""
    if not is_running:
        return [*fields.tracks(browser, "seed", MAX_VALUES), *requested_seeds()]
    seeds: list[Track | Seeds] = [*fields.remaining_tracks(browser, "seed", MAX_VALUES)]
    with suppress(UnknownGroupError):
        seeds += requested_seeds()
    return seeds
