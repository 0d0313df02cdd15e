"""Run MSD-musicnn (Pons and Serra, 2019), the teacher of the style network.

Its checkpoint is read from the wheel that `pip download --no-deps musicnn==0.1.0` gives. Nine in
ten of its filters have decayed to nothing and give constants, so only the others are computed.
"""

import ast
import re
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from playlister.arrays import Floats
from playlister.dsp.filterbanks import bin_frequencies, slaney_edges

RATE = 16000
_FRAME_SIZE, _HOP, _FRAMES, _BANDS = 512, 256, 187, 96
PATCH_SAMPLES = (_FRAMES - 1) * _HOP + _FRAME_SIZE
_ALIVE = 0.01  # the least norm of a filter that still responds to its input
_FRONT_LAYERS, _MIDDLE_LAYERS = range(5), range(5, 8)


class Lesson(NamedTuple):
    """What the teacher made of n patches.

    Attributes:
        units: Shape (n, 200), its last hidden layer. The tags are a linear function of it.
        front: Shape (n, channels, 187), the live channels of its first layer, frame by frame.
        deep: Shape (n, 64, 187), its last convolution likewise.
    """

    units: Tensor
    front: Tensor
    deep: Tensor


class Teacher:
    """With `precision` at bfloat16 it runs twice as fast on a processor that has that type."""

    def __init__(self, wheel: Path, precision: torch.dtype = torch.float32) -> None:
        self._arrays, self.tags = _read_wheel(wheel)
        edges = slaney_edges(_BANDS, RATE / 2)
        hz = bin_frequencies(_FRAME_SIZE, RATE)
        triangles = [np.interp(hz, edges[n : n + 3], (0, 1, 0)) for n in range(_BANDS)]
        bank = np.transpose(triangles) * 2 / (edges[2:] - edges[:-2])
        self._bank = torch.tensor(bank, dtype=torch.float32)

        self._precision = precision
        kernels = [self._weights("conv2d", layer)[0][:, :, 0] for layer in _FRONT_LAYERS]
        self._alive = [kernel.flatten(0, 1).norm(dim=0) > _ALIVE for kernel in kernels]
        self._sliding = [
            _as_matrix(kernel[..., alive]).to(precision)
            for kernel, alive in zip(kernels, self._alive, strict=True)
        ]

    @torch.no_grad()
    def __call__(self, patches: Floats) -> Lesson:
        """`patches` has shape (n, PATCH_SAMPLES)."""
        frames = torch.from_numpy(patches).unfold(1, _FRAME_SIZE, _HOP)
        spectra = torch.fft.rfft(frames * torch.hann_window(_FRAME_SIZE))
        power = spectra.real.square() + spectra.imag.square()
        levels = self._normalised(torch.log10(1 + 10000 * power @ self._bank)[:, None], 0)[:, 0]

        front = torch.cat([self._front(levels, layer) for layer in _FRONT_LAYERS], dim=1)
        alive = torch.cat(self._alive)
        first, *others = _MIDDLE_LAYERS
        kernel, bias = self._convolution(first)
        constant = functional.conv1d(front[:1, ~alive], kernel[:, ~alive], bias, padding=3)
        values = functional.conv1d(front[:, alive], kernel[:, alive], padding=3) + constant
        maps = [front, self._normalised(values.relu(), first + 1)]
        for layer in others:
            values = functional.conv1d(maps[-1], *self._convolution(layer), padding=3)
            maps.append(maps[-1] + self._normalised(values.relu(), layer + 1))

        pooled = torch.cat([torch.stack([m.amax(2), m.mean(2)], dim=2) for m in maps], dim=1)
        kernel, bias = self._weights("dense", 0)
        hidden = self._normalised(pooled.flatten(1), 9) @ kernel + bias
        return Lesson(self._normalised(hidden.relu(), 10), front[:, alive], maps[-1])

    def tag_scores(self, units: Floats) -> Floats:
        """The log-odds of each of `tags`, shape (n, 50)."""
        kernel, bias = self._weights("dense", 1)
        return units @ kernel.numpy() + bias.numpy()

    def patches(self, samples: Floats) -> Floats:
        """A track at RATE, cut into whole patches."""
        samples = np.resize(samples, max(len(samples), PATCH_SAMPLES))
        return samples[: len(samples) // PATCH_SAMPLES * PATCH_SAMPLES].reshape(-1, PATCH_SAMPLES)

    def _front(self, levels: Tensor, layer: int) -> Tensor:
        """Each filter's greatest response over frequency, shape (n, filters, frames)."""
        kernel, bias = self._weights("conv2d", layer)
        alive, matrix, levels = self._alive[layer], self._sliding[layer], levels.to(self._precision)
        if kernel.shape[1] == 1:
            across, rows = 1, levels.transpose(1, 2)
        else:
            stacked = functional.pad(levels, (0, 0, 3, 3)).unfold(1, len(kernel), 1)
            across, rows = 2, stacked.transpose(2, 3).flatten(2)
        responses = (rows.contiguous() @ matrix).unflatten(2, (-1, int(alive.sum())))
        greatest = responses.amax(dim=across)
        # A normalisation with a negative scale comes before the pooling, and turns it over.
        falling = self._arrays[f"batch_normalization_{layer + 1}/gamma"][alive] < 0
        greatest[..., falling] = responses[..., falling].amin(dim=across)
        values = torch.zeros(len(levels), len(bias), _FRAMES)
        values[:, alive] = greatest.transpose(1, 2).float()
        return self._normalised((values + bias[:, None]).relu(), layer + 1)

    def _convolution(self, layer: int) -> tuple[Tensor, Tensor]:
        kernel, bias = self._weights("conv2d", layer)
        return kernel[:, :, 0].permute(2, 1, 0), bias

    def _weights(self, kind: str, number: int) -> tuple[Tensor, Tensor]:
        name = _numbered(kind, number)
        return self._arrays[f"{name}/kernel"], self._arrays[f"{name}/bias"]

    def _normalised(self, values: Tensor, number: int) -> Tensor:
        name = _numbered("batch_normalization", number)
        parts = ("moving_mean", "moving_variance", "gamma", "beta")
        return functional.batch_norm(
            values, *(self._arrays[f"{name}/{p}"] for p in parts), eps=1e-3
        )


def _as_matrix(kernel: Tensor) -> Tensor:
    """A kernel of shape (frames, bands, filters) at all its shifts, for one large matrix product.

    One that is a band wide shifts along time, and the others along frequency.
    """
    frames, bands, _ = kernel.shape
    if bands == 1:
        shifted = [functional.pad(kernel[:, 0], (0, 0, n, _FRAMES - 1 - n)) for n in range(_FRAMES)]
        return torch.cat(shifted, dim=1)[(frames - 1) // 2 :][:_FRAMES]
    spare = _BANDS - bands
    shifted = [functional.pad(kernel, (0, 0, n, spare - n)) for n in range(spare + 1)]
    return torch.cat(shifted, dim=2).flatten(0, 1)


def _numbered(kind: str, number: int) -> str:
    return f"{kind}_{number}" if number else kind


def _read_wheel(wheel: Path) -> tuple[dict[str, Tensor], list[str]]:
    """The checkpoint's arrays by name, and the names of the tags."""
    import tensorflow  # only to read its own file format

    with zipfile.ZipFile(wheel) as archive, tempfile.TemporaryDirectory() as scratch:
        for suffix in (".index", ".data-00000-of-00001"):
            Path(scratch, f"msd{suffix}").write_bytes(archive.read(f"musicnn/MSD_musicnn/{suffix}"))
        reader = tensorflow.train.load_checkpoint(f"{scratch}/msd")
        names = [name for name in reader.get_variable_to_shape_map() if "Adam" not in name]
        arrays = {name: torch.tensor(reader.get_tensor(name)) for name in names}
        settings = archive.read("musicnn/configuration.py").decode()
    tags = ast.literal_eval(re.findall(r"MSD_LABELS = (\[.*\])", settings)[0])
    return arrays, [tag.lower() for tag in tags]
