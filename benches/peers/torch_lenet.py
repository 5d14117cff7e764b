"""Five float32 epochs of LeNet in PyTorch, in batches of 256, on two IDX files. Only the steps are timed."""

import json
import sys
import time
from pathlib import Path

import torch
from torch import nn


def main(images: Path, labels: Path) -> None:
    pixels = torch.frombuffer(bytearray(images.read_bytes()[16:]), dtype=torch.uint8).float()
    inputs = ((pixels - pixels.mean()) / pixels.std()).reshape(-1, 1, 28, 28)
    classes = torch.frombuffer(bytearray(labels.read_bytes()[8:]), dtype=torch.uint8).long()
    torch.manual_seed(2)
    network = nn.Sequential(
        *(nn.Conv2d(1, 6, 5), nn.MaxPool2d(2), nn.ReLU(), nn.Conv2d(6, 16, 5), nn.MaxPool2d(2), nn.ReLU()),
        *(nn.Flatten(), nn.Linear(256, 120), nn.ReLU(), nn.Linear(120, 84), nn.ReLU(), nn.Linear(84, 10)),
    )
    optimiser = torch.optim.SGD(network.parameters(), lr=0.05, momentum=0.875)
    start = time.perf_counter()
    for _ in range(5):
        for batch, targets in zip(inputs.split(256), classes.split(256), strict=True):
            optimiser.zero_grad()
            nn.functional.cross_entropy(network(batch), targets).backward()
            optimiser.step()
    print(json.dumps({"name": f"PyTorch {torch.__version__}", "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
