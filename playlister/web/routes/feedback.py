"""Likes, dislikes and the tracks that are never to be picked; and taking any of them back."""

from flask import Blueprint

from playlister.metadata.track import Track
from playlister.web import fields
from playlister.web.browser import Browser
from playlister.web.records import Record, record, records
from playlister.web.service import on_thread

routes = Blueprint("feedback", __name__)


@routes.get("/feedback")
@on_thread("queries")
def by_id(browser: Browser) -> Record:
    taste = browser.library.taste()
    judged = taste.judgements
    seeds, others = (
        browser.ids(one.seed for one in judged),
        browser.ids(one.track for one in judged),
    )
    return {
        "judgements": [
            {"seed": seed, "track": other, "like": one.liked}
            for seed, other, one in zip(seeds, others, judged, strict=True)
        ],
        "never": browser.ids(browser.ruled_out()),
    }


@routes.post("/feedback")
@on_thread("queries")
def judge(browser: Browser) -> Record:
    seed, judged = _pair(browser)
    fields.required("like")
    browser.library.feedback(seed, judged, like=fields.flag("like"))
    return {}


@routes.post("/feedback/undo")
@on_thread("queries")
def undo(browser: Browser) -> Record:
    browser.library.undo_feedback(*_pair(browser))
    return {}


@routes.get("/judgements")
@on_thread("queries")
def judgements(browser: Browser) -> Record:
    judged = browser.library.taste().judgements[::-1]
    listed = [
        {"seed": record(browser, one.seed), "track": record(browser, one.track), "like": one.liked}
        for one in judged[fields.page()]
    ]
    return {"judgements": listed, "total": len(judged)}


@routes.get("/never")
@on_thread("queries")
def never(browser: Browser) -> Record:
    tracks = browser.library.taste().never[::-1]
    return {"tracks": records(browser, tracks[fields.page()]), "total": len(tracks)}


@routes.post("/never")
@on_thread("queries")
def set_never(browser: Browser) -> Record:
    track = browser.track(fields.required("track"))
    fields.required("never")
    (browser.library.never_play if fields.flag("never") else browser.library.undo_feedback)(track)
    return {}


def _pair(browser: Browser) -> tuple[Track, Track]:
    return browser.track(fields.required("seed")), browser.track(fields.required("track"))
