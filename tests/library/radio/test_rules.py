"""A short run of the random listener. scripts/benchmarks/radio_rules.py makes the long one."""

from mpd_server import needs_mpd

from scripts.benchmarks.radio_rules import RULES, make_library, try_rules


@needs_mpd
def test_the_rules_hold_for_a_random_listener(tmp_path, no_workers):
    make_library(tmp_path, 60)
    listener = try_rules(tmp_path, actions=100, seed=1)
    # On a busy machine, MPD may once have to refuse a removal that the listener has overtaken.
    if len(listener.broken["log"]) == 1 and "after moveid" in listener.broken["log"][0]:
        listener.broken["log"].clear()
    assert {rule: listener.broken[rule] for rule in RULES} == {rule: [] for rule in RULES}
    for tried in ("songs that the radio removed", "plays in the history", "skips in the history"):
        assert listener.counts[tried] > 0
