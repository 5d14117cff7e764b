"""The experiments. Each gives one block of docs/performance.md, and compares only times from its own run."""

import os
import re
import statistics
from collections.abc import Callable
from pathlib import Path

from browser import browser
from jobs import BINARIES, BRIEF, PIXELS, TRAINING, VERIFY, Job, adult, kernels, mnist, run, synthetic
from layout import COSTS, costs, figure, plot, seconds, size, table
from pictures import picture_proofs, picture_training
from prover import estimates, headline, lanes, stages, threads
from reading import reading

SCHEMES = ("zk", "pairing", "pairing-basic")
SIGMOID = ["--activation", "sigmoid"]


def ezkl() -> str:
    job = Job(synthetic(100, 14, 2), 20, *BRIEF)
    peer, cost = job.peer("ezkl_forward.py")
    theirs = [seconds(peer["setup"]), seconds(peer["seconds"]), size(cost.peak), seconds(peer["verify"])]
    lines: list[list[object]] = [
        [peer["name"], *theirs, size(peer["bytes"]), figure(peer["seconds"] / job.certify.seconds)],
        ["VeriDL `zk`", *(costs(job)[column] for column in (0, 2, 3, 4, 6)), 1],
    ]
    header = ["set-up", "prove", "peak memory", "verify", "proof", "prove, relative"]
    return table(["100 synthetic rows, 14-20-20-20-20-2", *header], lines)


def checks() -> str:
    job = Job(mnist(100), 50, *PIXELS, *BRIEF, scheme="pairing")
    ours, pairing = job.certify.seconds + job.verify.seconds, kernels()["pairing"]
    seal, _ = job.peer("tenseal_layer.py")
    literal = (
        f"the paper's check of one pass, **extrapolated** from {seconds(pairing)} a pairing on one thread"
    )
    times = [
        (literal, pairing * 100 * 784 * 50),
        (f"{seal['name']}, the first layer alone", seal["seconds"]),
        ("VeriDL `pairing`, certify and verify", ours),
    ]
    lines = ([name, seconds(time), figure(time / ours)] for name, time in times)
    return table(["100 MNIST rows, 4 × 50", "time", "relative"], lines)


SHAPES: dict[str, tuple[Callable[[int], Path], int, list[str]]] = {
    "MNIST": (mnist, 60_000, PIXELS + SIGMOID),
    "Adult": (adult, 32_561, SIGMOID),
    "TIMIT's shape, synthetic": (lambda rows: synthetic(rows, 100, 61), 4_620, []),
    "HOSPITAL's shape, synthetic": (lambda rows: synthetic(rows, 33, 20), 230_000, SIGMOID),
}


def shapes() -> str:
    lines = []
    for name, (source, rows, flags) in SHAPES.items():
        for width in (10, 50):
            zk = Job(source(rows), width, *flags, *BRIEF)
            pairing = Job(source(rows), width, *flags, *BRIEF, scheme="pairing", model=zk)
            basic = Job(source(1000), width, *flags, *BRIEF, scheme="pairing-basic")
            lines += [
                [name, f"`{job.terms['scheme']}`", f"{job.terms['rows']:,}", width, *costs(job)]
                for job in (zk, pairing, basic)
            ]
    return table(["table", "scheme", "rows", "units", *COSTS], lines, words=2)


def paper() -> str:
    cases = [
        ("MNIST, 4 × 50 sigmoid", mnist(100), 50, PIXELS + SIGMOID, "under 1.3 MB"),
        ("TIMIT's shape, synthetic, 4 × 50 ReLU", synthetic(100, 100, 61), 50, [], "under 8 MB"),
    ]
    lines = []
    for name, rows, width, flags, quoted in cases:
        jobs = (Job(rows, width, *flags, *BRIEF, scheme=scheme) for scheme in SCHEMES)
        lines.append([name, quoted, *(size(job.size("proof.bin")) for job in jobs)])
    return table(["a proof of 100 rows", "the paper, quoted", *(f"`{name}`" for name in SCHEMES)], lines)


