from typing import get_args

import numpy as np
import pytest
from audio_files import RATE, noise, sine, write_audio
from rhythm_signals import song

from playlister.cli.commands.sections import BoundaryMethod
from playlister.dsp.dtw import pairwise_costs, warping_costs
from playlister.errors import PlaylisterError
from playlister.music.sections.boundaries import METHODS, find_boundaries
from playlister.music.sections.boundary_times import read_boundaries
from playlister.music.sections.features import SectionFeatures, section_features
from playlister.music.sections.morphology import merge_close
from playlister.music.sections.settings import BoundarySettings
from playlister.music.sections.structure import compare, label_sections

FORM = "ABACB"


def structure(samples):
    features = section_features([samples])
    return label_sections(features, find_boundaries(features, "combined", BoundarySettings()))


def labels(found):
    return [section.label for section in found.sections]


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return write_audio(tmp_path_factory.mktemp("audio") / "song.wav", song(FORM))


def plain_dtw(a, b, penalty):
    totals = np.full((len(a) + 1, len(b) + 1), np.inf)
    totals[0, 0] = 0
    for i, j in np.ndindex(len(a), len(b)):
        cost = np.sum((a[i] - b[j]) ** 2) / 2
        straight = min(totals[i, j + 1], totals[i + 1, j]) + cost + penalty
        totals[i + 1, j + 1] = min(totals[i, j] + 2 * cost, straight)
    return totals[-1, -1] / (len(a) + len(b))


def test_warping_agrees_with_the_textbook_recurrence():
    series = [np.random.default_rng(n).normal(size=(n, 3)) for n in (7, 1, 12, 4)]
    expected = [[plain_dtw(a, b, 0.1) for b in series] for a in series]
    np.testing.assert_allclose(pairwise_costs(series, penalty=0.1), expected, rtol=1e-5)


def test_a_slower_copy_costs_nothing():
    assert warping_costs(np.eye(4), [np.eye(4).repeat(3, axis=0)]) == pytest.approx([0])


def test_close_boundaries_become_their_mean():
    votes = np.zeros(40)
    votes[[10, 12, 30]] = 1
    assert merge_close(votes, 5).tolist() == [11, 30]


def test_the_form_is_found_and_plotted(cli, recording, tmp_path):
    result = cli("sections", recording, "--plot", tmp_path / "plot.svg")
    starts, ends, names = zip(*(line.split("\t") for line in result.lines), strict=True)
    assert "".join(names) == FORM
    assert list(map(float, starts)) == pytest.approx([0, 16, 32, 48, 64], abs=1)
    assert ends == (*starts[1:], "80.000")
    assert all(word in (tmp_path / "plot.svg").read_text() for word in ("MFCC", "Chroma"))


def test_json_has_the_cost_between_each_pair(cli, recording):
    costs = np.array(cli("sections", recording, "--json").json["costs"])
    repeats = np.equal.outer(list(FORM), list(FORM))
    np.testing.assert_array_equal(costs, costs.T)
    assert costs[repeats].max() < costs[~repeats].min() / 4


def test_morphology_alone_finds_the_edges_of_repeats_and_obeys_its_options(cli, recording):
    def starts(*options):
        result = cli("sections", recording, "--json", "--method", "morphology", *options)
        return [section["start"] for section in result.json["sections"]]

    assert starts() == pytest.approx([0, 16, 32, 48, 64], abs=2.5)
    assert starts("--threshold", 0) == [0]
    assert starts("--element-size", 30) != starts()
    assert np.diff([*starts("--min-gap", 20), 80]).min() >= 20
    assert get_args(BoundaryMethod) == tuple(METHODS)


@pytest.mark.parametrize("option", ["--threshold", "--element-size", "--min-gap"])
@pytest.mark.parametrize("value", ["-1", "nan"])
def test_senseless_options_are_wrong_usage(cli, recording, option, value):
    assert cli("sections", recording, option, value).status == 2


@pytest.mark.parametrize(
    ("samples", "label"),
    [
        (song("A")[: 9 * RATE], "A"),
        (sine(440, 0.01), "A"),
        (sine(440, 70), "A"),
        (noise(70), "A"),
        (np.zeros(30 * RATE, np.float32), "silence"),
    ],
    ids=["short", "tiny", "drone", "noise", "silence"],
)
def test_what_has_no_form_is_one_section(samples, label):
    (section,) = structure(samples).sections
    assert (section.start, section.end, section.label) == (0, len(samples) / RATE, label)


def test_a_loop_has_one_label():
    assert set(labels(structure(song("AAAA")))) == {"A"}


def test_what_never_repeats_shares_no_label():
    assert labels(structure(song("ABC"))) == ["A", "B", "C"]


def test_held_chords_are_parted_only_where_they_change():
    held = [sum(sine(hz * k, 30, amplitude=0.1) for k in (1, 1.26, 1.5)) for hz in (220, 311)]
    found = structure(np.concatenate(held * 2) + noise(120, amplitude=0.003))
    assert labels(found) == list("ABAB")
    assert [section.end for section in found.sections] == pytest.approx([30, 60, 90, 120], abs=1)


def test_silences_are_sections_of_their_own():
    found = structure(song("-A-B-"))
    assert labels(found) == ["silence", "A", "silence", "B", "silence"]
    assert [s.end for s in found.sections] == pytest.approx([4, 20, 24, 40, 44], abs=0.6)


