"""The web page's requests in a synthetic library, beside the `similar` command.

`queries` runs this too. Usage: python -m scripts.benchmarks.page SYNTHETIC.db
"""

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import urlopen

import numpy as np

from scripts.benchmarks.measuring import PLAYLISTER, measure

# Each is typed a letter at a time: the last track, words that every track has, and no track.
TYPED = ("synthetic 99999", "artist album", "nothing")
KEYS = [text[:end] for text in TYPED for end in range(1, len(text) + 1)]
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
def serving(path: Path) -> Iterator[tuple[str, int]]:
    """The server's address and process id."""
    command = [*PLAYLISTER, "serve", "--port", "0", "--db", str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout.readline().decode().strip(), process.pid
        finally:
            process.terminate()


def clocks(pid: int) -> np.ndarray:
    """Seconds on the wall, and of that process's CPU, which only Linux tells."""
    used = [int(f.read_text().split()[0]) for f in Path(f"/proc/{pid}/task").glob("*/schedstat")]
    return np.array([time.perf_counter(), sum(used) / 1e9 if used else np.nan])


def time_page(path: Path, rounds: int = 5) -> None:
    if not find_spec("waitress"):
        print("  page: not measured, since it needs the extra 'web'")
        return
    with serving(path) as (url, pid):

        def cost(route: str, **values: object) -> np.ndarray:
            began = clocks(pid)
            with urlopen(f"{url}api/v1/{route}?{urlencode(values)}") as response:
                response.read()
            return clocks(pid) - began

        with urlopen(f"{url}api/v1/tracks?count={rounds + 1}") as response:
            seeds = [track["id"] for track in json.load(response)["tracks"]]
        turns, peer = [], []
        for goal, seed in pairwise(seeds):  # they take turns, so that a busy moment hits all alike
            command = measure(*PLAYLISTER, "similar", "Synthetic 9999.mp3", "--db", path)
            peer.append([command.wall, command.cpu])
            turns.append(
                {key: cost("tracks", q=key, count=60) for key in KEYS}
                | {
                    "similar, 25 with reasons": cost(f"tracks/{seed}/similar"),
                    "playlist of 25": cost("playlist", seed=seed),
                    "playlist of 25 from a word": cost("playlist", sounds="rock"),
                    "playlist of 25, filtered": cost("playlist", seed=seed, bpm="90-140"),
                    "journey of 25": cost("playlist", seed=seed, to=goal),
                }
            )
        medians = {name: np.median([turn[name] for turn in turns], axis=0) for name in turns[0]}
        keys = [medians.pop(key) for key in KEYS]
        costs = {"search": np.median(keys, axis=0), "search, slowest key": np.max(keys, axis=0)}
        costs |= medians | {"map, the first time": cost("map"), "map again": cost("map")}
        for name, (wall, cpu) in costs.items():
            ratios = (wall, cpu) / np.median(peer, axis=0)
            print(
                f"  page, {name}: {1000 * wall:.0f} ms, {ratios[0]:.2f} x the similar command; "
                f"CPU {1000 * cpu:.0f} ms, {ratios[1]:.2f} x",
                flush=True,
            )
        time_frames(url)


def time_frames(url: str) -> None:
    if not (find_spec("playwright") and (chromium := shutil.which("chromium"))):
        print("  page, frames: not measured, since that needs Playwright and Chromium")
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=chromium).new_page()
        tab.goto(f"{url}#/map", timeout=0)
        tab.locator("canvas").wait_for(timeout=0)
        tools = tab.context.new_cdp_session(tab)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        gaps = tab.locator("canvas").evaluate(ZOOM)
        metrics = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
    cpu = 1000 * metrics["TaskDuration"] / len(gaps)
    print(f"  page, a frame while the map zooms: {np.median(gaps):.0f} ms; CPU {cpu:.1f} ms")


if __name__ == "__main__":
    time_page(Path(sys.argv[1]))
