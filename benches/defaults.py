"""Scores the default terms against scikit-learn's default MLP, and counts the jobs that miss them.

Usage: defaults.py unseen [CLAIM] | tuned [CLAIM] | terms FIRST_SEED COUNT [CLAIM] | odd FIRST_SEED COUNT

A claim leaves out the other. `odd` trains generated tables of odd shapes under `training`, on three seeds each.
"""

import hashlib
import io
import json
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
import sklearn
from jobs import BINARIES, ROOT, build
from sklearn.compose import TransformedTargetRegressor, make_column_selector, make_column_transformer
from sklearn.exceptions import ConvergenceWarning
from sklearn.impute import SimpleImputer
from sklearn.metrics import accuracy_score, r2_score
from sklearn.neural_network import MLPClassifier, MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from unseen_tables import NOISY, ODD, TUNED, UNSEEN, Source, drawn

Outcome = Literal["met", "asked", "MISSED", "REFUSED"]
CLAIMS = ("training", "convergence")
SEEDS = (1, 2, 3)
CACHE = ROOT / "target/scikit-learn"
CONSTANT = r"constant answer's, (\S+)\.\s"
LOSS = r"(\S+) \(max loss (\S+)\)"
# Only `convergence` prints this.
GAP = r"\|E1 − E2\| = (\S+) \(threshold (\S+)\)"
# The exit codes of a model that misses its terms, and of terms that `setup` will not sign.
MISSED, REFUSED = 1, 2


def has_classes(table: pd.DataFrame) -> bool:
    return not pd.api.types.is_float_dtype(table.y)


def split(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every fifth row is for the test."""
    is_test = np.arange(len(table)) % 5 == 4
    return table[~is_test], table[is_test]


def score(test: pd.DataFrame, answers: object) -> float:
    return float((accuracy_score if has_classes(test) else r2_score)(test.y, answers))


def peer(table: pd.DataFrame) -> float:
    """The mean score of scikit-learn's default MLP, kept for the next run."""
    kept = CACHE / hashlib.sha256(f"{sklearn.__version__}{SEEDS}{table.to_csv()}".encode()).hexdigest()
    if not kept.exists():
        warnings.simplefilter("ignore", ConvergenceWarning)
        (train, test), scores = split(table), []
        for seed in SEEDS:
            numbers = make_pipeline(SimpleImputer(), StandardScaler())
            inputs = make_column_transformer(
                (numbers, make_column_selector(dtype_include="number")),
                remainder=OneHotEncoder(handle_unknown="ignore", sparse_output=False),
            )
            regressor = TransformedTargetRegressor(
                MLPRegressor(random_state=seed), transformer=StandardScaler()
            )
            model = make_pipeline(
                inputs, MLPClassifier(random_state=seed) if has_classes(table) else regressor
            )
            model.fit(train.drop(columns="y"), train.y)
            scores.append(score(test, model.predict(test.drop(columns="y"))))
        CACHE.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps(scores))
    return float(np.mean(json.loads(kept.read_text())))


class Desk:
    """A folder with a key and a table, in which the binaries run."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.directory = tempfile.TemporaryDirectory()
        self.folder = Path(self.directory.name)
        self.task = "classify" if has_classes(table) else "regress"
        self.scale = str(table.attrs.get("scale", "standard"))
        table.to_csv(self.folder / "train.csv", index=False)
        self.run("owner", "genkey")

    def run(self, role: str, *words: str, may_exit: int = 0) -> subprocess.CompletedProcess[str]:
        command = [str(BINARIES / f"veridl-{role}"), *words]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode not in (0, may_exit):
            sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
        return done

    def train(self, claim: str, seed: int) -> "Trained":
        flags = ["--force", "--task", self.task, "--scale", self.scale, "--prove", claim, "--seed", str(seed)]
        setup = self.run("owner", "setup", "train.csv", *flags, may_exit=REFUSED)
        if setup.returncode == REFUSED:
            # This claim promises only a loss, so on a table with nothing to learn it asks the owner for one.
            is_asked = claim == "convergence" and "--max-loss" in setup.stderr
            return Trained("asked" if is_asked else "REFUSED")
        train = self.run("server", "train", "--force", may_exit=MISSED)
        [constant] = figures(CONSTANT, setup.stdout)
        (loss, max_loss), (gap, threshold) = figures(LOSS, train.stdout), figures(GAP, train.stdout)
        outcome: Outcome = "MISSED" if train.returncode == MISSED else "met"
        return Trained(outcome, loss / constant, max_loss / constant, gap / threshold)

    def scores(self, claim: str, test: pd.DataFrame) -> list[float]:
        """The score of each seed that meets its terms."""
        return [self.score(test) for seed in SEEDS if self.train(claim, seed).outcome == "met"]

    def score(self, test: pd.DataFrame) -> float:
        test.drop(columns="y").to_csv(self.folder / "test.csv", index=False)
        answers = pd.read_csv(io.StringIO(self.run("owner", "predict", "test.csv", "--unverified").stdout))
        return score(test, answers.iloc[:, 0])


@dataclass(frozen=True)
class Trained:
    """The losses are shares of the best constant answer's, and the gap is a share of the threshold."""

    outcome: Outcome
    loss: float = np.nan
    max_loss: float = np.nan
    gap: float = np.nan


