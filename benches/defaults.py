"""Scores the default terms against scikit-learn's default MLP, and counts the jobs that miss them.

Usage: defaults.py unseen | tuned | terms FIRST_SEED COUNT
"""

import hashlib
import io
import json
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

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
from unseen_tables import TUNED, UNSEEN, Source, noisy

CLAIMS = ("convergence", "training")
SEEDS = (1, 2, 3)
CACHE = ROOT / "target/scikit-learn"
STANDING = r"E1 = (\S+) \(max loss (\S+)\), \|E1 − E2\| = (\S+) \(threshold (\S+)\)"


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
        table.to_csv(self.folder / "train.csv", index=False)
        self.run("owner", "genkey")

    def run(self, role: str, *words: str, may_miss: bool = False) -> subprocess.CompletedProcess[str]:
        command = [str(BINARIES / f"veridl-{role}"), *words]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode not in ((0, 1) if may_miss else (0,)):
            sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
        return done

    def train(self, claim: str, seed: int) -> "Trained":
        flags = ["--force", "--task", self.task, "--prove", claim, "--seed", str(seed)]
        setup = self.run("owner", "setup", "train.csv", *flags)
        train = self.run("server", "train", "--force", may_miss=True)
        [constant] = figures(r"constant answer's, (\S+)\.\s", setup.stdout)
        e1, max_loss, gap, threshold = figures(STANDING, train.stdout)
        return Trained(train.returncode == 0, constant, e1, max_loss, gap / threshold)

    def score(self, test: pd.DataFrame) -> float:
        test.drop(columns="y").to_csv(self.folder / "test.csv", index=False)
        answers = pd.read_csv(io.StringIO(self.run("owner", "predict", "test.csv").stdout))
        return score(test, answers.iloc[:, 0])


@dataclass(frozen=True)
class Trained:
    met: bool
    constant: float
    e1: float
    max_loss: float
    share_of_threshold: float


def figures(pattern: str, text: str) -> list[float]:
    """Not numbers if the text lacks them, as after a training that diverged."""
    found = re.search(pattern, text)
    return [float(group) for group in found.groups()] if found else [np.nan] * re.compile(pattern).groups


def scores(tables: Mapping[str, Source]) -> bool:
    """Prints a table for the docs. Whether every job met its terms, and the scores are level."""
    print("| table | rows × columns | classes | scikit-learn | `convergence` | `training` |")
    print("|---" * 6 + "|")
    lines, faults = [], []
    for name, source in tables.items():
        table = source()
        train, test = split(table)
        desk, line = Desk(train), [peer(table)]
        slack = max(0.03, 3 / len(test)) if has_classes(table) else 0.03
        for claim in CLAIMS:
            met = [desk.score(test) for seed in SEEDS if desk.train(claim, seed).met]
            line.append(float(np.mean(met)))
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


def terms(seeds: range) -> bool:
    """Trains each noisy table with a seed of its own. Whether every job met its terms."""
    missed, open_to_constants = 0, 0
    for seed, (name, source) in zip(seeds, noisy(seeds).items(), strict=True):
        desk = Desk(source())
        for claim in CLAIMS:
            job = desk.train(claim, seed)
            print(
                f"{name}, {claim}: {'met' if job.met else 'MISSED'}; E1 {job.e1 / job.constant:.3f} and max loss "
                f"{job.max_loss / job.constant:.3f} of the constant's; gap {job.share_of_threshold:.2f} of θ",
                flush=True,
            )
            missed += not job.met
            open_to_constants += job.max_loss >= job.constant
    print(f"Of {len(CLAIMS) * len(seeds)} jobs, {missed} missed and {open_to_constants} accept a constant.")
    return missed == 0


def main(words: list[str]) -> bool:
    build()
    match words:
        case ["unseen"]:
            return scores(UNSEEN)
        case ["tuned"]:
            return scores(TUNED)
        case ["terms", first, count]:
            return terms(range(int(first), int(first) + int(count)))
    sys.exit(__doc__)


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1:]) else 1)
