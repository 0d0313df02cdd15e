"""A short run of the random listener. scripts/benchmarks/radio_rules.py makes the long one."""

from collections import Counter, defaultdict
from types import SimpleNamespace

import pytest
from mpd_server import needs_mpd

from scripts.benchmarks.radio_rules import OVERTAKEN, RULES, check_log, make_library, try_rules


@needs_mpd
def test_the_rules_hold_for_a_random_listener(tmp_path, no_workers):
    make_library(tmp_path, 100)
    listener = try_rules(tmp_path, actions=100, seed=1)
    # MPD has no silent way to refuse an edit that the listener has overtaken.
    listener.broken["log"] = [line for line in listener.broken["log"] if OVERTAKEN not in line]
    assert {rule: listener.broken[rule] for rule in RULES} == {rule: [] for rule in RULES}
    for tried in ("songs that the radio removed", "plays in the history", "skips in the history"):
        assert listener.counts[tried] > 0


def by(client, command):
    return f'client: [{client}] process command "{command}"'


LOOK, BEGINS = by(2, "plchanges 1 0:9"), 'playlist: play 1:"a.flac"'
REFUSED = "exception: Cannot move current song relative to itself"


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([by(2, "deleteid 7")], [("removal", False)]),
        ([by(2, "deleteid 8"), BEGINS], [("removal", False)]),
        ([BEGINS, by(2, "addid a.flac")], [("repeat", False)]),
        ([by(1, "addid a.flac"), BEGINS, LOOK, by(2, "addid a.flac")], [("repeat", False)]),
        ([by(1, "addid a.flac"), BEGINS, by(1, "delete 1"), LOOK, by(2, "addid a.flac")], []),
        ([LOOK, BEGINS, by(2, "moveid 8 -0"), REFUSED], [("log", True)]),
        ([BEGINS, LOOK, by(2, "moveid 8 -0"), REFUSED], [("log", False)]),
        ([LOOK, by(2, "playid 8"), BEGINS, "exception: Failed to open output"], [("log", False)]),
    ],
)
def test_the_checker_finds_each_breach_in_a_log(lines, expected):
    listener = SimpleNamespace(
        broken=defaultdict(list), counts=Counter(), foreign_ids=[{"7"}], names=range(100)
    )
    check_log(listener, "\n".join([by(1, "subscribe listener"), *lines]))
    found = [(rule, OVERTAKEN in line) for rule in RULES for line in listener.broken[rule]]
    assert found == expected
