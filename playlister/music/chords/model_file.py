"""Chord models on disk: NumPy .npz archives of plain numbers, never pickles."""

import io
import tokenize
import zipfile
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from playlister.arrays import Floats
from playlister.errors import PlaylisterError
from playlister.music.chords.labels import LABELS
from playlister.music.chords.model import ChordModel
from playlister.music.chords.network import INPUTS, OUTPUTS, Network
from playlister.output import replacing
from playlister.text.reading import read_bytes

VERSION = 1
SHIPPED_MODEL = Path(__file__).with_name("model.npz")

_MAX_BYTES = 10_000_000
_MAX_UNITS = 1024
_MAX_MAGNITUDE = 1000
_SQUARE = (len(LABELS), len(LABELS))
# What zipfile and numpy raise for files that are foreign, cut short or corrupt.
_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, MemoryError),
    *(KeyError, TypeError, ValueError, SyntaxError, tokenize.TokenError),
)


@cache
def shipped_model() -> ChordModel:
    return load_model(SHIPPED_MODEL)


def save_model(model: ChordModel, path: Path) -> None:
    arrays: dict[str, Any] = {
        "chord_model_version": VERSION,
        "initial": model.initial,
        "transitions": model.transitions,
        "means": model.means,
        "variances": model.variances,
    }
    for layer, weights in enumerate(model.network.weights):
        arrays |= {f"weights_{layer}": weights, f"biases_{layer}": model.network.biases[layer]}
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **arrays)


def load_model(path: Path) -> ChordModel:
    data = read_bytes(path, limit=_MAX_BYTES)
    try:
        arrays = _unpack(data)
        if (version := int(arrays["chord_model_version"])) > VERSION:
            raise PlaylisterError(
                f"{path}: this is a version {version} chord model; upgrade playlister to use it"
            )
        return _model(arrays)
    except _UNREADABLE as error:
        raise PlaylisterError(
            f"{path}: not a chord model, or a damaged one; make one with 'playlister train-chords'"
        ) from error


def _unpack(data: bytes) -> dict[str, Floats]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_BYTES:
            raise ValueError("too large once unpacked")
        return {
            name.removesuffix(".npy"): np.lib.format.read_array(
                io.BytesIO(archive.read(name)), allow_pickle=False
            )
            for name in archive.namelist()
        }


def _model(arrays: Mapping[str, Floats]) -> ChordModel:
    def numbers(name: str, shape: tuple[int, ...], least: float = -_MAX_MAGNITUDE) -> Floats:
        array = arrays[name]
        in_range = array.dtype.kind == "f" and ((array >= least) & (array < _MAX_MAGNITUDE)).all()
        if array.shape != shape or not in_range:
            raise ValueError(f"{name} has the wrong shape or range")
        return array.astype(np.float64)

    layers = range(sum(name.startswith("weights_") for name in arrays))
    sizes = [INPUTS, *(len(arrays[f"biases_{n}"]) for n in layers)]
    if sizes[-1] != OUTPUTS or not 0 < min(sizes) <= max(sizes) <= _MAX_UNITS:
        raise ValueError("the network has the wrong shape")
    network = Network(
        tuple(numbers(f"weights_{n}", (sizes[n], sizes[n + 1])).astype(np.float32) for n in layers),
        tuple(numbers(f"biases_{n}", (sizes[n + 1],)).astype(np.float32) for n in layers),
    )
    return ChordModel(
        network,
        initial=numbers("initial", (len(LABELS),), least=1e-30),
        transitions=numbers("transitions", _SQUARE, least=1e-30),
        means=numbers("means", _SQUARE),
        variances=numbers("variances", _SQUARE, least=1e-30),
    )
