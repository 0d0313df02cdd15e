"""Fit the student to the teacher's examples."""

import numpy as np
import torch
from torch import Tensor

from playlister.arrays import Floats, Ints
from scripts.training.style.examples import BATCH, SHAPES
from scripts.training.style.student import Student

_HELD_OUT = 3200  # the first examples, from some fifty files
_BATCH_SIZE = 48
_RATE = 0.008
_HINTS = {"front": 1.0, "deep": 0.5}
_TARGETS = ("units", *_HINTS)


class Course:
    """Each target is centred and scaled as a whole, so its channels keep their proportions."""

    def __init__(self, examples: dict[str, Floats]) -> None:
        torch.manual_seed(0)
        self.student = Student(*(SHAPES[name][-1] for name in _TARGETS))
        self._examples = examples
        self._norms = {}
        for name in _TARGETS:
            some = torch.tensor(examples[name][::40]).float().flatten(0, -2)
            self._norms[name] = some.mean(dim=0), some.var(dim=0).mean().sqrt()

    def run(self, steps: int) -> None:
        inner = ("sliding", "convolutions", "hidden.weight")
        named = list(self.student.named_parameters())
        # Muon, which evens out the directions of each step, gets further than Adam in the time.
        matrices = [values for name, values in named if name.startswith(inner)]
        others = [values for name, values in named if not name.startswith(inner)]
        optimisers = [
            torch.optim.Muon(matrices, _RATE, weight_decay=0.05, adjust_lr_fn="match_rms_adamw"),
            torch.optim.AdamW(others, _RATE / 3, fused=True),
        ]
        schedules = [
            torch.optim.lr_scheduler.LambdaLR(one, lambda n: min((n + 1) / 50, 1 - n / steps))
            for one in optimisers
        ]
        rng = np.random.default_rng(0)
        losses = []
        for step in range(1, steps + 1):
            errors = self._errors(
                rng.integers(_HELD_OUT, len(self._examples["units"]), _BATCH_SIZE)
            )
            loss = errors["units"].square().mean()
            hints = sum(weight * errors[name].square().mean() for name, weight in _HINTS.items())
            # The hints start the filters off, and then give way to what matters.
            (loss + max(0.1, 1 - 1.5 * step / steps) * hints).backward()
            for optimiser, schedule in zip(optimisers, schedules, strict=True):
                optimiser.step()
                optimiser.zero_grad()
                schedule.step()
            losses.append(loss.item())
            if step % 500 == 0 or step == steps:
                print(f"step {step}: loss {np.mean(losses[-100:]):.3f}; {self._exam()}", flush=True)

    @torch.no_grad()
    def _exam(self) -> str:
        self.student.eval()
        batches = np.arange(_HELD_OUT).reshape(-1, BATCH)
        errors = torch.stack([self._errors(rows)["units"] for rows in batches])
        self.student.train()
        between = self._target("units", batches).mean(dim=1).var(dim=0).mean()
        explained = 1 - errors.mean(dim=1).square().mean() / between
        return f"held out {errors.square().mean():.3f}, {explained:.1%} of the variance by file"

    def _errors(self, rows: Ints) -> dict[str, Tensor]:
        with torch.autocast("cpu", torch.bfloat16):
            guesses = self.student(torch.from_numpy(self._examples["levels"][rows]).bfloat16())
        return {name: guesses[name].float() - self._target(name, rows) for name in _TARGETS}

    def _target(self, name: str, rows: Ints) -> Tensor:
        centre, scale = self._norms[name]
        return (torch.from_numpy(self._examples[name][rows]).float() - centre) / scale
