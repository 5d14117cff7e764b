"""Holds exported models to `predict`, reading each table without any of the project's code.

Each argument is a folder with `model.onnx`, `predictions.csv`, and `table` or `pixels.npy`.
"""

import csv
import json
import shlex
import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import onnxruntime
from numpy.typing import NDArray

TOLERANCE = 1e-3


def read_columns(path: Path, wanted: list[str]) -> dict[str, list[str]]:
    lines = [line for line in path.read_text(encoding="utf-8-sig").splitlines() if line.strip()]
    separator = next((sign for sign in ";," if sign in lines[0]), None)
    split = csv.reader(lines, delimiter=separator) if separator else map(shlex.split, lines)
    rows = [[cell.strip() for cell in row] for row in split]
    names = rows.pop(0) if wanted[0] in rows[0] else [str(index + 1) for index in range(len(rows[0]))]
    return {name: [row[names.index(name)] for row in rows] for name in wanted}


def number(cell: str, is_date: bool) -> float:
    if cell in ("", "?", "NA"):
        return float("nan")
    if not is_date:
        return float(cell)
    spelling = "%d/%m/%Y" if "/" in cell else "%Y-%m-%dT%H:%M:%S"
    return datetime.strptime(cell, spelling).replace(tzinfo=UTC).timestamp() / 86400


def table_feed(path: Path, metadata: dict[str, str]) -> dict[str, NDArray[Any]]:
    numeric, text, dates = (json.loads(metadata[f"{kind}_columns"]) for kind in ("numeric", "text", "date"))
    columns = read_columns(path, numeric + text)
    feed: dict[str, NDArray[Any]] = {}
    if numeric:
        values = [[number(cell, name in dates) for cell in columns[name]] for name in numeric]
        feed["numeric"] = np.array(values, dtype=np.float32).T
    if text:
        feed["text"] = np.array([columns[name] for name in text], dtype=object).T
    return feed


def difference(folder: Path) -> float:
    """The largest difference: of a probability, or of a value as a share of the predictions' spread."""
    model = onnx.load(folder / "model.onnx")
    onnx.checker.check_model(model, full_check=True)
    metadata = {entry.key: entry.value for entry in model.metadata_props}
    classes = json.loads(metadata["classes"])
    session = onnxruntime.InferenceSession(folder / "model.onnx")
    output = ["probabilities" if classes else "value"]
    if (folder / "pixels.npy").exists():
        # Batches of no picture, one, two, seven, and the rest.
        batches = np.split(np.load(folder / "pixels.npy"), [0, 1, 3, 10])
        got = np.concatenate([session.run(output, {"pixels": batch})[0] for batch in batches])
    else:
        (got,) = session.run(output, table_feed(folder / "table", metadata))

    header, *rows = csv.reader((folder / "predictions.csv").read_text(encoding="utf-8").splitlines())
    expected = np.array([row[1:] if classes else row for row in rows], dtype=np.float64)
    assert header[1:] == classes and got.shape == expected.shape
    return float(np.abs(got - expected).max() / (1 if classes else expected.std()))


if __name__ == "__main__":
    differences = {Path(name).name: difference(Path(name)) for name in sorted(sys.argv[1:])}
    for name, largest in differences.items():
        print(f"{name}: {largest:.1e}")
    sys.exit(0 if differences and all(largest <= TOLERANCE for largest in differences.values()) else 1)
