"""Five instant mixes at once, as Navidrome asks for an album, from a server that is 50 ms away.

The library is one that `queries` made, and the server is a stand-in on loopback with its tracks.
Usage: python -m scripts.benchmarks.instant_mix SYNTHETIC.db
"""

import argparse
import json
import os
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import parse_qsl
from urllib.request import urlopen

import numpy as np

from playlister.store.database import Database
from playlister.store.track_files import track_files
from scripts.benchmarks.measuring import PLAYLISTER, measure
from scripts.benchmarks.page import clocks, serving

DELAY_SECONDS = 0.05
MIXES, LENGTH, ROUNDS = 5, 100, 5
MOST_ROUNDS = 300
UNKNOWN = {"id": "unknown", "title": "Unknown", "artist": "Nobody", "size": 1, "duration": 200}


class SlowServer(ThreadingHTTPServer):
    """Answers only what an instant mix needs. A song's id is its place in the list."""

    request_queue_size = 64

    def __init__(self, path: Path) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        with closing(Database(path.resolve())) as db:
            self.songs = [
                {"id": str(n), "path": t.path, "duration": int(t.duration), "size": t.size}
                | {"artist": t.artist, "album": t.album, "title": t.title}
                for n, t in enumerate(track_files(db))
            ]
        self.scans = 0
        self.calls: Counter[str] = Counter()

    def answer(self, method: str, form: dict[str, str]) -> dict[str, Any]:
        self.calls[method] += 1
        if method == "search3":
            offset = int(form["songOffset"])
            return {"searchResult3": {"song": self.songs[offset : offset + 500]}}
        if method == "getSong":
            return {"song": self.songs[int(form["id"])] if form["id"].isdigit() else UNKNOWN}
        return {"scanStatus": {"count": len(self.songs), "lastScan": self.scans}}


class _Handler(BaseHTTPRequestHandler):
    protocol_version, wbufsize = "HTTP/1.1", -1
    server: SlowServer

    def do_POST(self) -> None:
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        reply = self.server.answer(Path(self.path).stem, form)
        body = json.dumps({"subsonic-response": {"status": "ok", **reply}}).encode()
        time.sleep(DELAY_SECONDS)
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: object) -> None:
        pass


def mix(url: str, song_id: object) -> list[str]:
    try:
        with urlopen(f"{url}api/similar_tracks?item_id={song_id}&n={LENGTH}") as response:
            return [item["item_id"] for item in json.load(response)]
    except HTTPError:
        return []


def wait_until_idle(pid: int) -> None:
    """A listing ends with matching, which the server does not see."""
    for _ in range(1000):
        before = clocks(pid)
        time.sleep(2)
        if not (clocks(pid) - before)[1] > 0.01:
            return


def time_mixes(path: Path) -> None:
    server, random = SlowServer(path), np.random.default_rng(0)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    for name in [name for name in os.environ if name.startswith("SUBSONIC_")]:
        del os.environ[name]
    os.environ["SUBSONIC_URL"] = f"http://127.0.0.1:{server.server_port}"
    os.environ["SUBSONIC_USER"] = os.environ["SUBSONIC_PASSWORD"] = "benchmark"

    with serving(path) as (url, pid), ThreadPoolExecutor(MIXES) as threads:

        def report(name: str, rounds: Iterable[list[Any]], length: int) -> None:
            server.calls.clear()
            costs = []
            for song_ids in rounds:
                began = clocks(pid)
                lengths = {*map(len, threads.map(partial(mix, url), song_ids))}
                costs.append(clocks(pid) - began)
                if lengths != {length}:
                    sys.exit(f"{name}: the mixes had {lengths} songs, not {length}")
            (wall, cpu), slowest = np.median(costs, axis=0), np.max(costs, axis=0)[0]
            print(
                f"{name}: {wall:.2f} s, {wall / peer.wall:.1f} x the similar command; "
                f"slowest {slowest:.2f} s; CPU {cpu:.2f} s, {cpu / peer.cpu:.1f} x; "
                f"calls in {len(costs)} rounds: {dict(server.calls)}",
                flush=True,
            )

        def seeds() -> list[Any]:
            return [*random.integers(len(server.songs), size=MIXES)]

        def until_listed_again() -> Iterator[list[Any]]:
            """A song gets a new id, which a mix has only once the whole listing is over."""
            server.songs[int(mix(url, 0)[0])]["id"] = "new"
            server.scans += 1
            for _ in range(MOST_ROUNDS):
                yield seeds()
                if "new" in mix(url, 0):
                    return
                time.sleep(1)
            sys.exit("the server was not listed again")

        started = time.perf_counter()
        wait_until_idle(pid)
        print(
            f"start-up, with a listing of {len(server.songs)} songs: "
            f"about {time.perf_counter() - started:.0f} s"
        )
        seed = f"Synthetic {min(9999, len(server.songs) - 1)}.mp3"
        peer = measure(*PLAYLISTER, "similar", seed, "--db", path)
        report(f"{MIXES} mixes of {LENGTH} at once", (seeds() for _ in range(ROUNDS)), LENGTH)
        report("a song that the library lacks", [["unknown"]] * ROUNDS, 0)
        report("the same mixes while the server is listed again", until_listed_again(), LENGTH)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    time_mixes(parser.parse_args().library)
