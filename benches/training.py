"""What a proof of every step costs."""

import re
import statistics
from collections.abc import Callable

from jobs import BASELINE, BRIEF, Cost, Job, last_json, mnist, released
from layout import seconds, size, stages_of, table

NETWORK = ["--scale", "minmax", "--loss", "cross-entropy"]
TRAINING = ["--prove", "training", "--batch-size", "256", "--epochs"]
TURNS = 3


def median(costs: list[Cost]) -> float:
    return statistics.median(cost.seconds for cost in costs)


def in_turns(jobs: list[Job]) -> list[list[str]]:
    """The costs of two jobs, which take turns, and their ratios."""
    certify, verify = [[job.certify] for job in jobs], [[job.verify] for job in jobs]
    for _ in range(TURNS - 1):
        for job, certified, verified in zip(jobs, certify, verify, strict=True):
            certified.append(job.run("server", "certify", "--force"))
            verified.append(job.run("verifier", "verify"))
    quantities: list[tuple[str, Callable[[float], str], list[float]]] = [
        ("`certify`", seconds, [median(costs) for costs in certify]),
        ("its memory", size, [max(cost.peak for cost in costs) for costs in certify]),
        ("`verify`", seconds, [median(costs) for costs in verify]),
        ("its memory", size, [max(cost.peak for cost in costs) for costs in verify]),
        ("proof", size, [job.size("proof.bin") for job in jobs]),
    ]
    return [[name, show(old), show(new), f"{new / old:.2f}"] for name, show, (old, new) in quantities]


def training() -> str:
    jobs = [
        Job(mnist(60_000), 50, *NETWORK, *BRIEF, binaries=released()),
        Job(mnist(60_000), 50, *NETWORK, *TRAINING, "5"),
    ]
    lines = in_turns(jobs)
    accuracy = re.findall(r"accuracy (\S+)", jobs[1].run("owner", "predict", mnist(10_000, "t10k")).output)[0]
    lines += [
        ["`train`", "", seconds(jobs[1].train.seconds), ""],
        ["accuracy on the test images", "", accuracy, ""],
    ]
    return table(["60,000 rows", f"`convergence`, in release {BASELINE}", "`training`", "ratio"], lines)


def score() -> str:
    test = ["--test", str(mnist(10_000, "t10k")), "--private-model"]
    jobs = [Job(mnist(60_000), 50, *NETWORK, *TRAINING, "5", *flags) for flags in ([], test)]
    verdict = last_json(jobs[1].run("verifier", "verify", "--json"))
    lines = in_turns(jobs) + [["proved accuracy", "", f"{verdict['test']['score']:.4f}", ""]]
    return table(["60,000 rows", "`training`", "with 10,000 test rows and a private model", "ratio"], lines)


def training_stages() -> str:
    job = Job(mnist(3 * 4096), 50, *NETWORK, *TRAINING, "5", "--max-loss", "9")
    return stages_of(job)
