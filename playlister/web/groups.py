"""Artists and albums as the API gives them. A `kind` is "artist" or "album"."""

from collections.abc import Sequence

from playlister.errors import PlaylisterError
from playlister.library.discography import Group
from playlister.seeds.seed import Seed, Seeds
from playlister.store.browsing import own_id
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.records import Record, credit_records, records
from playlister.web.service import current

KINDS = ("artist", "album")
_MOST_SEEDS = 200  # an even sample of an artist's tracks stands for them all


class UnknownGroupError(PlaylisterError):
    def __init__(self, kind: str) -> None:
        super().__init__(f"that {kind} is not in the library now; choose another")


def find_group(browser: Browser, kind: str, group_id: str) -> Group:
    if group := browser.discography().groups[kind].get(group_id):
        return group
    raise UnknownGroupError(kind)


def group_records(browser: Browser, groups: Sequence[Group]) -> list[Record]:
    """Less any whose tracks a running `index` has just taken away."""
    samples = browser.tracks_by_id([min(group.track_ids) for group in groups])
    found = {own_id(sample["id"]): sample for sample in records(browser, [*samples.values()])}
    return [
        {"id": group.id, "name": group.name, "track_count": len(group.track_ids), "sample": sample}
        | (
            {"artist": group.artist, "artists": credit_records(group.artist), "year": group.year}
            if group.is_album
            else {"album_count": len(group.album_ids)}
        )
        for group in groups
        if (sample := found.get(min(group.track_ids)))
    ]


def group_seeds(kind: str, group_id: str) -> Seeds:
    """From any thread but the one for browsing."""

    def read(browser: Browser) -> Seeds:
        group = find_group(browser, kind, group_id)
        step = -(-len(group.track_ids) // _MOST_SEEDS)
        found = browser.tracks_in_order(sorted(group.track_ids)[::step])
        return Seeds(kind, group.name, [Seed(track, number) for number, track in found.items()])

    return current().browsing.run(read)


def requested_seeds() -> list[Seeds]:
    """Those that the request names by `artist_id` and `album_id`."""
    given = {kind: fields.text(f"{kind}_id") for kind in KINDS}
    return [group_seeds(kind, group_id) for kind, group_id in given.items() if group_id]
