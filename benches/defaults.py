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
from jobs import BINARIES, ROOT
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
            regressor = TransformedTargetRegressor(MLPRegressor(random_state=seed), transformer=StandardScaler())
            model = make_pipeline(inputs, MLPClassifier(random_state=seed) if has_classes(table) else regressor)
            model.fit(train.drop(columns="y"), train.y)
            scores.append(score(test, model.predict(test.drop(columns="y"))))
        CACHE.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps(scores))
    return float(np.mean(json.loads(kept.read_text())))
