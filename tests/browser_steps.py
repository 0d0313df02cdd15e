"""What the tests of the page do in a browser. Importing this skips a test that has none."""

import shutil
import time

import pytest

playwright = pytest.importorskip("playwright.sync_api", reason="needs 'pip install playwright'")
expect = playwright.expect

CHROMIUM = shutil.which("chromium")
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # music.example stands for a name that is not loopback's, to which a browser says less.
    "--host-resolver-rules=MAP music.example 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
]
PATIENCE = 60_000  # milliseconds
# The player's audio elements are not in the document, so they are noted as they are made.
SPY = """
window.audios = [];
window.Audio = new Proxy(Audio, {
  construct(Real) {
    audios.push(Object.assign(new Real(), { defaultPlaybackRate: window.rate ?? 1 }));
    return audios.at(-1);
  },
});
window.amplifiers = [];
window.GainNode = new Proxy(GainNode, {
  construct: (Real, given) => amplifiers[amplifiers.push(new Real(...given)) - 1],
});
"""
SOUNDING = "audios.find((audio) => !audio.paused)"


def titles(page):
    return page.locator(".track .title")


def up_next(page):
    return page.locator("section", has_text="Up next").locator(".title")


def now_playing(page):
    return page.locator("#player strong")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def choose(page, title, item):
    """An item of a track's menu."""
    press(page, f"More for {title}")
    page.get_by_role("menuitem", name=item, exact=True).click()


def until(page, condition):
    """Wait for a function, or an expression in the page, to give something true."""
    deadline = time.monotonic() + PATIENCE / 1000
    while not (found := condition() if callable(condition) else page.evaluate(condition)):
        assert time.monotonic() < deadline, condition
        page.wait_for_timeout(50)
    return found


def pause(page):
    """Once the track has been heard."""
    until(page, "audios.some((audio) => !audio.paused && audio.played.length)")
    page.locator("#player").get_by_role("button", name="Pause").click()


def finish(page):
    """Let the current track play out."""
    until(page, f"{SOUNDING}?.played.length")
    page.evaluate(f"(audio => audio.currentTime = audio.duration - 0.02)({SOUNDING})")
