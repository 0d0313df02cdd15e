"""The key network in torch, and its fitting. `playlister.music.key.network` runs the result."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from playlister.arrays import Floats
from playlister.music.key import network
from scripts.training.key.examples import Example

SOUND_UNITS, MOVE_UNITS, PASSAGE_UNITS = 24, 24, 32
_BATCH = 48
_FRAMES = network.PASSAGE_MOVES * network.FRAMES_A_MOVE  # of each example at a time
_RATE, _WEIGHT_DECAY, _DROPOUT = 0.004, 1.0, 0.1
_SHIFTS = (-3, 0, 3)
_GAIN_SPREAD = 0.3  # of each channel, so that the network leans on no one register


class Circular(nn.Module):
    """A convolution round the pitch classes, from shape (..., 12, inputs) to (..., 12, outputs)."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.kernel = nn.Parameter(torch.randn(12, inputs, outputs) / (12 * inputs) ** 0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def forward(self, rows: Tensor) -> Tensor:
        matrix = self.kernel[network.INTERVALS].transpose(1, 2).flatten(0, 1).flatten(1)
        return (rows.flatten(-2) @ matrix).unflatten(-1, (12, -1)).float() + self.bias


class Student(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.sounds = Circular(network.CHANNELS, SOUND_UNITS)
        self.moves = Circular(2 * SOUND_UNITS, MOVE_UNITS)
        self.passage = Circular(network.CHANNELS + SOUND_UNITS + MOVE_UNITS, PASSAGE_UNITS)
        self.keys = Circular(PASSAGE_UNITS, 2)

    def forward(self, frames: Tensor) -> Tensor:
        """From shape (passages, frames, 12, CHANNELS) to log odds, shape (passages, 24)."""
        heard = frames.unflatten(1, (-1, 2)).mean(dim=2)
        heard = heard - heard.mean(dim=2, keepdim=True)
        sounds = self.sounds(heard).relu()
        moves = self.moves(torch.cat([sounds[:, ::2], sounds[:, 1::2]], dim=-1)).relu()
        means = torch.cat([part.mean(dim=1) for part in (heard, sounds, moves)], dim=-1)
        hidden = self.passage(functional.dropout(means, _DROPOUT, self.training)).relu()
        return self.keys(hidden).transpose(1, 2).flatten(1)


def fit(examples: Sequence[Example], chances: Floats, steps: int) -> dict[str, Floats]:
    """The weights by name. `chances` say how often each example is drawn, and sum to 1."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    rng, student = np.random.default_rng(0), Student()
    inputs = [[network.describe_frames(*one.heard, shift=n) for n in _SHIFTS] for one in examples]
    targets = torch.tensor(np.array([one.target for one in examples], np.float32))
    optimiser = torch.optim.AdamW(
        student.parameters(), _RATE, weight_decay=_WEIGHT_DECAY, fused=True
    )
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimiser, lambda step: min((step + 1) / 30, 1 - step / steps)
    )
    for step in range(1, steps + 1):
        drawn = rng.choice(len(examples), _BATCH, p=chances)
        frames = torch.from_numpy(np.stack([_excerpt(inputs[n], rng) for n in drawn]))
        frames *= 1 + _GAIN_SPREAD * torch.randn(_BATCH, 1, 1, network.CHANNELS)
        with torch.autocast("cpu", torch.bfloat16):
            loss = functional.cross_entropy(student(frames), targets[drawn])
        loss.backward()
        optimiser.step()
        optimiser.zero_grad()
        schedule.step()
        if step % 200 == 0:
            print(f"step {step}: loss {loss.item():.2f}", flush=True)
    return {name: values.numpy() for name, values in student.state_dict().items()}


def _excerpt(versions: Sequence[Floats], rng: np.random.Generator) -> Floats:
    """Any _FRAMES frames of any version, going round again if they run out."""
    frames = versions[rng.integers(len(versions))]
    return frames.take(rng.integers(len(frames)) + np.arange(_FRAMES), axis=0, mode="wrap")
