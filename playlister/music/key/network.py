"""A small network that gives each key's probability for a passage of music.

Every layer is a convolution that wraps round the twelve pitch classes, so transposing the input
transposes the answer. `scripts/training/key` makes the weights, which depend on every number here.
"""

from functools import cache
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.hmm import softmax
from playlister.features.pitch import OCTAVES

WEIGHTS_FILE = Path(__file__).with_name("network.npz")
LAYERS = ("sounds", "moves", "passage", "keys")
SEMITONES = 12 * OCTAVES
REGISTERS = 5
CHANNELS = 2 * REGISTERS + 2
FRAMES_A_MOVE = 4  # a sound is two frames, or about 0.75 s, and a move is two sounds
PASSAGE_MOVES = 12  # 18 s: long enough to go round a verse, too short to span many keys
# How many semitones each input pitch class lies above each output one.
INTERVALS = (np.arange(12)[:, np.newaxis] - np.arange(12)) % 12


def describe_frames(
    whitened: Floats, compressed: Floats, triads: Floats, *, shift: int = 0
) -> Floats:
    """The network's input, shape (frames, 12, CHANNELS).

    Args:
        whitened, compressed: Shape (frames, SEMITONES), the spectra that the chord network hears.
        triads: Shape (frames, 24), the square roots of its probabilities.
        shift: Moves the registers by so many semitones, to vary a training example.
    """
    registers = _registers(shift)
    described = np.empty((len(triads), 12, CHANNELS), np.float32)
    described[..., :REGISTERS] = (whitened @ registers).reshape(-1, 12, REGISTERS)
    described[..., REGISTERS:-2] = (compressed @ registers).reshape(-1, 12, REGISTERS)
    described[..., -2], described[..., -1] = 2 * triads[:, :12], 2 * triads[:, 12:]
    return described


def key_probabilities(frames: Floats) -> Floats:
    """For each of KEYS, from `describe_frames`: the mean over passages that overlap by half.

    A piece in two keys, heard all at once, would fit a third one best.
    """
    moves = -(-len(frames) // FRAMES_A_MOVE)
    firsts = np.arange(0, moves * FRAMES_A_MOVE, 2)
    heard = frames.take(firsts, axis=0, mode="clip")
    heard += frames.take(firsts + 1, axis=0, mode="clip")
    heard *= 0.5
    sounds = _layer("sounds", heard)
    changes = _layer("moves", np.concatenate([sounds[::2], sounds[1::2]], axis=2))
    shares, weights = _passages(len(frames))
    passages = np.concatenate([_means(shares, part) for part in (heard, sounds, changes)], axis=2)
    scores = _layer("keys", _layer("passage", passages))
    probabilities: Floats = weights @ softmax(scores.swapaxes(1, 2).reshape(-1, 24))
    return probabilities


def _means(shares: Floats, rows: Floats) -> Floats:
    """Each passage's mean of `rows`, which have shape (one or two for each move, 12, n)."""
    each = len(rows) // shares.shape[1]
    means: Floats = np.repeat(shares / each, each, axis=1) @ rows.reshape(len(rows), -1)
    return means.reshape(len(shares), 12, -1)


def _passages(frames: int) -> tuple[Floats, Floats]:
    """Each move's share of each passage, shape (passages, moves), and the passages' weights.

    The last passage gains weight as its second half fills, so one more frame changes little.
    """
    lengths = np.bincount(np.arange(frames) // FRAMES_A_MOVE)
    half = np.arange(len(lengths)) // (PASSAGE_MOVES // 2)
    first = np.arange(max(1, half[-1]))[:, np.newaxis]
    within = lengths * ((half == first) | (half == first + 1))
    weights = np.bincount(half, lengths)[-len(first) :]
    shares = np.asarray(within / within.sum(axis=1, keepdims=True), np.float32)
    return shares, weights / weights.sum()


def _layer(name: str, rows: Floats) -> Floats:
    """From shape (n, 12, inputs) to (n, 12, outputs). All but the last are rectified."""
    weights, biases = _weights()[name]
    output: Floats = rows.reshape(len(rows), -1) @ weights
    output += biases
    if name != LAYERS[-1]:
        np.maximum(output, 0, out=output)
    return output.reshape(len(rows), 12, -1)


@cache
def _registers(shift: int) -> Floats:
    """Folds octaves into registers, shape (SEMITONES, 12 * REGISTERS).

    They overlap, so that a note which is transposed does not jump from one to the next.
    """
    notes = np.arange(SEMITONES)
    centres, apart = np.linspace(6, SEMITONES - 6, REGISTERS, retstep=True)
    distances = np.abs((notes + shift).clip(centres[0], centres[-1])[:, np.newaxis] - centres)
    folding = np.zeros((SEMITONES, 12, REGISTERS), np.float32)
    folding[notes, notes % 12] = (1 - distances / apart).clip(min=0)
    return folding.reshape(SEMITONES, -1)


@cache
def _weights() -> dict[str, tuple[Floats, Floats]]:
    """Each convolution, stored with shape (12, inputs, outputs), written out as one matrix."""
    layers = {}
    with np.load(WEIGHTS_FILE) as stored:
        for name in LAYERS:
            kernel, biases = (stored[f"{name}.{p}"].astype(np.float32) for p in ("kernel", "bias"))
            if name in ("sounds", "passage"):
                # What the input has on all twelve pitch classes alike is left out.
                kernel[:, :CHANNELS] -= kernel[:, :CHANNELS].mean(axis=0)
            matrix = kernel[INTERVALS].swapaxes(1, 2).reshape(12 * kernel.shape[1], -1)
            layers[name] = matrix, np.tile(biases, 12)
    return layers
