"""What reading a table costs: beside the last release, and with ten times the rows."""

import shutil
from functools import partial
from pathlib import Path

from jobs import (
    BASELINE,
    BINARIES,
    BRIEF,
    PIXELS,
    Cost,
    Job,
    adult,
    in_turns,
    mnist,
    released,
    run,
    synthetic,
)
from layout import figure, seconds, size, table

# `setup` refuses this network once the table is encoded, and so signs nothing.
TOO_WIDE = ["--hidden", "99999,99999"]


def read(binaries: Path, job: Job, command: str, file: Path, flags: list[str]) -> Cost:
    if command == "predict":
        return run([binaries / "veridl-owner", "predict", file], job.folder, False)
    words: list[str | Path] = [binaries / "veridl-owner", "setup", file, "--force", *flags, *TOO_WIDE]
    cost = run(words, job.folder, False, exit_code=2)
    if "cannot be signed" not in cost.output:
        raise SystemExit(f"{file} was not read:\n{cost.output}")
    return cost


def reading() -> str:
    old = released()
    tables = {
        "MNIST, 60,000 rows": (mnist(6_000), mnist(60_000), PIXELS),
        "Adult, 32,000 rows": (adult(3_200), adult(32_000), []),
        "synthetic, 200,000 rows of 20 floats": (synthetic(20_000, 20, 3), synthetic(200_000, 20, 3), []),
    }
    lines = []
    for name, (tenth, whole, flags) in tables.items():
        # Each release predicts by a schema of its own, and with no job beside it to check the model on.
        jobs = {
            binaries: Job(tenth, 8, *flags, *BRIEF, scheme="pairing", binaries=binaries)
            for binaries in (old, BINARIES)
        }
        for job in jobs.values():
            shutil.move(job.folder / "job.bin", job.folder / "aside.bin")
        for command in ("setup", "predict"):
            runs = {"old": (old, whole), "new": (BINARIES, whole), "tenth": (BINARIES, tenth)}
            commands = {
                key: partial(read, binaries, jobs[binaries], command, file, flags)
                for key, (binaries, file) in runs.items()
            }
            costs = in_turns(commands, 15)
            new = costs["new"]
            ratios = [figure(new.seconds / costs[other].seconds) for other in ("old", "tenth")]
            lines.append([name, f"`{command}`", seconds(new.seconds), size(new.peak), *ratios])
    header = ["table", "read by", "time", "memory", f"over {BASELINE}'s", "over a tenth of the rows'"]
    return table(header, lines, words=2)
