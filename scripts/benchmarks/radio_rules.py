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
OVERTAKEN = " (the player had moved on since the radio looked)"
# What MPD says to an edit whose song or position is no longer as it was.
_OUTDATED = re.compile("No such song|Bad song index|Number too large|[Cc]urrent song")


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


class Plays:
    """The songs that have played by MPD's log, as far as any client could know of them.

    A song that the listener has queued since the radio last looked counts only from the next look.
    If it is consumed or deleted before that, it leaves no trace in MPD.
    """

    def __init__(self, recent):
        self._recent = recent
        self._known, self._not_yet_known = [], []
        self._queued_unseen, self._failed, self._consumes = set(), set(), False

    def is_recent(self, name):
        return name in self._known[-self._recent :]

    def note_command(self, verb, argument):
        """One of the listener's."""
        if verb == "addid":
            self._queued_unseen.add(argument)
        elif verb == "consume":
            self._consumes = argument == "1"
        if verb == "delete" or (verb == "consume" and self._consumes):
            self._not_yet_known.clear()

    def note_look(self):
        self._queued_unseen.clear()
        while self._not_yet_known:
            self.note_play(self._not_yet_known.pop(0), has_ended=True)

    def note_play(self, name, *, has_ended):
        if not has_ended:
            self._failed.discard(name)
        if name in self._failed:
            return
        if name not in self._queued_unseen:
            self._known = [*(other for other in self._known if other != name), name]
        elif not self._consumes and not has_ended:
            self._not_yet_known.append(name)

    def note_failure(self, name):
        self._failed.add(name)
        self._known = [other for other in self._known if other != name]


def check_log(listener, log):
    broken, counts = listener.broken, listener.counts
    foreign_ids, foreign = iter(listener.foreign_ids), set()
    listeners_client = client = None
    plays = Plays(round(JUST_PLAYED_SHARE * len(listener.names)))
    command, has_changed = "", False  # whether the player has, since the radio last looked
    for number, line in enumerate(log.splitlines(), 1):
        place = f"line {number} of MPD's log: {line}"
        if found := re.search(r"client: \[(.+?)\] process command", line):
            client = found[1]
        if found := re.search(r'process command "(.*)"$', line):
            command = re.sub(r'\\?"', "", found[1])
            verb, argument, *_ = *command.split(), ""
            if command == "subscribe listener":
                listeners_client, foreign = client, next(foreign_ids)
            elif client == listeners_client:
                plays.note_command(verb, argument)
                has_changed |= verb in ("delete", "clear")
            elif verb == "plchanges":
                plays.note_look()
                has_changed = False
            elif verb == "deleteid":
                counts["songs that the radio removed"] += 1
                if argument in foreign:
                    broken["removal"].append(place)
            elif verb == "addid":
                counts["songs that the radio queued"] += 1
                if plays.is_recent(argument):
                    broken["repeat"].append(place)
        elif re.search(r"command returned|\] opened from|vfs: |state_file: ", line):
            command = ""
        elif found := re.search(r'Failed to decode .*?music/([^";]+)', line):
            plays.note_failure(found[1])
        elif found := re.search(r'(play \d+:|played )"(.*)"$', line):
            plays.note_play(found[2], has_ended=found[1] == "played ")
            has_changed = True
        has_changed |= "playlist: stop" in line

        if client != listeners_client and command:
            # MPD plays another song, or stops, only if the deleted one was current.
            if command.startswith("deleteid") and re.search(r"playlist: (play \d|stop)", line):
                broken["removal"].append(place)
            is_missing_file = "No such file or directory" in line or "Failed to load file" in line
            if "exception: " in line and not is_missing_file:
                is_edit = command.startswith(("addid", "moveid", "playid"))
                is_overtaken = has_changed and is_edit and bool(_OUTDATED.search(line))
                broken["log"].append(f"{place}, after {command}{OVERTAKEN * is_overtaken}")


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
