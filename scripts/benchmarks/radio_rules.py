"""Whether the radio keeps its rules while a seeded random listener uses a real mpd.

The verdict rests on what MPD itself says: its replies to the listener, and its verbose log, which
has every client's commands in the order that they ran. docs/how-it-works/radio.md has the rules.

Usage: python -m scripts.benchmarks.radio_rules SCRATCH_FOLDER [--actions 5000] [--seed 1]
"""

import argparse
import re
import shutil
import sqlite3
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path

from playlister import Library
from scripts.benchmarks.random_listener import RandomListener
from tests.audio_files import tune, write_audio
from tests.mpd_server import MpdServer

RULES = ("removal", "repeat", "supply", "history", "warnings", "log")
JUST_PLAYED_SHARE = 0.1  # of the library: so many of the latest songs must not be queued


def make_library(home, size):
    """Index so many short tunes in `home / "music"`, and return the library's path."""
    for number in range(size):
        name = f"song{number:03}"
        path = home / "music" / f"album{number // 10}" / f"{name}.flac"
        write_audio(path, tune(number, 6), title=name, artist=f"act {number // 5}")
    with Library(home / "library.db") as library:
        library.index(home / "music", jobs=1)
    return home / "library.db"


def try_rules(home, actions, seed):
    """Let the listener loose on what `make_library` made, and return it with its findings."""
    db = shutil.copy(home / "library.db", home / "radio.db")
    for name in ("mpd.log", "mpd.state", "mpd.db"):
        (home / name).unlink(missing_ok=True)
    with MpdServer(home, home / "music", log_level="verbose") as server:
        listener = RandomListener(server, db, seed)
        listener.run(actions)
    check_log(listener, server.log.read_text(errors="replace"))
    check_history(listener, db)
    check_warnings(listener)
    return listener


def check_log(listener, log):
    broken, counts = listener.broken, listener.counts
    foreign_ids, foreign = iter(listener.foreign_ids), set()
    listeners_client = client = None
    recent = round(JUST_PLAYED_SHARE * len(listener.names))
    command, played, failed = "", [], set()
    consumes, unseen = False, set()  # the listener's songs since the radio last looked
    for number, line in enumerate(log.splitlines(), 1):
        place = f"line {number} of MPD's log: {line}"
        if found := re.search(r"client: \[(.+?)\] process command", line):
            client = found[1]
        if found := re.search(r'process command "(.*)"$', line):
            command = re.sub(r'\\?"', "", found[1])
            verb, _, argument = command.partition(" ")
            if command == "subscribe listener":
                listeners_client, foreign = client, next(foreign_ids)
            elif verb == "consume":
                consumes = argument == "1"
            elif verb == "plchanges":
                unseen.clear()
            elif client == listeners_client and verb == "addid":
                unseen.add(argument.partition(" ")[0])
            elif client != listeners_client and verb == "deleteid":
                counts["songs that the radio removed"] += 1
                if argument in foreign:
                    broken["removal"].append(place)
            elif client != listeners_client and verb == "addid":
                counts["songs that the radio queued"] += 1
                if argument.partition(" ")[0] in played[-recent:]:
                    broken["repeat"].append(place)
        elif re.search(r"command returned|\] opened from|vfs: |state_file: ", line):
            command = ""
        elif found := re.search(r'Failed to decode .*?music/([^";]+)', line):
            failed.add(found[1])
            played = [name for name in played if name != found[1]]
        elif found := re.search(r'(play \d+:|played )"(.*)"$', line):
            if found[1] != "played ":
                failed.discard(found[2])
            # A song that comes, plays and is consumed between two looks leaves no trace in MPD.
            if found[2] not in failed and not (consumes and found[2] in unseen):
                played = [*(name for name in played if name != found[2]), found[2]]

        if client != listeners_client and command:
            # MPD plays another song, or stops, only if the deleted one was current.
            if command.startswith("deleteid") and re.search(r"playlist: (play \d|stop)", line):
                broken["removal"].append(place)
            is_missing_file = "No such file or directory" in line or "Failed to load file" in line
            if "exception: " in line and not is_missing_file:
                broken["log"].append(f"{place}, after {command}")


def check_history(listener, db):
    sql = "SELECT title, skipped FROM plays JOIN library USING (audio)"
    with closing(sqlite3.connect(db)) as connection:
        plays = connection.execute(sql).fetchall()
    name_of = {Path(name).stem: name for name in listener.names}
    recorded = Counter(name_of[title] for title, _ in plays)
    skips = Counter(name_of[title] for title, skipped in plays if skipped)
    listener.counts["plays in the history"] = recorded.total()
    listener.counts["skips in the history"] = skips.total()
    for kind, excess in (
        ("plays", recorded - listener.heard),
        ("skips", skips - listener.moved_on),
    ):
        for name, count in excess.items():
            listener.broken["history"].append(f"{name} has {count} {kind} too many")


def check_warnings(listener):
    warned = Counter(re.findall(r"cannot open (\S+\.flac)", listener.warnings))
    listener.counts["songs passed over with a warning"] = len(warned)
    expected = "cannot open|can open the music again|random mode|MPD has gone"
    for name in (name for name, count in warned.items() if count > 1):
        listener.broken["warnings"].append(f"several for {name}")
    for line in listener.warnings.splitlines():
        if not re.search(expected, line):
            listener.broken["warnings"].append(line)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--actions", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--size", type=int, default=300, help="tracks in the library")
    arguments = parser.parse_args()
    home = arguments.scratch.resolve() / f"rules-{arguments.size}"
    if not (home / "library.db").exists():
        make_library(home, arguments.size)
    listener = try_rules(home, arguments.actions, arguments.seed)
    for name, count in listener.counts.items():
        print(f"{count:6} {name}")
    for rule in RULES:
        print(f"{rule}: {len(listener.broken[rule])} breaches", *listener.broken[rule], sep="\n  ")
    sys.exit(any(listener.broken.values()))


if __name__ == "__main__":
    main()
