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
from urllib.request import Request, urlopen

import numpy as np

from scripts.benchmarks.measuring import PLAYLISTER, measure

# Each is typed a letter at a time: the last track, words that every track has, and no track.
TYPED = ("synthetic 99999", "artist album", "nothing")
KEYS = [text[:end] for text in TYPED for end in range(1, len(text) + 1)]
HEARD = 100  # tracks that the radio has played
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

        def ask(route: str, body: object = None, **values: object) -> bytes:
            request = Request(f"{url}api/v1/{route}?{urlencode(values)}")
            if body:
                request.data = json.dumps(body).encode()
                request.add_header("Content-Type", "application/json")
            with urlopen(request) as response:
                return response.read()

        def cost(route: str, body: object = None, **values: object) -> np.ndarray:
            began = clocks(pid)
            ask(route, body, **values)
            return clocks(pid) - began

        tracks = json.loads(ask("tracks", count=max(HEARD, rounds + 1)))["tracks"]
        heard = [track["id"] for track in tracks]
        for route in (f"tracks/{heard[0]}/similar", "artists"):  # until the server has warmed up
            ask(route)
        turns, peer = [], []
        # They take turns, so that a busy moment hits all alike.
        for goal, track in pairwise(tracks[: rounds + 1]):
            seed, artist, album = track["id"], track["artists"][0]["id"], track["album_id"]
            story = {"seed": seed, "heard": heard, "skipped": heard[-1:], "coming": [seed]}
            command = measure(*PLAYLISTER, "similar", "Synthetic 9999.mp3", "--db", path)
            peer.append([command.wall, command.cpu])
            turns.append(
                {key: cost("tracks", q=key, count=60) for key in KEYS}
                | {
                    "similar, 25 with reasons": cost(f"tracks/{seed}/similar"),
                    "playlist of 25": cost("playlist", seed=seed),
                    "playlist of 25 from a word": cost("playlist", sounds="rock"),
                    "playlist of 25, filtered": cost("playlist", seed=seed, bpm="90-140"),
                    "journey of 25": cost("playlist", seed=seed, to=goal["id"]),
                    "search with a typo": cost("tracks", q="synthteic 999", count=60),
                    "a page of artists": cost("artists", offset=600, count=60),
                    "a page of albums": cost("albums", offset=6000, count=60, sort="artist"),
                    "search for albums": cost("albums", q="album 77", count=60),
                    "an artist, with albums and similar artists": cost(f"artists/{artist}")
                    + cost("albums", artist_id=artist, sort="year")
                    + cost(f"artists/{artist}/similar"),
                    "an album, with similar albums": cost(f"albums/{album}")
                    + cost(f"albums/{album}/similar"),
                    "radio, 5 tracks after a skip": cost("radio", story | {"count": 5}),
                    "played lately": cost("plays"),
                }
            )
        medians = {name: np.median([turn[name] for turn in turns], axis=0) for name in turns[0]}
        keys = [medians.pop(key) for key in KEYS]
        costs = {"search": np.median(keys, axis=0), "search, slowest key": np.max(keys, axis=0)}
        costs |= medians | {"map, the first time": cost("map"), "map again": cost("map")}
        ask("never", {"track": heard[0], "never": True})
        costs["artists, first after a change"] = cost("artists", count=60)
        costs["never-play list"] = cost("never")
        ask("never", {"track": heard[0], "never": False})
        wall, cpu = np.median(peer, axis=0)
        print(f"  page, the similar command: {1000 * wall:.0f} ms; CPU {1000 * cpu:.0f} ms")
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
