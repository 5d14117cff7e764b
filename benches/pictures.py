"""Convolutional networks: how well they train, and what training and proving them costs."""

import gzip
import os
import re
import struct
import subprocess
import sys
import tarfile
from functools import partial
from pathlib import Path

from jobs import PIXELS, ROOT, SCRATCH, TRAINING, Cost, Job, data, in_turns, last_json, mnist, run
from layout import figure, seconds, size, table

LENET = "conv6:5,pool,conv16:5,pool,120,84"
STRIDED = "conv6:6:s2,conv16:6:s2,120,84"
WIDE = "conv32:3:p1,pool,conv64:3:p1,pool,128"


def idx(count: int, part: str = "train") -> tuple[Path, Path]:
    """The first pictures of MNIST and their labels, as IDX files."""
    paths = []
    for kind, header, each in (("images-idx3", 16, 784), ("labels-idx1", 8, 1)):
        paths.append(Path(SCRATCH.name) / f"{part}-{count}-{kind}")
        with gzip.open(data(f"mnist/{part}-{kind}-ubyte.gz")) as whole, paths[-1].open("wb") as out:
            start = whole.read(header)
            out.write(start[:4] + struct.pack(">I", count) + start[8:])
            out.writelines(whole.read(each) for _ in range(count))
    return paths[0], paths[1]


def digits(layers: str, count: int) -> Job:
    """Five epochs on that many pictures, with a sixth as many for the score."""
    (pictures, labels), (test, test_labels) = idx(count), idx(count // 6, "t10k")
    files = ["--label-file", str(labels), "--test", str(test), "--test-label-file", str(test_labels)]
    return Job(pictures, layers, *files, *TRAINING, "5")


def cifar(each: int = 1000) -> Path:
    """The folder with `train` and `test`, and at most that many pictures of each class in either."""
    folder, counts = Path(SCRATCH.name) / f"cifar-{each}", dict[Path, int]()
    with tarfile.open(data("cifar10.tar.gz")) as archive:
        for member in archive:
            path = folder / member.name
            counts[path.parent] = counts.get(path.parent, 0) + member.isfile()
            if counts[path.parent] <= each and (content := archive.extractfile(member)):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content.read())
    return folder / "cifar10"


def accuracy(job: Job, *test: str | Path) -> str:
    return str(re.findall(r"accuracy (\S+)", job.run("owner", "predict", "--unverified", *test).output)[0])


def picture_training() -> str:
    python = os.environ.get("VERIDL_TORCH_PYTHON") or sys.exit(
        "VERIDL_TORCH_PYTHON must name a Python with PyTorch"
    )
    (test, test_labels), folder = idx(10_000, "t10k"), cifar()
    lenet, strided = (digits(layers, 60_000) for layers in (LENET, STRIDED))
    default = Job(folder / "train", None, "--test", str(folder / "test"))
    on_digits: list[str | Path] = [test, "--label-file", test_labels]
    lines = [
        [
            name,
            f"`{job.terms['layers']}`",
            job.epochs,
            seconds(job.setup.seconds),
            seconds(job.train.seconds),
            score,
        ]
        for name, job, score in (
            ("MNIST", lenet, accuracy(lenet, *on_digits)),
            ("MNIST", strided, accuracy(strided, *on_digits)),
            ("CIFAR-10, every default", default, accuracy(default, folder / "test")),
        )
    ]
    names = []

    def torch() -> Cost:
        cost = run([python, ROOT / "benches/peers/torch_lenet.py", *idx(60_000)], lenet.folder, False)
        names.append(last_json(cost)["name"])
        return Cost(last_json(cost)["seconds"], cost.peak, cost.output)

    ours, theirs = in_turns(
        {"ours": partial(lenet.run, "server", "train", "--force"), "theirs": torch}, 1
    ).values()
    times = [seconds(ours.seconds), seconds(theirs.seconds), figure(ours.seconds / theirs.seconds)]
    return "\n\n".join(
        [
            table(["pictures", "layers", "epochs", "setup", "train", "test accuracy"], lines, words=2),
            table(["five epochs of LeNet", "`train`", names[0], "times as long"], [["MNIST", *times]]),
        ]
    )


def picture_proofs() -> str:
    jobs = {
        "4 × 50, with its losses": Job(mnist(60_000), 50, *PIXELS, *TRAINING, "5"),
        "LeNet": digits(LENET, 60_000),
        "LeNet, a tenth": digits(LENET, 6_000),
        "LeNet with strides, a tenth": digits(STRIDED, 6_000),
        "the wide network": Job(cifar(32) / "train", WIDE, "--batch-size", "64", "--epochs", "1"),
    }
    lines, paces = [], []
    for name, job in jobs.items():
        rows = job.terms["rows"]
        paces.append(job.certify.seconds / rows / job.epochs)
        proving = [seconds(job.certify.seconds), figure(paces[-1] / paces[0]), size(job.certify.peak)]
        checking = [seconds(job.run("verifier", "verify").seconds), size(job.size("proof.bin"))]
        lines.append([name, f"{rows:,}", job.epochs, seconds(job.setup.seconds), *proving, *checking])
    header = [
        "network",
        "pictures",
        "epochs",
        "setup",
        "certify",
        "relative",
        "its memory",
        "verify",
        "proof",
    ]

    subprocess.run([ROOT / "web/build"], check=True, stdout=sys.stderr)
    page = last_json(run([ROOT / "web/verify", ".", "--time"], jobs["LeNet"].folder, False))
    score = last_json(jobs["LeNet"].run("verifier", "verify", "--json"))["test"]["score"]
    browser = f"Chromium {page['browser'].split('.')[0]}"
    closing = f"LeNet's proved test accuracy is {score:.4f}. The page accepts its proof in {seconds(page['seconds'])}, in {browser}."
    return f"{table(header, lines)}\n\n{closing}"
