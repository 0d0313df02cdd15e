"""A short run of the random listener. scripts/benchmarks/radio_rules.py makes the long one."""

from mpd_server import needs_mpd

from scripts.benchmarks.radio_rules import OVERTAKEN, RULES, make_library, try_rules


@needs_mpd
def test_the_rules_hold_for_a_random_listener(tmp_path, no_workers):
    make_library(tmp_path, 100)
    listener = try_rules(tmp_path, actions=100, seed=1)
    # MPD has no silent way to refuse an edit that the listener has overtaken.
    listener.broken["log"] = [line for line in listener.broken["log"] if OVERTAKEN not in line]
    assert {rule: listener.broken[rule] for rule in RULES} == {rule: [] for rule in RULES}
    for tried in ("songs that the radio removed", "plays in the history", "skips in the history"):
        assert listener.counts[tried] > 0
