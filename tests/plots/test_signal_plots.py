"""The plots of `notes` and `features`."""

import numpy as np
import pytest
from audio_files import sine, write_audio
from matplotlib.figure import Figure

from playlister.dsp.pooling import PooledRows


@pytest.fixture
def drawn(monkeypatch):
    """The figures that were to be saved. Rendering is most of a plot's cost, so it is skipped."""
    figures = []

    def keep(figure, path):
        figures.append(figure)
        path.touch()

    monkeypatch.setattr(Figure, "savefig", keep)
    return figures


@pytest.fixture
def a_then_e(tmp_path):
    return write_audio(tmp_path / "$a_$.flac", np.append(sine(440), sine(659.26)))


@pytest.mark.parametrize(("peak", "expected"), [(False, [3.5, 11.5, 17]), (True, [7, 15, 18])])
def test_an_overview_merges_rows_however_they_arrive(peak, expected):
    pooled = PooledRows(4, peak=peak)
    for rows in np.array_split(np.arange(19.0)[:, np.newaxis], 6):
        pooled.add(rows)
    assert (pooled.stride, pooled.rows().ravel().tolist()) == (8, expected)


def test_the_feature_plot_shows_each_tone_in_its_place(cli, a_then_e, drawn, tmp_path):
    result = cli("features", a_then_e, "--plot", tmp_path / "plot.png")
    assert result.out == cli("features", a_then_e).out
    panels = {axes.get_title() or axes.get_title("left"): axes for axes in drawn[0].axes}

    def brightest(title, seconds):
        (image,) = panels[title].images
        _, end, low, high = image.get_extent()
        column = image.get_array()[:, int(seconds / end * image.get_array().shape[1])]
        return low + (high - low) * (column.argmax() + 0.5) / len(column)

    for seconds, hz, pitch in [(0.5, 440, 69), (1.5, 659, 76)]:
        assert brightest("STFT spectrogram", seconds) == pytest.approx(hz, abs=22)
        assert brightest("Constant-Q spectrogram", seconds) == pytest.approx(pitch)
        assert brightest("Chromagram", seconds) == pytest.approx(pitch % 12)
        centroid = panels["spectral_centroid (Hz)"].lines[0].get_data()
        assert np.interp(seconds, *centroid) == pytest.approx(hz, abs=2)
    assert panels["Waveform"].dataLim.extents == pytest.approx([0, -0.5, 2, 0.5], abs=0.01)


def test_the_piano_roll_has_a_bar_for_each_note(cli, a_then_e, drawn, tmp_path):
    assert cli("notes", a_then_e, "--plot", tmp_path / "plot.png").status == 0
    boxes = [path.get_extents().extents for path in drawn[0].axes[0].collections[0].get_paths()]
    np.testing.assert_allclose(boxes, [[0, 68.6, 1, 69.4], [1, 75.6, 2, 76.4]], atol=0.06)


def test_the_components_plot_has_plain_tick_labels(cli, a_then_e, tmp_path):
    assert cli("notes", a_then_e, "--components", 2, "--plot", tmp_path / "plot.svg").status == 0
    picture = (tmp_path / "plot.svg").read_text()
    assert "<!-- 1000 -->" in picture
    assert "mathdefault" not in picture


@pytest.mark.parametrize("command", [["features"], ["notes"], ["notes", "--components", 2]])
def test_a_moment_of_silence_can_be_plotted(cli, tmp_path, drawn, command):
    song = write_audio(tmp_path / "song.wav", np.zeros(100))
    result = cli(*command, song, "--plot", tmp_path / "plot.png")
    assert (result.status, result.err) == (0, "")
    assert drawn[0].axes
