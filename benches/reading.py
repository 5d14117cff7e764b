"""What reading a table costs, and with ten times the rows."""

import shutil
from functools import partial
from pathlib import Path

from jobs import BINARIES, BRIEF, PIXELS, Cost, Job, adult, in_turns, mnist, run, synthetic
from layout import figure, seconds, size, table

# `setup` refuses this network once the table is encoded, and so signs nothing.
TOO_WIDE = ["--hidden", "99999,99999"]


def read(job: Job, command: str, file: Path, flags: list[str]) -> Cost:
    if command == "predict":
        return run([BINARIES / "veridl-owner", "predict", file, "--unverified"], job.folder, False)
    words: list[str | Path] = [BINARIES / "veridl-owner", "setup", file, "--force", *flags, *TOO_WIDE]
    cost = run(words, job.folder, False, exit_code=2)
    if "cannot be signed" not in cost.output:
        raise SystemExit(f"{file} was not read:\n{cost.output}")
    return cost


def reading() -> str:
    tables = {
        "MNIST, 60,000 rows": (mnist(6_000), mnist(60_000), PIXELS),
        "Adult, 32,000 rows": (adult(3_200), adult(32_000), []),
        "synthetic, 200,000 rows of 20 floats": (synthetic(20_000, 20, 3), synthetic(200_000, 20, 3), []),
    }
    lines = []
    for name, (tenth, whole, flags) in tables.items():
        # It predicts with no job beside it to check the model on.
        job = Job(tenth, 8, *flags, *BRIEF, scheme="pairing")
        shutil.move(job.folder / "job.bin", job.folder / "aside.bin")
        for command in ("setup", "predict"):
            costs = in_turns({file: partial(read, job, command, file, flags) for file in (whole, tenth)}, 15)
            ratio = figure(costs[whole].seconds / costs[tenth].seconds)
            lines.append(
                [name, f"`{command}`", seconds(costs[whole].seconds), size(costs[whole].peak), ratio]
            )
    return table(["table", "read by", "time", "memory", "over a tenth of the rows'"], lines, words=2)
