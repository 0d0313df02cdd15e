import numpy as np
import pytest

from playlister.features.analysis import PITCH_CLASSES
from playlister.music.key import key_from_profile

TUNES = {
    "major": [0, 0, 7, 7, 9, 9, 7, 5, 5, 4, 4, 2, 2, 0],
    "minor": [0, 2, 3, 5, 7, 8, 7, 3, 2, 11, 0, 7, 0],
}


@pytest.mark.parametrize("mode", TUNES)
def test_a_tune_gives_its_key_on_every_tonic(mode):
    profile = np.bincount(TUNES[mode], minlength=12)
    found = [key_from_profile(np.roll(profile, tonic)) for tonic in range(12)]
    assert found == [f"{tonic} {mode}" for tonic in PITCH_CLASSES]


@pytest.mark.parametrize("level", [0, 1])
def test_a_flat_profile_has_no_key(level):
    assert key_from_profile(np.full(12, level)) is None
