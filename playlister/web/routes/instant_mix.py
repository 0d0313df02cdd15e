"""What Navidrome's AudioMuse-AI plugin calls. The paths and fields are that plugin's."""

from collections.abc import Mapping, Sequence

from flask import Blueprint, abort

from playlister.library.artist_mix import artist_mix, find_artist
from playlister.library.artists_and_albums import GroupMatch
from playlister.library.library import file_of
from playlister.metadata.track import Match, Track
from playlister.players import subsonic
from playlister.playlists.options import DEFAULT_LENGTH
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.limits import MAX_TRACKS
from playlister.web.records import Record, title_of
from playlister.web.service import current

_MAX_ARTISTS = 50
_SONGS_OF_AN_ARTIST = 10  # the plugin's ten artists then fill Navidrome's mix of 100
_MAX_SEARCHED = 2000  # tracks, to fill a mix when the server has only part of the library

routes = Blueprint("instant_mix", __name__)


@routes.before_request
def _check_set_up() -> None:
    if not subsonic.is_configured():
        abort(503, "instant mix needs SUBSONIC_URL, SUBSONIC_USER and SUBSONIC_PASSWORD")


@routes.get("/similar_tracks")
def similar_tracks() -> list[Record]:
    count = _count("n", 50, MAX_TRACKS)
    copies = fields.text("eliminate_duplicates") in ("false", "0")
    songs, seed_id = current().server_songs(), fields.required("item_id")
    (seed,) = songs.seeds(seed_id)

    def nearest(browser: Browser) -> list[Match]:
        return browser.library.similar(seed, searched, copies=copies, playable=True)

    searched = count + count // 5 + 5
    while True:
        matches = current().queries.run(nearest)
        own_id, *ids = songs.ids([seed, *(match.track for match in matches)])
        items = [item for item in _items(matches, ids) if item["item_id"] not in (seed_id, own_id)]
        if len(items) >= count or len(matches) < searched or searched >= _MAX_SEARCHED:
            return items[:count]
        searched = min(4 * searched, _MAX_SEARCHED)


@routes.get("/find_path")
def find_path() -> Record:
    length = max(2, _count("max_steps", DEFAULT_LENGTH, MAX_TRACKS))
    end_ids = [fields.required(f"{end}_song_id") for end in ("start", "end")]
    songs = current().server_songs()
    start, end = songs.seeds(*end_ids)
    matches = current().queries.run(lambda browser: browser.library.playlist(start, length, to=end))
    tracks = [match.track for match in matches]
    asked = dict(zip((start, end), end_ids, strict=True))  # a file may have a second id
    ids = [asked.get(track, known) for track, known in zip(tracks, songs.ids(tracks), strict=True)]
    return {"path": _items(matches, ids)}


@routes.get("/similar_artists")
def similar_artists() -> list[Record]:
    from playlister.players.subsonic.artists import artist_ids, artist_name  # needs the extra

    count = _count("n", 10, _MAX_ARTISTS)
    asked = fields.text("artist_id") or fields.required("artist")  # later plugins send the first
    with_songs = fields.flag("include_component_matches")
    songs = current().server_songs()
    name = artist_name(songs.client, asked) or asked
    songs.follow_changes()
    # Twice as many, for those that the server lacks.
    own_tracks, others = current().queries.run(lambda b: _artists_like(b, name, 2 * count))

    # All at once, since each asking may check a few songs with the server.
    tracks = [*own_tracks, *(track for other in others for track in other.tracks)]
    known = songs.ids(tracks)
    if not any(known[: len(own_tracks)]):
        songs.wait_for_listing()
        known = songs.ids(tracks)
    song_ids = dict(zip(tracks, known, strict=True))
    own = _sample(song_ids, own_tracks)
    sampled = [(other, theirs) for other in others if (theirs := _sample(song_ids, other.tracks))]
    del sampled[count:]
    ids = artist_ids(
        songs.client, [(o.artist or "", theirs[0]["item_id"]) for o, theirs in sampled]
    )
    found = []
    for (other, theirs), artist_id in zip(sampled, ids, strict=True):
        pair = {"artist1_representative_songs": own, "artist2_representative_songs": theirs}
        found.append(
            {
                "artist": other.artist,
                "artist_id": artist_id,
                "distance": 1 - other.match,
                "component_matches": [pair] if with_songs else [],
            }
        )
    return found


def _artists_like(browser: Browser, name: str, count: int) -> tuple[list[Track], list[GroupMatch]]:
    if not (artist := find_artist(file_of(browser.library), name)):
        abort(404, "the library has no such artist; run 'playlister index'")
    return artist_mix(file_of(browser.library), artist, count)


def _items(matches: Sequence[Match], ids: Sequence[str | None]) -> list[Record]:
    """Each song once. The plugin takes 1 less a distance for a similarity, so that is the match."""
    items: dict[str, Record] = {}
    for song_id, match in zip(ids, matches, strict=True):
        if song_id and song_id not in items:
            items[song_id] = {
                "item_id": song_id,
                "title": title_of(match.track),
                "author": match.track.artist or "",
                "album": match.track.album or "",
                "distance": 1 - match.match,
            }
    return [*items.values()]


def _sample(song_ids: Mapping[Track, str | None], tracks: Sequence[Track]) -> list[Record]:
    """A few from all through those of an artist's tracks that the server has."""
    found = [(song_id, track) for track in tracks if (song_id := song_ids[track])]
    spread = found[:: max(1, len(found) // _SONGS_OF_AN_ARTIST)][:_SONGS_OF_AN_ARTIST]
    return [{"item_id": song_id, "title": title_of(track)} for song_id, track in spread]


def _count(name: str, default: int, most: int) -> int:
    """The plugin cannot show a refusal, so it gets the most that there is."""
    return min(most, fields.whole(name, default, 1, 10**9))
