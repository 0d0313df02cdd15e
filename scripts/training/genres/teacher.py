"""Run YAMNet (Plakal and Ellis, Google), the teacher of the genre head.

It is read from its authors' file, `yamnet_audio_classifier_with_metadata.tflite`, which also holds
the names of its 521 classes.
"""

import warnings
import zipfile
from pathlib import Path

import numpy as np
from ai_edge_litert.interpreter import Interpreter

from playlister.arrays import Floats

RATE = 16000
WINDOW = 15600  # samples
# The output is rounded to 1/256, which makes every rare class 0. The tensor before it is not.
_LOG_ODDS_TENSOR = 118


class Teacher:
    def __init__(self, path: Path) -> None:
        with zipfile.ZipFile(path) as archive:
            self.classes = archive.read("yamnet_label_list.txt").decode().splitlines()
        with warnings.catch_warnings(action="ignore"):  # that keeping every tensor takes memory
            self._model = Interpreter(
                str(path), num_threads=1, experimental_preserve_all_tensors=True
            )
        self._model.allocate_tensors()
        self._input = self._model.get_input_details()[0]["index"]
        tensor = self._model.get_tensor_details()[_LOG_ODDS_TENSOR]
        if tensor["shape"].tolist() != [1, len(self.classes)]:
            raise SystemExit(f"{path} is another export of YAMNet; see docs/how-it-works/style.md")
        self._scale, self._zero = tensor["quantization"]

    def __call__(self, samples: Floats) -> Floats:
        """The log-odds of each class in each whole WINDOW, shape (windows, classes)."""
        rows = []
        for window in samples[: len(samples) // WINDOW * WINDOW].reshape(-1, WINDOW):
            self._model.set_tensor(self._input, window.astype(np.float32))
            self._model.invoke()
            rows.append(self._model.get_tensor(_LOG_ODDS_TENSOR)[0])
        return (np.array(rows, np.float32) - self._zero) * self._scale
