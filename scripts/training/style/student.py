"""The style network as torch trains it. `playlister.features.style.network` runs its export."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from playlister.arrays import Floats
from playlister.features.style.network import CONVOLUTIONS, FRAMES_PER_STEP, SLIDING, Sliding

_CHANNELS, _HIDDEN = 96, 384


class SlidingFilters(nn.Module):
    def __init__(self, shape: Sliding) -> None:
        super().__init__()
        self.shape = shape
        size = shape.bands * shape.frames
        self.weight = nn.Parameter(torch.randn(shape.filters, size) / size**0.5)

    def forward(self, levels: Tensor) -> Tensor:
        """Shape (n, steps, filters), from (n, frames, bands)."""
        frames, filters, shifts = self.shape.frames, self.shape.filters, self.shape.shifts
        padded = functional.pad(levels, (0, 0, *self.shape.padding))
        stacked = padded.unfold(1, frames, FRAMES_PER_STEP).flatten(0, 1).flatten(1)
        matrix = torch.cat([functional.pad(self.weight, (n, shifts[-1] - n)) for n in shifts])
        windows = stacked.unfold(1, matrix.shape[1], shifts.stop)
        responses = functional.linear(windows.contiguous(), matrix)
        # Pooling an image whose channels come last is several times quicker than `amax`.
        image = responses.view(len(stacked), -1, 1, filters).permute(0, 3, 1, 2)
        return functional.max_pool2d(image, (image.shape[2], 1)).view(len(levels), -1, filters)


class Student(nn.Module):
    """Besides the teacher's units it guesses two inner layers, which gives it a hint every step."""

    def __init__(self, units: int, front: int, deep: int) -> None:
        super().__init__()
        filters = sum(shape.filters for shape in SLIDING)
        inputs = [filters] + [_CHANNELS] * (CONVOLUTIONS - 1)
        pooled = 2 * (filters + CONVOLUTIONS * _CHANNELS)
        self.sliding = nn.ModuleList(map(SlidingFilters, SLIDING))
        self.front_norm = nn.BatchNorm1d(filters)
        self.convolutions = nn.ModuleList(nn.Linear(3 * n, _CHANNELS, bias=False) for n in inputs)
        self.norms = nn.ModuleList(nn.BatchNorm1d(_CHANNELS) for _ in inputs)
        self.pooled_norm = nn.BatchNorm1d(pooled)
        self.hidden = nn.Linear(pooled, _HIDDEN)
        self.units = nn.Linear(_HIDDEN, units)
        self.front = nn.Linear(filters + _CHANNELS, front)
        self.deep = nn.Linear(_CHANNELS, deep)

    def forward(self, levels: Tensor) -> dict[str, Tensor]:
        front = torch.cat([layer(levels) for layer in self.sliding], dim=2)
        maps = [_each_step(self.front_norm, front)]
        for convolution, norm in zip(self.convolutions, self.norms, strict=True):
            padded = functional.pad(maps[-1], (0, 0, 1, 1))
            around = torch.cat([padded[:, :-2], padded[:, 1:-1], padded[:, 2:]], dim=2)
            values = _each_step(norm, convolution(around)).relu()
            maps.append(values + maps[-1] if len(maps) > 1 else values)
        joined = torch.cat(maps, dim=2)
        image = joined[:, :, None].permute(0, 3, 1, 2)
        greatest = functional.max_pool2d(image, (image.shape[2], 1)).flatten(1)
        with torch.autocast("cpu", enabled=False):
            pooled = torch.cat([joined.mean(dim=1, dtype=torch.float32), greatest.float()], dim=1)
            units = self.units(self.hidden(self.pooled_norm(pooled)).relu())
        front = self.front(torch.cat(maps[:2], dim=2))
        return {"units": units, "front": front, "deep": self.deep(maps[-1])}

    @torch.no_grad()
    def export(self, axes: Floats) -> dict[str, Floats]:
        """The layers with the normalisations folded in, ending in the units along `axes`."""
        layers = {f"sliding{n}": layer.weight.T for n, layer in enumerate(self.sliding)}
        layers["front"] = torch.stack(_scale_and_shift(self.front_norm))
        for number, convolution in enumerate(self.convolutions):
            scale, shift = _scale_and_shift(self.norms[number])
            layers[f"convolution{number}"] = torch.vstack([convolution.weight.T * scale, shift])
        scale, shift = _scale_and_shift(self.pooled_norm)
        layers["hidden"] = torch.vstack([(self.hidden.weight * scale).T, self.hidden(shift)])
        units = torch.vstack([self.units.weight.T, self.units.bias])
        layers["style"] = units @ torch.tensor(axes, dtype=torch.float32)
        return {name: layer.detach().numpy() for name, layer in layers.items()}


def _scale_and_shift(norm: nn.BatchNorm1d) -> tuple[Tensor, Tensor]:
    scale = norm.weight / torch.sqrt(norm.running_var + norm.eps)
    return scale, norm.bias - scale * norm.running_mean


def _each_step(norm: nn.Module, values: Tensor) -> Tensor:
    return norm(values.flatten(0, 1)).view_as(values)
