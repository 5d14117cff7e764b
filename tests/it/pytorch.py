"""Repeats in PyTorch, in float64, the job that run.json describes in each of the given folders.

Prints for each how far model.safetensors is from PyTorch's result, as a share of the distance that the weights
travelled, and how far predictions.csv is from PyTorch's answers with that model. It also saves the state dict
of a new network as sequential.safetensors, and prints that network's answers.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import torch
from safetensors.torch import load_file, save_file
from torch import Tensor, nn

Run = dict[str, Any]
ACTIVATIONS = {"relu": nn.ReLU, "sigmoid": nn.Sigmoid, "tanh": nn.Tanh}


def pair(text: str) -> tuple[int, int]:
    sides = text.split("x")
    return int(sides[0]), int(sides[-1])


def build(run: Run) -> nn.Sequential:
    """The network as a user of PyTorch would write it, with PyTorch's own first weights."""
    net, activation = nn.Sequential(), ACTIVATIONS[run["activation"]]

    def shape() -> torch.Size:
        return net(torch.zeros(1, *run["picture"])).shape

    def add_dense(units: int) -> None:
        net.append(nn.Flatten())
        net.append(nn.Linear(shape()[1], units))

    for word in run["layers"].split(","):
        name, *sizes = word.split(":")
        if name.startswith("conv"):
            options = {"s": (1, 1), "p": (0, 0)} | {size[0]: pair(size[1:]) for size in sizes[1:]}
            net.append(nn.Conv2d(shape()[1], int(name[4:]), pair(sizes[0]), options["s"], options["p"]))
            net.append(activation())
        elif name == "pool":
            net.append(nn.MaxPool2d(pair(sizes[0]) if sizes else 2))
        elif name != "none":
            add_dense(int(name))
            net.append(activation())
    add_dense(run["outputs"])
    return net


def load(run: Run, path: Path) -> nn.Sequential:
    net = build(run).double()
    weighted = nn.ModuleList(module for module in net if hasattr(module, "weight"))
    nn.ModuleDict({"layers": weighted}).load_state_dict(load_file(path))
    return net


def answers(run: Run, net: nn.Sequential, x: Tensor) -> Tensor:
    return net(x).softmax(1) if run["task"] == "classify" else net(x)


def summed_loss(run: Run, net: nn.Sequential, x: Tensor, labels: Tensor) -> Tensor:
    if run["loss"] == "cross-entropy":
        return nn.functional.cross_entropy(net(x), labels, reduction="sum")
    if run["task"] == "classify":
        y = nn.functional.one_hot(labels, run["outputs"])
    else:
        y = labels.double()[:, None] / 2**16
    return (answers(run, net, x) - y).square().sum() / 2


def train(run: Run, net: nn.Sequential, x: Tensor, labels: Tensor) -> None:
    # SGD multiplies its whole momentum by the present rate. So the rate goes into the loss, and its own is 1.
    weights = [tensor for name, tensor in net.named_parameters() if name.endswith("weight")]
    biases = [tensor for name, tensor in net.named_parameters() if name.endswith("bias")]
    optimiser = torch.optim.SGD([{"params": weights}, {"params": biases}], lr=1, momentum=run["momentum"])
    size = run["batch_size"]
    batches = list(zip(x.split(size), labels.split(size), strict=True)) * run["epochs"]
    steps, warm_up = len(batches), math.ceil(len(batches) / 10)
    for step, batch in enumerate(batches):
        rate = run["learning_rate"] * min((step + 1) / warm_up, (steps - step) / (steps - warm_up))
        # The schedule's rates are rounded like this. A pool's pick can turn on less, and the runs then part.
        rate = round(rate / size * 2**16) * size / 2**16
        optimiser.param_groups[0]["weight_decay"] = rate * run["weight_decay"]
        optimiser.zero_grad()
        (summed_loss(run, net, *batch) * rate / size).backward()
        optimiser.step()


def report(folder: Path) -> dict[str, Any]:
    run = json.loads((folder / "run.json").read_text())
    x = torch.tensor(run["inputs"]).double().reshape(-1, *run["picture"]) / 2**16
    first, theirs, ours = (load(run, folder / f"{name}.safetensors") for name in ("first", "first", "model"))
    train(run, theirs, x, torch.tensor(run["labels"]))
    start, end, proved = (nn.utils.parameters_to_vector(net.parameters()) for net in (first, theirs, ours))

    lines = (folder / "predictions.csv").read_text().splitlines()[1:]
    predicted = [[float(cell) for cell in lines[line].split(",")[-run["outputs"] :]] for line in run["lines"]]

    new = build(run)
    save_file(new.state_dict(), folder / "sequential.safetensors")
    return {
        "share": ((proved - end).norm() / (end - start).norm()).item(),
        "difference": (answers(run, ours, x) - torch.tensor(predicted)).abs().max().item(),
        "sequential": answers(run, new.double(), x).flatten().tolist(),
    }


torch.manual_seed(1)
torch.set_num_threads(1)
print(json.dumps([report(Path(folder)) for folder in sys.argv[1:]]))
