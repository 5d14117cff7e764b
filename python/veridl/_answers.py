"""Predictions in the form of the table that they are for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._frames import library_of, name_of

TYPES: dict[str, Callable[[str], Any]] = {
    "text": str,
    "boolean": lambda name: name.lower() == "true",
    "integer": int,
    "float": float,
}


def answers_for(table: Any, found: list[Any], probabilities: bool) -> Any:
    library, (header, copied, answers, shares, names, class_type) = library_of(table), found
    if classes := [TYPES[class_type](name) for name in names]:
        answers = [classes[int(place)] for place in answers]
    kept = [_own_column(table, library, name, cells) for name, cells in copied]
    columns = dict(zip(header, [*kept, answers, *shares], strict=True))
    if library is not None:
        columns = library.DataFrame(
            columns, **({"index": table.index} if library.__name__ == "pandas" else {})
        )
    return columns if probabilities or kept else columns["prediction"]


def _own_column(table: Any, library: Any, name: str, cells: list[str]) -> Any:
    """A frame's column keeps its type. Any other is the text of its cells."""
    names = [] if library is None else [name_of(label) for label in table.columns]
    if name not in names:
        return cells
    return table.iloc[:, names.index(name)].array if library.__name__ == "pandas" else table[name]