def sweep() -> str:
    widths = (10, 20, 30, 40, 50, 150, 460)
    jobs = {
        scheme: [Job(mnist(100), width, *PIXELS, *BRIEF, scheme=scheme) for width in widths]
        for scheme in SCHEMES
    }
    quantities: dict[str, Callable[[Job], float]] = {
        "certify, s": lambda job: job.certify.seconds,
        "verify, s": lambda job: job.verify.seconds,
        "proof, MB": lambda job: job.size("proof.bin") / 1e6,
    }
    panels = {
        name: {scheme: [(job.terms["parameters"], value(job)) for job in jobs[scheme]] for scheme in SCHEMES}
        for name, value in quantities.items()
    }
    shown = [(scheme, jobs[scheme][widths.index(width)]) for width in (10, 150, 460) for scheme in SCHEMES]
    lines = (
        [f"`{scheme}`", job.terms["hidden"][0], f"{job.terms['parameters']:,}", *costs(job)]
        for scheme, job in shown
    )
    return (
        table(["scheme", "units", "parameters", *COSTS], lines) + "\n\n" + plot("sweep", "parameters", panels)
    )


def growth() -> str:
    series = {
        "MNIST": [Job(mnist(rows), 20, *PIXELS, *BRIEF) for rows in (600, 6000, 60_000)],
        "HOSPITAL's shape, synthetic": [
            Job(synthetic(rows, 33, 20), 20, *BRIEF) for rows in (6000, 60_000, 600_000)
        ],
    }
    trainings = [
        Job(mnist(4096), 50, *PIXELS, *TRAINING, epochs, "--max-loss", "9") for epochs in ("3", "30")
    ]
    lines = []
    for name, jobs in [*series.items(), ("MNIST, `training`", trainings)]:
        for before, job in zip([None, *jobs], jobs, strict=False):
            factor = figure(job.certify.seconds / before.certify.seconds) if before else ""
            length = [f"{job.terms['rows']:,}", job.terms["epochs"] or "", size(job.size("job.bin"))]
            lines.append([name, *length, costs(job)[2], factor, *costs(job)[3:7]])
    panels = {
        "certify, s": {
            name: [(job.terms["rows"], job.certify.seconds) for job in jobs] for name, jobs in series.items()
        },
        "its memory, GB": {
            name: [(job.terms["rows"], job.certify.peak / 1e9) for job in jobs]
            for name, jobs in series.items()
        },
    }
    header = ["table", "rows", "epochs", "job", "certify", "times the line above", *COSTS[3:7]]
    return table(header, lines) + "\n\n" + plot("growth", "rows", panels)


def ranks() -> str:
    job = Job(adult(32_561), 50, *BRIEF)
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    this_host = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
    certify = [str(BINARIES / "veridl-server"), "certify", "--force", "--threads", "1"]
    turns = [
        [run(["mpirun", *root, *this_host, "-n", count, *certify], job.folder) for count in "12"]
        for _ in range(3)
    ]
    job.run("verifier", *VERIFY)
    one, two = (statistics.median(turn[index].seconds for turn in turns) for index in (0, 1))
    sent, received = re.findall(r"sent (\S+ \S+) and received (\S+ \w+)", turns[0][1].output)[0]
    lines = [[1, seconds(one), 1, "", ""], [2, seconds(two), figure(one / two), sent, received]]
    header = [
        f"ranks of one thread, on a job of {size(job.size('job.bin'))}",
        "certify",
        "speed-up",
        "rank 0 sent",
        "and received",
    ]
    return table(header, lines)


SECTIONS = {
    section.__name__: section
    for section in (
        headline,
        picture_training,
        picture_proofs,
        threads,
        stages,
        lanes,
        browser,
        estimates,
        growth,
        reading,
        ranks,
        ezkl,
        checks,
        paper,
        shapes,
        sweep,
    )
}
