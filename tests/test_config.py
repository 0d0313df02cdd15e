import json
from pathlib import Path

import pytest
from audio_files import tune, write_audio
from hypothesis import given, settings
from hypothesis import strategies as st

from playlister import Library
from playlister.config import DEFAULTS, load_config
from playlister.errors import ConfigError
from playlister.features.settings import AnalysisSettings

SHIPPED = Path(__file__).parent.parent / "config.json"


def test_the_shipped_config_shows_every_default():
    assert json.loads(SHIPPED.read_text()) == DEFAULTS
    assert load_config(SHIPPED) == load_config()
    assert load_config().analysis == AnalysisSettings()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"frame": 1}, "unknown setting 'frame'.*frame_size"),
        ({"frame_size": 1000}, "frame_size is 1000.*power of two"),
        ({"hop_size": 2048}, "hop_size is 2048.*64 to 1024"),
        ({"sample_rate": True}, "sample_rate is True"),
        ({"sample_rate": float("nan")}, "sample_rate is nan"),
        ({"window": "han"}, "window is 'han'.*hamming"),
        ({"split_frequency": 20000}, "split_frequency.*11025"),
        ({"measure": "best"}, "measure.*full or classic"),
        ({"weights": {"mood": 1}}, "weights.*timbre"),
        ({"weights": dict.fromkeys(DEFAULTS["weights"], 0)}, "not all 0"),
        ({"code_page": "rot13"}, "code_page.*cp1250"),
    ],
)
def test_a_bad_setting_is_named_with_what_is_allowed(values, message):
    with pytest.raises(ConfigError, match=message):
        load_config(values)


@pytest.mark.parametrize(
    ("text", "message"),
    [("{,}", "line 1"), ("[]", "JSON object"), ('{"window": "sine", "window": "hann"}', "twice")],
)
def test_a_bad_file_is_named(tmp_path, text, message):
    (tmp_path / "c.json").write_text(text)
    with pytest.raises(ConfigError, match=f"c.json.*{message}"):
        load_config(tmp_path / "c.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_config_and_window_however_they_were_saved(tmp_path, encoding):
    (tmp_path / "w.txt").write_bytes("# mine\r\n0\r\n 1e0, .5\r\n\r\n".encode(encoding))
    (tmp_path / "c.json").write_bytes('{\r\n"window": "w.txt"\r\n}'.encode(encoding))
    assert load_config(tmp_path / "c.json").analysis.window == (0, 1, 0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0\nexit()\n", "line 2.*not a number"),
        ("0 nan 1", "not a number"),
        ("0 0 0", "largest"),
        ("0\n0,5\n1", "line 2.*point"),
    ],
)
def test_a_window_file_holds_only_numbers(tmp_path, text, message):
    (tmp_path / "w.txt").write_text(text)
    with pytest.raises(ConfigError, match=message):
        load_config({"window": str(tmp_path / "w.txt")})


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["timbre", "x"]), inner),
    max_leaves=3,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.dictionaries(st.sampled_from(list(DEFAULTS)), JSON, max_size=2))
def test_any_value_is_taken_or_refused_cleanly(values):
    try:
        analysis = load_config(values).analysis
    except ConfigError:
        return
    assert 0 < analysis.hop_size <= analysis.frame_size


def test_only_a_config_that_was_asked_for_is_read(cli, tmp_path, monkeypatch):
    song = write_audio(tmp_path / "a.wav", tune(1))
    (tmp_path / "config.json").write_text('{"oops": 1}')
    monkeypatch.chdir(tmp_path)
    assert cli("features", song).status == 0
    assert "oops" in cli("features", song, "--config", "config.json").err
    monkeypatch.setenv("PLAYLISTER_CONFIG", "config.json")
    assert "oops" in cli("features", song).err


def test_settings_are_never_mixed(fresh, tmp_path):
    songs = [write_audio(tmp_path / "music" / f"{n}.wav", tune(n)) for n in range(3)]
    fresh.index(tmp_path / "music", jobs=1)
    before = fresh.tracks_by("spectral_spread")
    songs[2].rename(tmp_path / "away.wav")

    with Library(fresh.path, config={"frame_size": 256, "sample_rate": 8000}) as changed:
        with pytest.raises(ConfigError, match=r"frame_size 1024 -> 256.*3 tracks.*--reanalyse"):
            changed.index()
        assert changed.tracks_by("spectral_spread") == before
        # A seed from outside is analysed as the library was, whatever the config says.
        assert changed.similar(tmp_path / "away.wav", measure="classic")[0].distance < 1e-3

        def interrupt(done, total):
            if done:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            changed.index(reanalyse=True, jobs=1, progress=interrupt)
        assert set(changed.tracks_by("spectral_spread")) < set(before)
        assert changed.index(reanalyse=True).analysed == 1
        assert changed.info().settings["frame_size"] == 256

        (tmp_path / "away.wav").rename(songs[2])
        assert changed.index().analysed == 1
        assert set(changed.tracks_by("spectral_spread")).isdisjoint(before)
