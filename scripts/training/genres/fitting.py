"""Fit the genre head to the teacher's examples."""

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from playlister.arrays import Floats

_HIDDEN = 192
_PASSES, _BATCH_SIZE, _RATE = 30, 256, 0.004
_LOWEST_LOG_ODDS = -16  # how very unlikely a class is does not matter
_TALK_WEIGHT = 0.5


def fit(pooled: Floats, log_odds: Floats, talk: Floats) -> tuple[Floats, Floats]:
    """The hidden and output layers, with their biases last.

    The outputs are one for each column of `log_odds`, in its deviations, and then talk's log-odds.
    """
    torch.manual_seed(0)
    inputs, targets, is_talk = (torch.tensor(values).float() for values in (pooled, log_odds, talk))
    centre, scale = inputs.mean(dim=0), inputs.std(dim=0) + 1e-3
    inputs = (inputs - centre) / scale
    targets = targets.clamp(min=_LOWEST_LOG_ODDS)
    targets = (targets - targets.mean(dim=0)) / targets.std(dim=0)

    hidden, output = nn.Linear(len(centre), _HIDDEN), nn.Linear(_HIDDEN, targets.shape[1] + 1)
    head = nn.Sequential(hidden, nn.ReLU(), output)
    optimiser = torch.optim.AdamW(head.parameters(), _RATE, weight_decay=0.1, fused=True)
    steps = _PASSES * len(inputs) // _BATCH_SIZE
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, _RATE, total_steps=steps)
    rng = np.random.default_rng(0)
    for _ in range(steps):
        rows = rng.integers(len(inputs), size=_BATCH_SIZE)
        kept = torch.from_numpy(rng.random(len(centre), np.float32) > 0.1) / 0.9
        guesses = head(inputs[rows] * kept)
        talk_loss = functional.binary_cross_entropy_with_logits(guesses[:, -1], is_talk[rows])
        (functional.mse_loss(guesses[:, :-1], targets[rows]) + _TALK_WEIGHT * talk_loss).backward()
        optimiser.step()
        optimiser.zero_grad()
        schedule.step()

    with torch.no_grad():
        first = torch.vstack([(hidden.weight / scale).T, hidden(-centre / scale)])
        return first.numpy(), torch.vstack([output.weight.T, output.bias]).numpy()
