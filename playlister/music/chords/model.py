"""The `hmm` method's model: a hidden Markov model over what the network hears."""

from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.dsp.hmm import viterbi
from playlister.music.chords.network import Network, NetworkInput
from playlister.music.chords.spectrogram import FRAME_RATE


@dataclass(frozen=True)
class ChordModel:
    """A state for each of LABELS, which emits observations through a diagonal Gaussian.

    Attributes:
        initial: Shape (25,).
        transitions: Shape (from, to), for one frame at FRAME_RATE.
        means: Shape (states, 25), of the observations.
        variances: The same shape.
    """

    network: Network
    initial: Floats
    transitions: Floats
    means: Floats
    variances: Floats

    def observe(self, spectra: Floats) -> Floats:
        """`observe_input` for spectra at FRAME_RATE."""
        return self.observe_input(NetworkInput(spectra, FRAME_RATE))

    def observe_input(self, heard: NetworkInput, *, step: int = 1) -> Floats:
        """Shape (frames, 25). Square roots of probabilities are closer to Gaussian than they."""
        return np.sqrt(self.network.probabilities(heard, step=step), dtype=np.float64)

    def log_emissions(self, observations: Floats, frame_rate: float = FRAME_RATE) -> Floats:
        """Shape (frames, states).

        Neighbouring frames hear the same sound, so a second of them counts as one observation.
        """
        precisions = 1 / self.variances
        constants = (self.means**2 * precisions + np.log(2 * np.pi * self.variances)).sum(axis=1)
        distances = observations**2 @ precisions.T - 2 * observations @ (self.means * precisions).T
        logs: Floats = -0.5 * (distances + constants) / frame_rate
        return logs

    def decode(self, observations: Floats, frame_rate: float = FRAME_RATE) -> Ints:
        """The likeliest label of each frame, as an index into LABELS."""
        frames = max(1, round(FRAME_RATE / frame_rate))
        transitions = np.linalg.matrix_power(self.transitions, frames)
        return viterbi(self.initial, transitions, self.log_emissions(observations, frame_rate))
