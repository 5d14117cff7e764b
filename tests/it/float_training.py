"""Trains run.json from first.safetensors in float64, with the steps of the reference in the given folder.

Prints how far model.safetensors is from the result, as a share of the distance that the weights travelled.
"""

import importlib
import json
import math
import sys
from pathlib import Path

import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
reference = importlib.import_module("reference")

run = json.loads(Path("run.json").read_text())
recipe, network = run["recipe"], run["recipe"]["architecture"]
x, labels = np.array(run["inputs"]) / 2**16, np.array(run["labels"])
y = np.eye(network["outputs"])[labels] if network["task"] == "classify" else labels[:, None] / 2**16

size = recipe["batch_size"]
batches = math.ceil(len(x) / size)
steps = batches * recipe["max_epochs"]
warm_up = math.ceil(steps / 10)
first = now = before = reference.load_layers("first.safetensors")
for step in range(steps):
    rate = recipe["learning_rate"] * min((step + 1) / warm_up, (steps - step) / (steps - warm_up))
    batch = slice(step % batches * size, (step % batches + 1) * size)
    # The reference divides by the rows that it gets, and a short batch still divides by the batch size.
    full = len(x[batch]) / size
    terms = (
        network["activation"],
        network["loss"],
        rate * full,
        network["task"],
        recipe["weight_decay"] / full,
    )
    after = reference.step(now, x[batch], y[batch], *terms)
    moved = [
        tuple(new + run["momentum"] * (old - older) for new, old, older in zip(*layer, strict=True))
        for layer in zip(after, now, before, strict=True)
    ]
    before, now = now, moved


def flat(layers):
    return np.concatenate([array.ravel() for layer in layers for array in layer])


proved = flat(reference.load_layers("model.safetensors"))
print(np.linalg.norm(proved - flat(now)) / np.linalg.norm(flat(now) - flat(first)))