def test_a_recording_longer_than_one_matrix_is_divided_throughout():
    rng = np.random.default_rng(0)
    parts = rng.normal(size=(20, 40, 12)) + rng.normal(size=(20, 1, 12))
    order = [first + step for first in range(0, 20, 2) for step in (0, 1, 0, 1)]
    rows = (np.concatenate(parts[order]) + 0.2 * rng.normal(size=(1600, 12))) / 5
    features = SectionFeatures(rows, rows, np.zeros(1600, bool), 800)
    found = find_boundaries(features, "combined", BoundarySettings())
    assert found == pytest.approx(np.arange(20, 800, 20), abs=1.5)


def test_labels_go_on_after_z():
    rows = np.eye(28).repeat(4, axis=0)
    features = SectionFeatures(rows, rows, np.zeros(112, bool), 56)
    assert labels(label_sections(features, np.arange(2, 56, 2)))[-3:] == ["Z", "AA", "AB"]


def test_short_parts_that_differ_plainly_are_parted():
    assert "".join(labels(structure(song("ABABAB", beat=0.3)))) == "ABABAB"


def test_given_boundaries_are_kept_and_labelled(cli, recording):
    assert cli("sections", recording, "--boundaries", "0:32,16,48,0,16,80").lines == [
        "0.000\t16.000\tA",
        "16.000\t32.000\tB",
        "32.000\t48.000\tA",
        "48.000\t80.000\tC",
    ]
    assert "past the end" in cli("sections", recording, "--boundaries", "16,90").err


def test_the_commands_output_can_be_given_back(cli, recording, tmp_path):
    printed = cli("sections", recording).out
    (tmp_path / "song.lab").write_text(printed)
    assert cli("sections", recording, "--boundaries", tmp_path / "song.lab").out == printed


@pytest.mark.parametrize(
    "content",
    [
        b"12.5\n65\n",
        b"12.5, 1:05",
        b"# mine\n\n12.5 verse, again\r\n1:05 chorus\r\n",
        b",start,end,label\n0,12.5,65,verse\n",
        b"12.5,65,verse; quiet\n",
        b"time,value,label\n12.5,20,verse\n65,70,chorus\n",
        b"Time;Value\n12,5;80\n65;90\n",
        b"12.5,1,verse\n65,2,chorus\n",
        b"time,value,duration,label\n12.5,30,52.5,verse\n",
        b"12.5\t1\n65\t2\n",
        b"12.5\t65\tverse\n\\\t100\t2000\n",
        b'Song\nlabel,start,end\n"verse",12.5,65\n',
        "start;end;label\n12,5;65,0;refrén\n".encode("utf-16"),
    ],
)
def test_boundary_files_as_people_save_them(tmp_path, content):
    (tmp_path / "times.txt").write_bytes(content)
    assert read_boundaries(str(tmp_path / "times.txt")) == [12.5, 65]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no times"),
        ("10\n2O\n", "line 2: '2O' is not a time"),
        ("-5\n10\n", "line 1: '-5' is not a time"),
        ("0 10 A\n10 2O B\n", "line 2: '2O' is not a time"),
        ("10.0,120,verse\n30.0,124,chorus\n", "may hold ends or values; name the columns"),
        ("time,value,label\nn/a,20,intro\n12.5,30,verse\n", "line 2: 'n/a' is not a time"),
        ("time,value\n#REF!,20\n12.5,30\n", "line 2: '#REF!' is not a time"),
        ("n/a\t12.5\tintro\n12.5\t30\tverse\n", "line 1: 'n/a' is not a time"),
        ("12,5\n", "may be one time or two"),
    ],
)
def test_a_bad_boundary_file_names_the_fault(tmp_path, content, message):
    (tmp_path / "times.txt").write_text(content)
    with pytest.raises(PlaylisterError, match=message):
        read_boundaries(str(tmp_path / "times.txt"))


def test_a_cover_matches_in_another_order_key_tempo_and_timbre(cli, recording, tmp_path):
    cover = write_audio(tmp_path / "cover.wav", song("BAB", beat=0.6, semitones=2, partials=3))
    result = cli("sections", recording, "--against", cover, "--json").json
    assert result["transposition"] == 2
    theirs = [section["label"] for section in result["other"]["sections"]]
    matches = {match["section"]: theirs[match["other_section"]] for match in result["matches"]}
    assert matches == {0: "B", 1: "A", 2: "B", 4: "A"}
    plain = cli("sections", recording, "--against", cover, "--plot", tmp_path / "plot.svg")
    assert [line.split("\t")[2] for line in plain.lines] == list("ABAB")
    assert "4 of 5 sections match" in (tmp_path / "plot.svg").read_text()


def test_other_music_and_silence_match_nothing():
    assert compare(structure(song("A-")), structure(song("-C"))).matches == []


def test_unnamed_ends_that_leave_gaps_are_read_with_a_warning(tmp_path, caplog):
    (tmp_path / "times.csv").write_text("10.0,15,verse\n30.0,35,chorus\n")
    assert sorted(read_boundaries(tmp_path / "times.csv")) == [10, 15, 30, 35]
    assert "second column was read as end times" in caplog.text
