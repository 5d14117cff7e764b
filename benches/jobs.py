"""Runs jobs through the real binaries, and measures each command."""

import gzip
import itertools
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

Key = TypeVar("Key")
ROOT = Path(__file__).resolve().parent.parent
BINARIES = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
FEATURES = ["--features", "mpi"] if shutil.which("mpirun") else []
CPU = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
# The back ends that this CPU has, the slowest first.
BACK_ENDS = ["portable", *(name for name in ("avx2", "ifma") if re.search(rf"\b(avx512)?{name}\b", CPU))]
# That of every figure that names no other: the one that most CPUs have.
USUAL = BACK_ENDS[:2][-1]
SCRATCH = tempfile.TemporaryDirectory()
CONVERGENCE = ["--prove", "convergence", "--loss", "mse"]
VERIFY = ["verify", "--require", "convergence"]
# Terms that any model meets, for jobs whose cost is wanted and not their score.
BRIEF = [*CONVERGENCE, "--max-epochs", "2", "--max-loss", "9", "--threshold", "9"]
PIXELS = ["--scale", "minmax"]
# The epochs follow.
TRAINING = ["--loss", "cross-entropy", "--batch-size", "256", "--epochs"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak: int
    output: str


def run(
    words: Sequence[str | Path], folder: Path, repeat: bool = True, back_end: str = USUAL, exit_code: int = 0
) -> Cost:
    """A command's cost. One that takes under a second is run five times, for the median."""
    # Either variable would hold NumPy to an older kernel than the CPU has, which would flatter us.
    environment = {k: v for k, v in os.environ.items() if k not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")}
    environment["VERIDL_KERNELS"] = back_end
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        child = subprocess.Popen(words, cwd=folder, stdout=log, stderr=log, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        log.seek(0)
        cost = Cost(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), log.read())
    if os.waitstatus_to_exitcode(status) != exit_code:
        sys.exit(f"{words} failed:\n{cost.output}")
    costs = [cost] + [
        run(words, folder, False, back_end, exit_code) for _ in range(4 if repeat and seconds < 1 else 0)
    ]
    return sorted(costs, key=lambda cost: cost.seconds)[len(costs) // 2]


def in_turns(commands: Mapping[Key, Callable[[], Cost]], turns: int = 3) -> dict[Key, Cost]:
    """The median cost of each command, when they take turns."""
    rounds = [{key: command() for key, command in commands.items()} for _ in range(turns)]
    return {
        key: sorted((costs[key] for costs in rounds), key=lambda cost: cost.seconds)[turns // 2]
        for key in commands
    }


def machine() -> str:
    """The CPU in words."""
    name, family = (
        re.findall(rf"^{field}\s*: (.*)", CPU, re.MULTILINE) for field in ("model name", "cpu family")
    )
    known = f"{name[0]}, family {family[0]}" if name and family else platform.machine()
    return f"{known}, {os.cpu_count()} cores"


def last_json(cost: Cost) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(
        [line for line in cost.output.splitlines() if line.startswith("{")][-1]
    )
    return result


def build() -> None:
    cargo = [
        "cargo",
        "build",
        "--release",
        "--locked",
        *FEATURES,
        "--bins",
        "--examples",
        "--bench",
        "kernels",
    ]
    subprocess.run(cargo, cwd=ROOT, check=True)


def kernels(*folder: Path, back_end: str = USUAL) -> dict[str, Any]:
    bench = ["cargo", "bench", "--quiet", *FEATURES, "--bench", "kernels", "--"]
    return last_json(run([*bench, *folder], ROOT, False, back_end))


def data(name: str) -> Path:
    return (
        ROOT
        / (os.environ.get("VERIDL_DATA") or sys.exit("VERIDL_DATA must name the folder of public data"))
        / name
    )


def mnist(rows: int, part: str = "train") -> Path:
    path = Path(SCRATCH.name) / f"mnist-{part}-{rows}.csv"
    if not path.exists():
        with gzip.open(data(f"mnist/{part}-images-idx3-ubyte.gz")) as images, path.open("w") as out:
            images.read(16)
            text = [str(value) for value in range(256)]
            print(*(f"pixel{i}" for i in range(784)), "label", sep=",", file=out)
            for label in gzip.decompress(data(f"mnist/{part}-labels-idx1-ubyte.gz").read_bytes())[
                8 : 8 + rows
            ]:
                print(",".join([text[value] for value in images.read(784)]), label, sep=",", file=out)
    return path


def adult(rows: int) -> Path:
    path = Path(SCRATCH.name) / f"adult-{rows}.csv"
    with data("adult/adult.data").open() as lines:
        path.write_text("".join(itertools.islice(lines, rows)))
    return path


def synthetic(rows: int, features: int, classes: int) -> Path:
    path = Path(SCRATCH.name) / f"synthetic-{rows}-{features}-{classes}.csv"
    if not path.exists():
        with path.open("w") as out:
            shape = [f"--rows={rows}", f"--features={features}", f"--classes={classes}"]
            subprocess.run([BINARIES / "examples/synthetic", *shape], stdout=out, check=True)
    return path


class Job:
    """Data that is signed and trained on, in a folder of its own.

    `layers` is the width of four hidden layers, or the value of that flag, or None for the default.
    """

    def __init__(
        self,
        table: Path,
        layers: int | str | None,
        *flags: str,
        scheme: str = "zk",
        model: "Job | None" = None,
        back_end: str = USUAL,
    ) -> None:
        """`model` is a job of another scheme whose model serves this one too. `back_end` is that of `setup`."""
        print(table.name, layers, scheme, *flags, file=sys.stderr)
        self.directory = tempfile.TemporaryDirectory(dir=SCRATCH.name)
        self.folder = Path(self.directory.name)
        self.run("owner", "genkey", "--force")
        spelled = ",".join([str(layers)] * 4) if isinstance(layers, int) else layers
        terms = ["--layers", spelled] if spelled else []
        terms += ["--scheme", scheme, "--task", "classify", "--seed", "2"]
        self.setup = self.run("owner", "setup", table, "--force", *terms, *flags, back_end=back_end)
        self.terms = last_json(self.run("owner", "inspect", "signature.bin", "--json"))
        self.train: Cost = model.train if model else self.run("server", "train", "--force")
        if model:
            shutil.copy(model.folder / "model.safetensors", self.folder)
        self.epochs = int(re.findall(r"for ([\d,]+) epoch", self.train.output)[0].replace(",", ""))

    @cached_property
    def certify(self) -> Cost:
        return self.prove()

    @cached_property
    def verify(self) -> Cost:
        self.size("proof.bin")
        return self.run("verifier", *VERIFY)

    def prove(self, back_end: str = USUAL, *flags: str) -> Cost:
        return self.run("server", "certify", "--force", *flags, back_end=back_end)

    def run(self, role: str, *words: str | Path, back_end: str = USUAL) -> Cost:
        return run([BINARIES / f"veridl-{role}", *words], self.folder, back_end=back_end)

    def size(self, name: str) -> int:
        if name == "proof.bin":
            _ = self.certify
        return (self.folder / name).stat().st_size

    def peer(self, script: str) -> tuple[dict[str, Any], Cost]:
        cost = run([sys.executable, ROOT / "benches/peers" / script, self.folder], self.folder, False)
        return last_json(cost), cost
