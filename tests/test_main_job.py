"""From files to a playlist, through every dependency. scripts/test-lowest runs this alone."""

import json
import subprocess
import sys

import numpy as np
import soundfile
from audio_files import RATE, tune, write_audio

from scripts.benchmarks.demo_music import STYLES, compose


def test_index_similar_playlist_and_mixes(tmp_path):
    def run(*arguments):  # not the `cli` fixture, since conftest.py needs the extras
        command = [sys.executable, "-m", "playlister", *arguments, "--db", tmp_path / "a.db"]
        return json.loads(subprocess.check_output([*map(str, command), "--json"]))

    music = tmp_path / "music"
    for style in STYLES:
        samples = compose(style, 1, 8)
        write_audio(music / f"{style}.mp3", samples, title=style, artist="One")
        write_audio(music / f"{style}.opus", samples, title=style, artist="Two")  # at 48 kHz
    write_audio(music / "halved.flac", [tune(1, 2)] * 2, 2 * RATE)
    soundfile.write(music / "7.1.flac", np.tile(tune(2, 2), (8, 1)).T, 48000)
    count = 2 * len(STYLES) + 2

    report = run("index", music, "--jobs", 1)
    assert (report["analysed"], report["skipped"]) == (count, [])
    (nearest,) = run("similar", music / "rock.mp3", "-n", 1)
    assert (nearest["title"], nearest["artist"]) == ("rock", "Two")
    assert len(run("playlist", music / "rock.mp3", "-n", 4, "-o", tmp_path / "a.m3u8")) == 4
    assert (tmp_path / "a.m3u8").read_text().count("#EXTINF") == 4
    assert run("mixes")
