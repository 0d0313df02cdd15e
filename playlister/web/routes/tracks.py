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
def status(browser: Browser) -> Record:
    scan = current().scan
    progress = scan.progress  # first, so that a scan that has ended is counted in full
    count, revision = browser.state()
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
def search(browser: Browser) -> Record:
    found = browser.search(fields.text("q") or "", fields.whole("count", 50))
    return {"tracks": records(browser, found)}


@routes.get("/tracks/<track_id>")
@on_thread("lookups")
def track(browser: Browser, track_id: str) -> Record:
    return record(browser, browser.track(track_id))


@routes.get("/tracks/<track_id>/similar")
@on_thread("queries")
def similar(browser: Browser, track_id: str) -> Record:
    count, by = fields.whole("count", 25), fields.text("by")
    seed = browser.track(track_id)
    matches = browser.library.similar(seed, count, by=by, explain=True)
    return {"seed": record(browser, seed), "tracks": records(browser, matches)}


@routes.get("/feedback")
@on_thread("queries")
def judgements(browser: Browser) -> Record:
    judged = browser.library.taste().judgements
    seeds, others = (
        browser.ids(one.seed for one in judged),
        browser.ids(one.track for one in judged),
    )
    return {
        "judgements": [
            {"seed": seed, "track": other, "like": one.liked}
            for seed, other, one in zip(seeds, others, judged, strict=True)
        ]
    }


@routes.post("/feedback")
@on_thread("queries")
def feedback(browser: Browser) -> Record:
    seed, judged = (browser.track(fields.required(name)) for name in ("seed", "track"))
    fields.required("like")
    browser.library.feedback(seed, judged, like=fields.flag("like"))
    return {}


@routes.get("/map")
def tsne_map() -> Record:
    drawn, places = current().tsne_map()
    x, y = places.astype(float).round(5).T.tolist()
    return {"ids": drawn.ids, "x": x, "y": y, "groups": drawn.groups, "names": drawn.names}
