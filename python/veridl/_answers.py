"""Predictions in the form of the table that they are for."""

from __future__ import annotations

import re
from typing import Any

from ._frames import library_of, name_of

NAME = "prediction"


def answers_for(table: Any, found: dict[str, Any], probabilities: bool) -> Any:
    library, answers, names = library_of(table), found["answers"], found.get("classes", [])
    if names:
        classes = names if _has_text(table, library, found["label"]) else _typed(names)
        answers = [classes[place] for place in answers]
    columns = {NAME: answers}
    for name, column in zip(names, found.get("probabilities", []), strict=False):
        columns[_unlike(name, [*columns, *(names if name == NAME else [])])] = column

    if library is None:
        return columns if probabilities else answers
    index = {"index": table.index} if library.__name__ == "pandas" else {}
    frame = library.DataFrame(columns, **index)
    return frame if probabilities else frame[NAME]


def _has_text(table: Any, library: Any, label: str) -> bool:
    """Whether the table has the label, and keeps it as text."""
    if library is None:
        return False
    place = next((place for place, name in enumerate(table.columns) if name_of(name) == label), None)
    if place is None:
        return False
    known = table.iloc[:, place].dropna() if library.__name__ == "pandas" else table[label].drop_nulls()
    return isinstance(next(iter(known.head(1)), None), str)


def _typed(names: list[str]) -> list[Any]:
    """A schema holds the classes as text. They become what a reader of CSV would make of them, if nothing is lost."""
    if sorted(name.lower() for name in names) == ["false", "true"]:
        return [name.lower() == "true" for name in names]
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", name) for name in names):
        return [int(name) for name in names]
    if all(re.fullmatch(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?(e[-+][0-9]+)?", name) for name in names):
        numbers = [float(name) for name in names]
        if len(set(numbers)) == len(names):
            return numbers
    return names


def _unlike(name: str, taken: list[str]) -> str:
    while name in taken:
        name += "_"
    return name
