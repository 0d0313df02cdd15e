import pytest

from playlister.music.time_tables import split_fields


@pytest.mark.parametrize(
    ("line", "fields"),
    [
        ("0.5 2 A min", ["0.5", "2", "A min"]),
        ("0,5 2,5 C:(1,3)", ["0,5", "2,5", "C:(1,3)"]),
        ("0,5;2,5;C", ["0,5", "2,5", "C"]),
        ("\t1\t2", ["", "1", "2"]),
        ("0,5 | 2 | C", ["0,5", "2", "C"]),
        ("0.5 2 verse | solo", ["0.5", "2", "verse | solo"]),
        ("0.5,2,verse; solo", ["0.5", "2", "verse; solo"]),
        ('"0,5", "2", "a, b"', ["0,5", "2", "a, b"]),
        ("start time,end time", ["start time", "end time"]),
        ("", []),
    ],
)
def test_a_line_is_split_by_the_separator_that_it_uses(line, fields):
    assert split_fields(line, max_spaces=2) == fields


def test_a_long_line_is_read_whole():
    assert len(split_fields("1.5," * 2000 + "x" * 200_000)) == 2001
