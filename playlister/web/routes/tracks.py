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
    current().note_revision(revision)
    return {
        "tracks": count,
        "revision": revision,
        "indexing": progress and dict(zip(("done", "total"), progress, strict=True)),
        "problem": scan.problem,
        "words": list(WORDS),
        "aspects": ASPECTS,
        "avoid": browser.avoided(),
    }


@routes.get("/tracks")
def search() -> Record:
    words, page = fields.text("q") or "", fields.page()

    def found(browser: Browser, text: str) -> Record | None:
        tracks = browser.search(text, page.stop + 1)
        listed = {"tracks": records(browser, tracks[page]), "more": len(tracks) > page.stop}
        return listed if tracks else None

    def found_if_corrected(browser: Browser) -> Record | None:
        meant = None if fields.flag("exact") else browser.corrected(words)
        if meant and (reply := found(browser, meant)):
            return reply | {"corrected": meant}
        return None

    # To look for a typo takes longer, and must not hold up the requests for sound.
    reply = current().lookups.run(lambda browser: found(browser, words))
    reply = reply or current().browsing.run(found_if_corrected)
    return {"tracks": [], "more": False, "corrected": None} | (reply or {})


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


@routes.get("/map")
def tsne_map() -> Record:
    drawn, places = current().tsne_map()
    x, y = places.astype(float).round(5).T.tolist()
    return {"ids": drawn.ids, "x": x, "y": y, "groups": drawn.groups, "names": drawn.names}
