"""A job's encoded rows and its model, read as docs/formats.md describes them, so that peers get the same work."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from safetensors.numpy import load_file

Floats = NDArray[np.float64]


def layers(folder: Path) -> list[tuple[Floats, Floats]]:
    """Each layer's weights [out, in] and biases."""
    tensors = load_file(folder / "model.safetensors")
    return [(tensors[f"layers.{i}.weight"], tensors[f"layers.{i}.bias"]) for i in range(len(tensors) // 2)]


def rows(folder: Path) -> tuple[Floats, NDArray[np.int32]]:
    """The inputs and the classes, which come last in job.bin, before its checksum."""
    file, inputs = (folder / "job.bin").read_bytes(), layers(folder)[0][0].shape[1]
    count = int.from_bytes(file[58:66], "little")
    numbers = np.frombuffer(file[-32 - 4 * count * (inputs + 1) : -32], dtype="<i4")
    return numbers[:-count].reshape(count, inputs) / 2.0**16, numbers[-count:]
