"""DataFrames on their way to the reader of tables. Neither pandas nor Polars is imported unless the caller has."""

from __future__ import annotations

import io
import sys
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._call import Named, StrPath
from ._errors import InputError
from ._files import Holdout

if TYPE_CHECKING:
    import pandas
    import polars

Table: TypeAlias = "pandas.DataFrame | polars.DataFrame | Holdout | StrPath"


def library_of(table: object) -> Any:
    """pandas or Polars, if this is a DataFrame of theirs."""
    libraries = (sys.modules.get(name) for name in ("pandas", "polars"))
    return next((each for each in libraries if each and isinstance(table, each.DataFrame)), None)


def as_file(table: Any, name: str) -> Named | StrPath:
    """A frame as Parquet in memory, under `name`; a path as it is."""
    library = library_of(table)
    if library is None:
        if isinstance(table, Named | str) or hasattr(table, "__fspath__"):
            return table  # type: ignore[no-any-return]
        raise InputError(
            f"a table cannot be of type {type(table).__name__}. Give a pandas or Polars DataFrame, or a path."
        )
    try:
        return Named(_of_pandas(table) if library.__name__ == "pandas" else _of_polars(table, library), name)
    except UnicodeEncodeError as error:
        raise InputError(
            f"{name} holds text that is not Unicode ({error.reason}). Decode it again."
        ) from None


def _of_polars(frame: Any, polars: Any) -> _native.File:
    objects = [name for name, dtype in frame.schema.items() if dtype == polars.Object]
    texts = [
        polars.Series(name, [None if cell is None else str(cell) for cell in frame[name]], polars.String)
        for name in objects
    ]
    # Parquet has no wider whole numbers than 64 bits.
    wide = [name for name, dtype in frame.schema.items() if str(dtype).endswith("Int128")]
    file = io.BytesIO()
    frame.with_columns(*texts, *(frame[name].cast(polars.String) for name in wide)).write_parquet(
        file, compression="uncompressed", statistics=False
    )
    return _native.File.of_bytes(Holdout._kind(), file.getvalue())


def _of_pandas(frame: Any) -> _native.File:
    """The index is no column."""
    columns = [_plain(frame.iloc[:, index]) for index in range(frame.shape[1])]
    types = [_numpy_type(column) for column in columns]

    def cells(index: int) -> tuple[bytes, bytes | list[str]]:
        column, dtype = columns[index], types[index]
        present = column.notna().to_numpy()
        values = column if present.all() else column[present]
        if dtype != "str":
            return present.tobytes(), values.to_numpy(dtype=dtype).tobytes()
        texts = [str(cell) for cell in values.tolist()]
        "".join(texts).encode()
        return present.tobytes(), texts

    return _native.parquet_of(list(zip(map(name_of, frame.columns), types, strict=True)), cells)


def name_of(label: object) -> str:
    """A pandas column's name as text. The levels of a MultiIndex are joined by spaces."""
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _plain(column: Any) -> Any:
    """Without what only says how the values are stored."""
    if hasattr(column, "sparse"):
        return column.sparse.to_dense()
    if hasattr(column, "cat"):
        column = column.astype(object)
    if column.dtype == object:
        column = column.infer_objects()
    if column.dtype.kind == "M" and getattr(column.dt, "tz", None) is not None:
        return column.dt.tz_convert("UTC").dt.tz_localize(None)
    return column


def _numpy_type(column: Any) -> str:
    dtype = column.dtype
    unit = "ns" if "[ns" in str(dtype) else "us"
    if dtype.kind == "f":
        # pandas reads whole numbers as floats once one is missing, and 20240131.0 would be no date.
        if (
            column.hasnans
            and ((known := column.dropna()).abs() < 2**53).all()
            and (known.round() == known).all()
        ):
            return "int64"
        return "float32" if dtype.itemsize <= 4 else "float64"
    if dtype.kind == "u" and dtype.itemsize == 8:
        return "str"
    types = {"b": "bool", "i": "int64", "u": "int64", "M": f"datetime64[{unit}]", "m": f"timedelta64[{unit}]"}
    return types.get(dtype.kind, "str")
