import pytest

from playlister.metadata.explanation import in_sentences
from playlister.similarity.measures import ASPECTS


@pytest.mark.parametrize(
    ("alike", "differs", "sentences"),
    [
        (["timbre"], ["tone (darker)"], "The instrument sounds are similar. It is darker."),
        (["style", "key"], [], "The style is similar. It has the same key."),
        (
            ["tempo", "key"],
            ["rhythm", "tone (brighter)", "level (louder)"],
            "It has the same tempo and key. The rhythm is different. It is brighter and louder.",
        ),
        ([], ["harmony", "key"], "The harmonies and key are different."),
        (ASPECTS, [], "It sounds very similar, above all in its instrument sounds and rhythm."),
        ([], [], "It is neither very similar nor very different."),
    ],
)
def test_an_explanation_is_in_a_listeners_words(alike, differs, sentences):
    assert in_sentences(alike, differs) == sentences
