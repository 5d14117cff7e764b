"""What the zk prover costs on MNIST: in all, on one thread, stage by stage, and against its estimate."""

import re
import statistics
from functools import partial

from jobs import (
    BACK_ENDS,
    BRIEF,
    CONVERGENCE,
    PIXELS,
    TRAINING,
    USUAL,
    VERIFY,
    Job,
    in_turns,
    kernels,
    last_json,
    mnist,
)
from layout import COSTS, costs, figure, seconds, size, table

UNITS = {"second": 1, "minute": 60, "hour": 3600, "kB": 1e3, "MB": 1e6, "GB": 1e9}


def headline() -> str:
    table_file, test = mnist(60_000), mnist(10_000, "t10k")
    convergence = Job(table_file, 50, *PIXELS, *CONVERGENCE)
    training = Job(table_file, 50, *PIXELS, *TRAINING, "5")
    scored = Job(table_file, 50, *PIXELS, *TRAINING, "5", "--test", str(test), "--private-model")
    jobs = {"`training`": training, "the same, scored and private": scored, "`convergence`": convergence}
    proofs = [(name, USUAL) for name in jobs] + [("`convergence`", "portable")] * (USUAL != "portable")
    proofs += [(name, "ifma") for name in ("`training`", "`convergence`") if "ifma" in BACK_ENDS]

    # The machine drifts, so each proof is measured in the epochs that come just before it and just after.
    epochs, lines = [convergence.peer("sklearn_epoch.py")[0]], []
    for name, back_end in proofs:
        job = jobs[name]
        cost = job.certify if back_end == USUAL else job.prove(back_end)
        verify = job.run("verifier", *VERIFY, back_end=back_end)
        epochs.append(convergence.peer("sklearn_epoch.py")[0])
        in_epochs = cost.seconds / statistics.mean(epoch["seconds"] for epoch in epochs[-2:])
        times = [
            seconds(cost.seconds),
            figure(in_epochs),
            size(cost.peak),
            seconds(verify.seconds),
            size(verify.peak),
        ]
        lines.append([name, f"`{back_end}`", *times, size(job.size("proof.bin"))])

    def accuracy(job: Job) -> str:
        return str(re.findall(r"accuracy (\S+)", job.run("owner", "predict", test).output)[0])

    proved = last_json(scored.run("verifier", "verify", "--json"))["test"]["score"]
    pairing = Job(table_file, 50, *PIXELS, *CONVERGENCE, scheme="pairing", model=convergence)
    others = [
        (f"an epoch of {epochs[0]['name']}", statistics.median(epoch["seconds"] for epoch in epochs)),
        ("`setup`", convergence.setup.seconds),
        (
            f"`train` for `training`: 5 epochs, to a proved test accuracy of {proved:.4f}",
            training.train.seconds,
        ),
        (
            f"`train` for `convergence`: {convergence.epochs} epochs, to {accuracy(convergence)}",
            convergence.train.seconds,
        ),
        ("`audit --samples 0` of that", convergence.run("owner", "audit", "--samples", "0").seconds),
    ]
    header = ["certify", "in scikit-learn epochs", "its memory", "verify", "its memory", "proof"]
    return "\n\n".join(
        [
            table(["claim", "kernels", *header], lines, words=2),
            table(["other work", "time"], ([name, seconds(time)] for name, time in others)),
            table(
                ["the paper's scheme", COSTS[0], *COSTS[2:]],
                [["`pairing`", costs(pairing)[0], *costs(pairing)[2:]]],
            ),
        ]
    )


def threads() -> str:
    lines = []
    for rows, turns in ((100, 5), (3 * 4096, 3)):
        job = Job(mnist(rows), 50, *PIXELS, *BRIEF)
        found = in_turns({"all": job.prove, "one": partial(job.prove, USUAL, "--threads", "1")}, turns)
        lines.append([f"{rows:,}", figure(found["one"].seconds / found["all"].seconds)])
    return table(["rows", "all cores against one thread"], lines)


def stages() -> str:
    jobs = [
        Job(mnist(3 * 4096), 50, *PIXELS, *flags) for flags in (BRIEF, [*TRAINING, "5", "--max-loss", "9"])
    ]
    times = [dict(kernels(job.folder)["stages"]) for job in jobs]
    lines = (
        [stage, *(f"{own.get(stage, 0) / sum(own.values()):.0%}" for own in times)] for stage in times[-1]
    )
    return table(["stage", "`convergence`", "`training`"], lines)


def lanes() -> str:
    times = [dict(kernels(back_end=name)["kernels"]) for name in BACK_ENDS]
    lines = ([kernel, *(f"{figure(1e9 * own[kernel])} ns" for own in times)] for kernel in times[0])
    return table(["on one thread", *(f"`{name}`" for name in BACK_ENDS)], lines)


def estimates() -> str:
    lines = []
    for claim, rows, flags in (
        ("convergence", 8192, BRIEF),
        ("training", 2048, [*TRAINING, "4", "--max-loss", "9"]),
    ):
        for back_end in BACK_ENDS:
            job = Job(mnist(rows), 50, *PIXELS, *flags, back_end=back_end)
            told = re.findall(r"certify +about (\S+) (\w+?)s? and (\S+) (\w+) of memory", job.setup.output)[0]
            time, memory, cost = (
                float(told[0]) * UNITS[told[1]],
                float(told[2]) * UNITS[told[3]],
                job.prove(back_end),
            )
            lines.append(
                [
                    f"`{claim}`",
                    f"`{back_end}`",
                    f"{rows:,}",
                    f"{time / cost.seconds:.2f}",
                    f"{memory / cost.peak:.2f}",
                ]
            )
    return table(["claim", "kernels", "rows", "time", "memory"], lines, words=2)
