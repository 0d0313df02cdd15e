"""What Navidrome's AudioMuse-AI plugin calls. The paths and fields are that plugin's."""

from contextlib import AbstractContextManager, closing

from flask import Blueprint, abort

from playlister.errors import SeedError
from playlister.players import subsonic
from playlister.playlists.options import DEFAULT_LENGTH
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.limits import MAX_TRACKS
from playlister.web.records import Record
from playlister.web.service import current, on_thread
from playlister.web.subsonic_songs import Songs

_MAX_ARTISTS = 50

routes = Blueprint("instant_mix", __name__)


@routes.before_request
def _check_set_up() -> None:
    if not subsonic.is_configured():
        abort(503, "instant mix needs SUBSONIC_URL, SUBSONIC_USER and SUBSONIC_PASSWORD")


@routes.get("/similar_tracks")
@on_thread("remote")
def similar_tracks(browser: Browser) -> list[Record]:
    count = _count("n", 50, MAX_TRACKS)
    copies = fields.text("eliminate_duplicates") in ("false", "0")
    with _songs(browser) as songs:
        seed_id = fields.required("item_id")
        # A few more, for those that the server lacks.
        matches = browser.library.similar(
            songs.track(seed_id), count + count // 5 + 5, copies=copies
        )
        return [item for item in songs.items(matches) if item["item_id"] != seed_id][:count]


@routes.get("/find_path")
@on_thread("remote")
def find_path(browser: Browser) -> Record:
    length = max(2, _count("max_steps", DEFAULT_LENGTH, MAX_TRACKS))
    with _songs(browser) as songs:
        start, end = (songs.track(fields.required(f"{end}_song_id")) for end in ("start", "end"))
        return {"path": songs.items(browser.library.playlist(start, length, to=end))}


@routes.get("/similar_artists")
@on_thread("remote")
def similar_artists(browser: Browser) -> list[Record]:
    from playlister.players.subsonic.artists import Artists  # needs the extra `subsonic`

    count = _count("n", 10, _MAX_ARTISTS)
    asked = fields.text("artist_id") or fields.required("artist")  # later plugins send the first
    with_songs = fields.flag("include_component_matches")
    with _songs(browser) as songs, closing(Artists()) as artists:
        try:
            seed = browser.library.find(f"artist:{artists.name(asked) or asked}")
        except SeedError:
            abort(404, "the library has no such artist; run 'playlister index'")
        own = songs.sample(seed.tracks)
        found = []
        for other in browser.library.similar_artists(seed, count):
            if theirs := songs.sample(other.tracks):
                pair = {"artist1_representative_songs": own, "artist2_representative_songs": theirs}
                found.append(
                    {
                        "artist": other.artist,
                        "artist_id": artists.of_song(theirs[0]["item_id"]),
                        "distance": 1 - other.match,
                        "component_matches": [pair] if with_songs else [],
                    }
                )
        return found


def _count(name: str, default: int, most: int) -> int:
    """The plugin cannot show a refusal, so it gets the most that there is."""
    return min(most, fields.whole(name, default, 1, 10**9))


def _songs(browser: Browser) -> AbstractContextManager[Songs]:
    return closing(Songs(browser.library, current().song_ids))
