"""Take the README's picture of the web page, from the demo's own music.

Usage: python docs/take_picture.py, from the top of a checkout with the test extra and Chromium.
"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from playlister import Library

sys.path.insert(0, str(Path(__file__).parent.parent))
from scripts.benchmarks import demo_music
from scripts.benchmarks.page import serving

PICTURE = Path(__file__).with_name("page.webp")


def main(folder: Path) -> None:
    demo_music.main(folder / "music")
    with Library(folder / "demo.db") as library:
        library.index(folder / "music")
    with serving(library.path) as (url, _), sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1200, "height": 760}, device_scale_factor=1.25)
        tab.goto(f"{url}#/playlist?length=7")
        for field, title in (("Start from", "Ambient study 1"), ("Travel to", "Techno study 3")):
            tab.get_by_role("combobox", name=field).fill(title)
            tab.get_by_role("option", name=title).click()
        expect(tab.locator("h1")).to_contain_text("Techno", timeout=30_000)
        tab.locator(".track .play").nth(2).click()
        tab.get_by_label("Position").fill("9")
        tab.locator("h1").click()
        tab.wait_for_timeout(500)
        Image.open(io.BytesIO(tab.screenshot())).save(PICTURE, quality=80, method=6)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
