"""Lists of artists and albums, the tracks of each, and those that sound like one."""

from collections import Counter

from flask import Blueprint

from playlister.errors import UsageError
from playlister.library.discography import SORTS, Group, best_first
from playlister.metadata.albums import without_repeats
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.groups import UnknownGroupError, find_group, group_records, group_seeds
from playlister.web.limits import MAX_SIMILAR_GROUPS
from playlister.web.records import Record, records
from playlister.web.service import current, on_thread

_KIND = "/<any(artist, album):kind>s"
_WORDS_SHOWN = 3

routes = Blueprint("artists_and_albums", __name__)


@routes.get(_KIND)
@on_thread("browsing")
def listing(browser: Browser, kind: str) -> Record:
    words, page, corrected = fields.text("q") or "", fields.page(), None
    found = _matching(browser, kind, words)
    if not found and not fields.flag("exact") and (corrected := browser.corrected(words)):
        found = _matching(browser, kind, corrected)
    return {
        f"{kind}s": group_records(browser, found[page]),
        "total": len(found),
        "corrected": corrected if found else None,
    }


@routes.get(f"{_KIND}/<group_id>")
@on_thread("browsing")
def one(browser: Browser, kind: str, group_id: str) -> Record:
    group = find_group(browser, kind, group_id)
    tracks = without_repeats(browser.tracks_in_order(group.track_ids).values())
    if not (described := group_records(browser, [group])):
        raise UnknownGroupError(kind)
    words = Counter(word for track in tracks for word in track.words).most_common(_WORDS_SHOWN)
    return {
        kind: described[0],
        "tracks": records(browser, tracks[fields.page()]),
        "total": len(tracks),
        "duration": sum(track.duration for track in tracks),
        "words": [word for word, count in words if count >= len(tracks) / 4],
    }


@routes.get(f"{_KIND}/<group_id>/similar")
def similar(kind: str, group_id: str) -> Record:
    count = fields.whole("count", 12, 1, MAX_SIMILAR_GROUPS)
    seeds = group_seeds(kind, group_id)

    def rank(browser: Browser) -> dict[str, float]:
        nearest = browser.nearest_groups(kind, seeds, count + 1)  # it may be among them itself
        return {
            track["album_id"] if kind == "album" else track["artists"][0]["id"]: track["match"]
            for track in records(browser, nearest)
        }

    def describe(browser: Browser) -> list[Record]:
        known = browser.discography().groups[kind]
        others = [known[other] for other in matches if other in known and other != group_id]
        return [one | {"match": matches[one["id"]]} for one in group_records(browser, others)]

    matches = current().queries.run(rank)
    return {f"{kind}s": current().browsing.run(describe)[:count]}


def _matching(browser: Browser, kind: str, words: str) -> list[Group]:
    sort = fields.text("sort")
    if sort not in (None, *SORTS[kind]):
        raise UsageError(f"sort is {sort!r}, but must be one of {', '.join(SORTS[kind])}")
    found = browser.discography().find(kind, words, sort or "name", reverse=fields.flag("reverse"))
    if kind == "album" and (by := fields.text("artist_id")):
        theirs = find_group(browser, "artist", by).album_ids
        found = [album for album in found if album.id in theirs]
    return best_first(found, words) if words and not sort else found
