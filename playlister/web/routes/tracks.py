"""The library's state, its tracks and their neighbours."""

from flask import Blueprint

from playlister.features.style.words import WORDS
from playlister.similarity.measures import ASPECTS
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.records import Record, record, records
from playlister.web.service import current, on_thread

routes = Blueprint("tracks", __name__)


@routes.get("/status")
@on_thread("lookups")
def status(library: Browser) -> Record:
    scan = current().scan
    progress = scan.progress  # first, so that a scan that has ended is counted in full
    count, revision = library.state()
    return {
        "tracks": count,
        "revision": revision,
        "indexing": progress and dict(zip(("done", "total"), progress, strict=True)),
        "problem": scan.problem,
        "words": list(WORDS),
        "aspects": ASPECTS,
    }


@routes.get("/tracks")
@on_thread("lookups")
def search(library: Browser) -> Record:
    found = library.search(fields.text("q") or "", fields.whole("count", 50))
    return {"tracks": records(library, found)}


@routes.get("/tracks/<track_id>")
@on_thread("lookups")
def track(library: Browser, track_id: str) -> Record:
    return record(library, library.track(track_id))


@routes.get("/tracks/<track_id>/similar")
@on_thread("queries")
def similar(library: Browser, track_id: str) -> Record:
    count, by = fields.whole("count", 25), fields.text("by")
    seed = library.track(track_id)
    matches = library.similar(seed, count, by=by, explain=True)
    return {"seed": record(library, seed), "tracks": records(library, matches)}


@routes.get("/feedback")
@on_thread("queries")
def judgements(library: Browser) -> Record:
    judged = library.taste().judgements
    seeds, others = (
        library.ids(one.seed for one in judged),
        library.ids(one.track for one in judged),
    )
    return {
        "judgements": [
            {"seed": seed, "track": other, "like": one.liked}
            for seed, other, one in zip(seeds, others, judged, strict=True)
        ]
    }


@routes.post("/feedback")
@on_thread("queries")
def feedback(library: Browser) -> Record:
    seed, judged = (library.track(fields.required(name)) for name in ("seed", "track"))
    fields.required("like")
    library.feedback(seed, judged, like=fields.flag("like"))
    return {}


@routes.get("/map")
def tsne_map() -> Record:
    drawn, places = current().tsne_map()
    x, y = places.astype(float).round(5).T.tolist()
    return {"ids": drawn.ids, "x": x, "y": y, "groups": drawn.groups, "names": drawn.names}
