"""These tests run on an installed wheel, and need VERIDL_DATA."""

import os
import subprocess
import sysconfig
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import veridl

ROOT = Path(__file__).resolve().parents[2]
TABLES = Path(os.environ["VERIDL_DATA"]).resolve() / "tables"
SCRIPTS = Path(sysconfig.get_path("scripts"))
QUICK = {"hidden": 4, "seed": 1, "weight_decay": 0, "max_loss": 5, "quiet": True}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def command(line, code=0):
    """Runs one of the programs that the wheel installed."""
    program, *words = line.split()
    done = subprocess.run(
        [SCRIPTS / f"veridl-{program}", *words], capture_output=True, text=True, check=False
    )
    assert done.returncode == code, done.stderr
    return done


def synthetic(rows=64):
    random = np.random.default_rng(7)
    x, y = random.normal(size=(2, rows)).round(2)
    colour = random.choice(["red", "blue"], rows)
    return pd.DataFrame({"x": x, "y": y, "colour": colour, "side": np.where(x > 0, "right", "left")})


def changed(file, place):
    content = bytearray(bytes(file))
    content[place] ^= 1
    return type(file).from_bytes(content)


@dataclass
class Done:
    key: veridl.SecretKey
    order: veridl.Order
    model: veridl.Model
    proof: veridl.Proof

    @classmethod
    def of(cls, **terms):
        key = veridl.genkey()
        order = veridl.setup(synthetic(), key, **QUICK | terms)
        model = veridl.train(order.job)
        return cls(key, order, model, veridl.certify(order.job, model))

    def verify(self, *files, **options):
        options = {"require": veridl.inspect(self.order.signature)["claim"]} | options
        return veridl.verify(
            self.key.public, self.order.signature, *files or (self.proof, self.model), **options
        )

    def save(self):
        for file in (self.key, self.key.public, self.order, self.model, self.model.trail, self.proof):
            if file is not None:
                file.save()


@pytest.fixture(scope="session")
def private():
    return Done.of(epochs=10, test_share=0.25, private_model=True)


@pytest.fixture(scope="session")
def converged():
    return Done.of(prove="convergence", holdout=0.25, threshold=0.1, max_epochs=30)