def figures(pattern: str, text: str) -> list[float]:
    """Not numbers if the text lacks them, as after a training that diverged."""
    found = re.search(pattern, text)
    return [float(group) for group in found.groups()] if found else [np.nan] * re.compile(pattern).groups


def mean(scores: Sequence[float]) -> float:
    return float(np.mean(scores)) if scores else np.nan


def scores(tables: Mapping[str, Source], claims: Sequence[str]) -> bool:
    """Prints a table for the docs. Whether every job met its terms, and the scores are level."""
    print("| table | rows × columns | classes | scikit-learn |", *(f"`{claim}` |" for claim in claims))
    print("|---" * (4 + len(claims)) + "|")
    lines, faults = [], []
    for name, source in tables.items():
        table = source()
        train, test = split(table)
        desk, line = Desk(train), [peer(table)]
        slack = max(0.03, 3 / len(test)) if has_classes(table) else 0.03
        for claim in claims:
            met = desk.scores(claim, test)
            line.append(mean(met))
            if len(met) < len(SEEDS) or line[-1] < line[0] - slack:
                faults.append(f"{name}, {claim}: {len(met)} seeds met the terms, {line[-1] - line[0]:+.3f}")
        classes = table.y.nunique() if has_classes(table) else ""
        print(row([name, f"{len(table):,} × {table.shape[1] - 1}", str(classes)], line), flush=True)
        lines.append(line)
    means = np.mean(lines, axis=0)
    print(row(["mean", "", ""], means.tolist()), *faults, sep="\n")
    return not faults and bool(min(means[1:]) >= means[0])


def row(words: Sequence[str], numbers: Sequence[float]) -> str:
    return f"| {' | '.join([*words, *(f'{number:.3f}'.replace('-', '−') for number in numbers)])} |"


def terms(seeds: range, claims: Sequence[str]) -> bool:
    """Trains each noisy table with a seed of its own. Whether every job that could be signed met its terms."""
    outcomes, open_to_constants = Counter[Outcome](), 0
    for seed, (name, source) in zip(seeds, drawn(NOISY, seeds).items(), strict=True):
        desk = Desk(source())
        for claim in claims:
            job = desk.train(claim, seed)
            gap = "" if np.isnan(job.gap) else f"; gap {job.gap:.2f} of θ"
            losses = f"loss {job.loss:.3f} and max loss {job.max_loss:.3f} of the constant's"
            print(f"{name}, {claim}: {job.outcome}; {losses}{gap}", flush=True)
            outcomes[job.outcome] += 1
            open_to_constants += job.max_loss >= 1
    print(f"Of {outcomes.total()} jobs: {dict(outcomes)}, and {open_to_constants} accept a constant.")
    return outcomes.keys() <= {"met", "asked"}


def odd(seeds: range) -> bool:
    """Trains each table of an odd shape on every seed. Whether every job met its terms."""
    by_task: dict[str, list[float]] = {"classify": [], "regress": []}
    for name, source in drawn(ODD, seeds).items():
        train, test = split(source())
        desk = Desk(train)
        met = desk.scores("training", test)
        by_task[desk.task] += met
        size = f"{len(train)} × {train.shape[1] - 1}"
        print(f"{name}, {size}, {desk.task}: {len(met)} seeds met the terms, {mean(met):.3f}", flush=True)
    jobs, successes = len(seeds) * len(SEEDS), sum(map(len, by_task.values()))
    accuracy, r2 = map(mean, by_task.values())
    print(
        f"Of {jobs} jobs, {successes} met their terms, with a mean accuracy of {accuracy:.3f} and R² of {r2:.3f}."
    )
    return successes == jobs


def main(words: list[str]) -> bool:
    claims: Sequence[str] = CLAIMS
    if words and words[-1] in CLAIMS:
        words, claims = words[:-1], words[-1:]
    build()
    match words:
        case ["unseen"]:
            return scores(UNSEEN, claims)
        case ["tuned"]:
            return scores(TUNED, claims)
        case ["terms", first, count]:
            return terms(range(int(first), int(first) + int(count)), claims)
        case ["odd", first, count] if "training" in claims:
            return odd(range(int(first), int(first) + int(count)))
    sys.exit(__doc__)


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1:]) else 1)
