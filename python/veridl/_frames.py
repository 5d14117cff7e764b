"""DataFrames on their way to the reader of tables. Neither pandas nor Polars is imported unless the caller has."""

from __future__ import annotations

import re
import sys
from array import array
from collections.abc import Sequence
from itertools import accumulate
from numbers import Number
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._arrays import Array, as_npy, is_array
from ._call import Named, StrPath
from ._errors import InputError
from ._files import Holdout

if TYPE_CHECKING:
    import pandas
    import polars

Labels: TypeAlias = "Array | Sequence[str | float] | StrPath"
Table: TypeAlias = "pandas.DataFrame | polars.DataFrame | Array | tuple[Array, Labels] | Holdout | StrPath"

UNITS = {"s": "Second", "ms": "Millisecond", "us": "Microsecond", "ns": "Nanosecond"}


class Buffers(NamedTuple):
    """An array in Arrow's layout, but with a byte for each truth value. `present` has one for each row."""

    kind: str
    present: bytes
    buffers: list[bytes]
    children: list[Buffers]


def library_of(table: object) -> Any:
    """pandas or Polars, if this is a DataFrame of theirs."""
    libraries = (sys.modules.get(name) for name in ("pandas", "polars"))
    return next((each for each in libraries if each and isinstance(table, each.DataFrame)), None)


def as_files(table: Any, labels: Any, whose: str = "") -> tuple[Named | StrPath, Named | StrPath | None]:
    """The rows and their labels, which may also come as a pair. `whose` ends what messages call them."""
    if isinstance(table, tuple) and len(table) == 2:
        if labels is not None:
            raise InputError(
                f"the labels{whose} were given twice. Give the pair (X, y), or X and a label file."
            )
        table, labels = table
    if labels is not None and library_of(table):
        raise InputError(
            "a DataFrame has its label in a column. Add it there, or give `to_numpy()` of the frame."
        )
    if is_array(labels) or isinstance(labels, list | tuple | range):
        labels = as_npy(labels, f"y{whose}")
    if is_array(table) and not library_of(table):
        return as_npy(table, f"the array{whose}"), labels
    return _as_file(table, f"the DataFrame{whose}"), labels


def _as_file(table: Any, name: str) -> Named | StrPath:
    """A frame as Arrow's columns, under `name`; a path as it is. The index of a pandas frame is no column."""
    library = library_of(table)
    if library is None:
        if isinstance(table, Named | str) or hasattr(table, "__fspath__"):
            return table  # type: ignore[no-any-return]
        raise InputError(
            f"a table cannot be of type {type(table).__name__}. "
            "Give a pandas or Polars DataFrame, arrays as (X, y), or a path."
        )
    if is_pandas := library.__name__ == "pandas":
        columns = ((name_of(label), _of_pandas(column)) for label, column in table.items())
    else:
        columns = ((column.name, _of_polars(column)) for column in table)
    try:
        return Named(_native.frame(len(table), columns, is_pandas), name)
    except UnicodeEncodeError as error:
        raise InputError(
            f"{name} holds text that is not Unicode ({error.reason}). Decode it again."
        ) from None


def name_of(label: object) -> str:
    """A pandas column's name as text. The levels of a MultiIndex are joined by spaces."""
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _of_polars(column: Any) -> object:
    # Polars exports these types, alone or nested, in ways of its own that are not Arrow's.
    if re.search(r"(Null|Object|Int128)([,)}]|$)", str(column.dtype)):
        return _of_objects(column.to_list(), bytes(column.is_not_null()))
    return column.__arrow_c_stream__()


def _of_pandas(column: Any) -> object:
    is_arrow = isinstance(column.array, sys.modules["pandas"].arrays.ArrowExtensionArray)
    if is_arrow and hasattr(chunks := column.array.__arrow_array__(), "__arrow_c_stream__"):
        return chunks.__arrow_c_stream__()
    return _of_numpy(column.array)


def _of_numpy(cells: Any) -> Buffers:
    """`cells` is a pandas array. Its missing cells are taken out first, since they would change its type."""
    numpy, pandas = sys.modules["numpy"], sys.modules["pandas"]
    present = ~numpy.asarray(cells.isna(), bool)
    if isinstance(cells.dtype, pandas.CategoricalDtype):
        names, codes = _of_numpy(cells.categories.array), cells.codes.astype("int32").tobytes()
        return Buffers(f"Dictionary(Int32, {names.kind})", present.tobytes(), [codes], [names])
    cells = cells.start_time if isinstance(cells.dtype, pandas.PeriodDtype) else cells
    if cells.dtype.kind not in "biufMm":
        objects = numpy.asarray(cells, object)
        return _of_lists(objects, present) or _of_objects(objects.tolist(), present.tobytes())
    zone = 'Some("UTC")' if getattr(cells.dtype, "tz", None) else "None"
    stored = (
        getattr(cells.dtype, "numpy_dtype", None) or getattr(cells.dtype, "subtype", None) or cells.dtype.base
    )
    values = numpy.zeros(len(cells), "float64" if stored.itemsize > 8 else stored.newbyteorder("="))
    values[present] = numpy.asarray(cells[present], stored)
    kind = values.dtype.name.title().replace("Uint", "UInt").replace("Bool", "Boolean")
    if stored.kind in "Mm":
        unit = UNITS[numpy.datetime_data(stored)[0]]
        kind = f"Timestamp({unit}, {zone})" if stored.kind == "M" else f"Duration({unit})"
    return Buffers(kind, present.tobytes(), [values.tobytes()], [])


def _of_lists(objects: Any, present: Any) -> Buffers | None:
    """None unless each object that is present is a list or an array of numbers."""
    numpy, pandas = sys.modules["numpy"], sys.modules["pandas"]
    if not all(isinstance(cell, list | tuple | numpy.ndarray) for cell in objects[present]):
        return None
    try:
        lists = [
            numpy.ravel(cell if is_there else []) for cell, is_there in zip(objects, present, strict=True)
        ]
        numbers = pandas.to_numeric(numpy.concatenate([each for each in lists if len(each)]))
    except (TypeError, ValueError):
        return None
    items = _of_numpy(pandas.Series(numbers).array)
    return Buffers(f"LargeList({items.kind})", present.tobytes(), [_offsets(lists)], [items])


def _of_objects(objects: list[Any], present: bytes) -> Buffers:
    """Each is read as its `str`, as from a CSV file, but a number is known to be one."""
    kinds = {type(cell) for cell, is_there in zip(objects, present, strict=True) if is_there}
    if not kinds:
        return Buffers("Null", present, [], [])
    spellings = [str(cell).encode() for cell in objects]
    texts = Buffers("LargeUtf8", present, [_offsets(spellings), b"".join(spellings)], [])
    if all(issubclass(kind, str) for kind in kinds):
        return texts
    numbers = {kind for kind in kinds if issubclass(kind, Number)}
    marks = Buffers("Boolean", present, [bytes(type(cell) in numbers for cell in objects)], [])
    return Buffers(
        'Struct("veridl.text": LargeUtf8, "veridl.is_number": Boolean)', present, [], [texts, marks]
    )


def _offsets(parts: list[Any]) -> bytes:
    return array("q", accumulate(map(len, parts), initial=0)).tobytes()
