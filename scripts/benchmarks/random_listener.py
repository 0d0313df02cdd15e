"""A seeded random listener who uses a real MPD while `playlister radio` runs.

It notes what MPD says is sounding, and sees whether the music goes on. radio_rules.py runs it.
"""

import os
import random
import socket
import subprocess
import sys
import time
from collections import Counter, defaultdict

# How often each action is taken, as against the others.
ACTIONS = {
    "skip": 26, "go_back": 5, "jump": 3, "seek": 5, "finish": 4, "pause": 5, "add": 7, "move": 5,
    "delete": 6, "switch_mode": 10, "remove_file": 3, "stop": 1, "clear": 1, "take_disk_away": 0.4,
    "restart_mpd": 0.6,
}  # fmt: skip
_PATIENCE_SECONDS = 60
_CHECK_EVERY = 8  # actions, on average


class RandomListener:
    """`server` is a `tests.mpd_server.MpdServer` that logs verbosely.

    Attributes:
        broken: For each rule, a description of each breach.
        counts: How much was tried.
        foreign_ids: For each run of MPD, the songs that the listener queued in it.
        heard, moved_on: How often each song was found sounding, and left by the listener.
        warnings: What the radio wrote to stderr.
    """

    def __init__(self, server, db, seed):
        self._server, self._db = server, db
        self._random = random.Random(seed)
        self.names = sorted(str(p.relative_to(server.music)) for p in server.music.rglob("*.flac"))
        self._removed = []
        self.foreign_ids = []
        self.heard, self.moved_on, self._sounding = Counter(), Counter(), None
        self.broken, self.counts = defaultdict(list), Counter()

    def run(self, actions):
        """Take so many actions, and every kind at least once."""
        self._connect()
        self._put_on_a_song()
        self._do("pause 1")  # or it may end before the radio is up
        kinds = [*ACTIONS, *self._random.choices([*ACTIONS], [*ACTIONS.values()], k=actions)]
        kinds = self._random.sample(kinds[:actions], actions)
        said = self._server.home / "radio.err"
        command = [sys.executable, "-m", "playlister", "radio", "--db", self._db]
        environment = {**os.environ, "MPD_HOST": self._server.host}
        with said.open("w") as errors:
            self._radio = subprocess.Popen(
                command, env=environment, stdout=subprocess.DEVNULL, stderr=errors
            )
        try:
            self._check_supply()
            for kind in kinds:
                self.counts[kind] += 1
                getattr(self, kind)()
                time.sleep(self._random.choice([0, 0, 0.002, 0.01, 0.03, 0.1]))
                if self._random.randrange(_CHECK_EVERY) == 0:
                    self._check_supply()
            self._check_supply()
            self._do("pause 1")
        finally:
            self._radio.terminate()
            self._radio.wait()
            self._link.close()
            while self._removed:
                self._restore_file()
        self.warnings = said.read_text()

    def skip(self):
        count = self._random.choice([1, 1, 1, 2, 3, 5, 8])
        if self._random.random() < 0.3:
            self._do(*["next"] * count, moves_on=True)
            return
        gap = self._random.choice([0, 0.005, 0.03])
        for _ in range(count):
            self._do("next", moves_on=True)
            time.sleep(gap)

    def go_back(self):
        """Once the radio has seen it, this is no skip. Until then it may add up to one."""
        is_seen = self._random.random() < 0.5
        if is_seen:
            self._check_supply()
            self._await_look()
        self._do("previous", moves_on=not is_seen)
        if is_seen:
            self._await_look()

    def jump(self):
        self._do(f"play {self._position()}", moves_on=True)

    def seek(self):
        self._do(f"seekcur {self._random.uniform(0, 0.6) * self._duration():.2f}")

    def finish(self):
        """Let the song play to its end."""
        self._check_supply()
        duration = self._duration()
        self._do("pause 1", f"seekcur {duration - 0.15:.2f}")
        self._await_look()
        self._do("pause 0")
        self._wait(lambda: float(self._do().get("elapsed", 0)) < duration / 2, 5)

    def pause(self):
        self._do(f"pause {self._random.randrange(2)}")

    def add(self):
        place = self._random.choice(["", "+0", self._position()])
        song_id = self._add(self._random.choice(self.names), place)
        if song_id and self._random.random() < 0.3:
            self._do(f"playid {song_id}", moves_on=True)

    def move(self):
        self._do(f"move {self._position()} {self._position()}")

    def delete(self):
        before = self._do(f"delete {self._position()}", moves_on=True)
        after = self._do()
        if after["state"] == "stop" and (
            before["state"] != "play" or int(before["playlistlength"]) <= 1
        ):
            self._put_on_a_song()  # that stopped the music, as `stop` and `clear` do

    def switch_mode(self):
        mode = self._random.choice(["consume", "single", "repeat", "random"])
        is_on = self._random.random() < 0.35
        # Random mode makes a stopped player forget its song, so MPD then answers exactly alike
        # whether it ran out or was stopped. No client can tell, unless it has looked in between.
        if mode == "random" and is_on and self._do()["state"] == "stop":
            self._await_look()
        self._do(f"{mode} {int(is_on)}")

    def remove_file(self):
        """Usually one that is queued. Only a few stay away, so that music is always to be had."""
        queued = self._ask(f"playlistinfo {self._position()}")
        name = queued[0].get("file") if queued else None
        if name and name not in self._removed:
            path = self._server.music / name
            path.rename(path.with_suffix(".away"))
            self._removed.append(name)
        if len(self._removed) > len(self.names) // 12:
            self._restore_file()

    def stop(self):
        self._halt("stop")

    def clear(self):
        self._halt("clear")

    def take_disk_away(self):
        self._check_supply()
        music, away = self._server.music, self._server.music.with_name("away")
        music.rename(away)
        try:
            for _ in range(self._random.randrange(1, 8)):
                self._do("next", moves_on=True)
                time.sleep(0.05)
        finally:
            away.rename(music)
        self._check_supply()

    def restart_mpd(self):
        self._do()
        self._link.close()
        self._server.stop()
        self._server.start()
        self._connect()
        if self._do()["state"] == "stop":
            self._put_on_a_song()
        self._await_look()

    def _halt(self, command):
        """The radio must leave the player alone until the listener starts it again."""
        self._check_supply()
        self._await_look()
        was_sounding = self._do(command)["state"] != "stop"
        self._await_look()
        self._await_look()
        if was_sounding and self._do()["state"] != "stop":
            self.broken["supply"].append(f"the music started again after {command}")
        self._put_on_a_song()
        self._await_look()

    def _put_on_a_song(self):
        name = self._random.choice([name for name in self.names if name not in self._removed])
        self._do(f"playid {self._add(name)}", moves_on=True)

    def _restore_file(self):
        path = self._server.music / self._removed.pop(0)
        path.with_suffix(".away").rename(path)

    def _add(self, name, place=""):
        replies = self._ask(f'addid "{name}" {place}'.strip())
        self.foreign_ids[-1].update(reply["Id"] for reply in replies)
        return replies[0]["Id"] if replies else None

    def _position(self):
        """Near the current song, more often than not."""
        status = self._do()
        last = max(0, int(status["playlistlength"]) - 1)
        near = int(status.get("song", last)) + self._random.randint(-2, 4)
        return (
            min(max(near, 0), last)
            if self._random.random() < 0.8
            else self._random.randint(0, last)
        )

    def _duration(self):
        return float(self._do().get("duration", 1))

    def _connect(self):
        with socket.socket(socket.AF_UNIX) as link:
            link.connect(self._server.host)
            self._link = link.makefile("rw")
        self._link.readline()
        self.foreign_ids.append(set())
        self._ask("subscribe listener")  # so that the log shows which client this is
        self._sounding = None

    def _ask(self, *commands):
        """The replies to a list of commands, up to the first that fails."""
        print("command_list_ok_begin", *commands, "command_list_end", sep="\n", file=self._link)
        self._link.flush()
        replies = [{}]
        while not (line := self._link.readline()).startswith(("OK", "ACK")):
            assert line, "MPD hung up"
            if line == "list_OK\n":
                replies.append({})
            else:
                key, _, value = line.rstrip("\n").partition(": ")
                replies[-1][key] = value
        return replies[:-1]

    def _do(self, *commands, moves_on=False):
        """Note what is sounding, run the commands at once, and return the status before them."""
        status, song = self._ask("status", "currentsong", *commands)[:2]
        is_playing = status["state"] == "play" and "audio" in status
        if is_playing or float(status.get("elapsed", 0)):
            self.heard[song["file"]] += self._sounding != song["Id"]
            self._sounding = song["Id"]
        if moves_on and status["state"] != "stop":
            self.moved_on[song["file"]] += 1
        if status["state"] == "stop" or {"next", "previous", "pause 0"} & {*commands}:
            self._sounding = None  # the same song may come round again
        return status

    def _wait(self, condition, seconds=_PATIENCE_SECONDS):
        deadline = time.monotonic() + seconds
        while not condition():
            assert self._radio.poll() is None, "the radio has exited"
            if time.monotonic() > deadline:
                return False
            time.sleep(0.01)
        return True

    def _await_look(self):
        """Wake the radio with a setting that changes nothing, and wait until it has looked."""
        with self._server.log.open("rb") as log:
            log.seek(0, os.SEEK_END)
            start = log.tell()

            def has_looked():
                self._do("crossfade 0")
                log.seek(start)
                return b"plchanges" in log.read()

            assert self._wait(has_looked), "the radio has stopped looking"

    def _check_supply(self):
        def is_supplied():
            status = self._do()
            if status["state"] == "stop":
                return False
            if status["random"] == "1":
                return "nextsong" in status
            return int(status["song"]) < int(status["playlistlength"]) - 1

        self.counts["checks of the supply"] += 1
        if not self._wait(is_supplied):
            self.broken["supply"].append(f"nothing follows in {self._do()}")
            self._put_on_a_song()
