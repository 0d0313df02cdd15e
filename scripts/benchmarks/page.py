"""The web page's requests in a synthetic library, beside the `similar` command.

`queries` runs this too. Usage: python -m scripts.benchmarks.page SYNTHETIC.db
"""

import json
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import urlopen

from scripts.benchmarks.measuring import PLAYLISTER, measure

# Each is typed a letter at a time: the last track, words that every track has, and no track.
TYPED = ("synthetic 99999", "artist album", "nothing")
# Zooms in and out again, and gives the milliseconds from each frame to the next.
ZOOM = """async (canvas) => {
  const { x, y, width, height } = canvas.getBoundingClientRect();
  const at = { clientX: x + width / 2, clientY: y + height / 2 };
  const gaps = [];
  for (let step = 0; step < 120; step++) {
    const began = performance.now();
    canvas.dispatchEvent(new WheelEvent("wheel", { ...at, deltaY: step < 60 ? -25 : 25 }));
    await new Promise(requestAnimationFrame);
    gaps.push(performance.now() - began);
  }
  return gaps;
}"""


@contextmanager
def serving(path: Path) -> Iterator[str]:
    command = [*PLAYLISTER, "serve", "--port", "0", "--db", str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout.readline().decode().strip()
        finally:
            process.terminate()


def time_page(path: Path, rounds: int = 5) -> None:
    if not find_spec("waitress"):
        print("  page: not measured, since it needs the extra 'web'")
        return
    with serving(path) as url:

        def get(route: str, **values: object) -> tuple[float, Any]:
            began = time.perf_counter()
            with urlopen(f"{url}api/v1/{route}?{urlencode(values)}") as response:
                body = response.read()
            return time.perf_counter() - began, json.loads(body)

        seeds = [track["id"] for track in get("tracks", count=2 * rounds + 1)[1]["tracks"]]
        costs: dict[str, list[float]] = {}
        peer = []
        for seed in seeds:  # the requests take turns, so that a busy moment hits them alike
            peer.append(measure(*PLAYLISTER, "similar", "Synthetic 9999.mp3", "--db", path).wall)
            asked = {
                f"search {text[:end]}": get("tracks", q=text[:end], count=60)
                for text in TYPED
                for end in range(1, len(text) + 1)
            }
            asked["similar, 25 with reasons"] = get(f"tracks/{seed}/similar")
            asked["playlist of 25"] = get("playlist", seed=seed)
            asked["playlist of 25 from a word"] = get("playlist", sounds="rock")
            asked["playlist of 25, filtered"] = get("playlist", seed=seed, bpm="90-140")
            asked["journey of 25"] = get("playlist", seed=seed, to=seeds[seeds.index(seed) - 1])
            for name, (cost, _) in asked.items():
                costs.setdefault(name, []).append(cost)

        medians = {name: statistics.median(values) for name, values in costs.items()}
        keys = [medians.pop(name) for name in costs if name.startswith("search ")]
        medians = {"search": statistics.median(keys), "search, slowest key": max(keys), **medians}
        medians |= {"map, the first time": get("map")[0], "map again": get("map")[0]}
        for name, cost in medians.items():
            ratio = cost / statistics.median(peer)
            print(f"  page, {name}: {1000 * cost:.0f} ms, {ratio:.2f} x the command", flush=True)
        time_frames(url)


def time_frames(url: str) -> None:
    if not (find_spec("playwright") and (chromium := shutil.which("chromium"))):
        print("  page, frames: not measured, since that needs Playwright and Chromium")
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=chromium).new_page()
        tab.goto(f"{url}#/map")
        gaps = sorted(tab.locator("canvas").evaluate(ZOOM))
    median, slow = gaps[len(gaps) // 2], gaps[len(gaps) * 95 // 100]
    print(f"  page, a frame while the map zooms: {median:.0f} ms; 95% within {slow:.0f} ms")


if __name__ == "__main__":
    time_page(Path(sys.argv[1]))
