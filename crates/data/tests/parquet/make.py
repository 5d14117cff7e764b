"""Writes the Parquet files of this folder, and beside each NAME[.HOW].parquet the twin NAME.csv.

All values are made up. Needs DuckDB, pandas, Polars and pyarrow: `python make.py`.
"""

import datetime as dt
import random
import uuid
from decimal import Decimal
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

HERE = Path(__file__).parent
ROWS = 24
START = dt.datetime(2021, 3, 1)
draw = random.Random(7)


def column(make, gaps=True):
    return [None if gaps and row % 7 == 3 else make() for row in range(ROWS)]


def moment():
    return START + dt.timedelta(milliseconds=draw.randrange(10**11))


def money():
    return Decimal(draw.randrange(-(10**6), 10**6)) / 100


def town():
    return draw.choice(["Zürich", "Oslo, east", 'the "Cape"'])


def kinds():
    return column(lambda: draw.choice(["elm", "oak", "ash"]), gaps=False)


def with_pandas():
    frame = pd.DataFrame(
        {
            "double": column(lambda: draw.gauss(0, 1e-4)),
            "single": pd.array(column(draw.random), "float32"),
            "half": pd.array(column(draw.random), "float16"),
            "small": pd.array(column(lambda: draw.randrange(-100, 100)), "Int8"),
            "large": pd.array(column(lambda: draw.choice([1, 2**63, 2**64 - 1])), "UInt64"),
            "member": pd.array(column(lambda: draw.random() < 0.5), "boolean"),
            "town": column(town),
            "size": pd.Categorical(column(lambda: draw.choice("SML")), ["S", "M", "L", "XL"]),
            "day": column(lambda: moment().date()),
            "hour": column(lambda: moment().time()),
            "seen": pd.array(column(moment), "datetime64[ns]"),
            "zoned": pd.to_datetime(column(moment), utc=True).tz_convert("Asia/Kolkata"),
            "price": column(money),
            "nothing": [None] * ROWS,
            "kind": kinds(),
        }
    )
    frame.to_csv(HERE / "pandas.csv", index=False, lineterminator="\n")
    frame.to_parquet(HERE / "pandas.parquet")

    small = frame[["double", "town", "kind"]].sample(frac=1, random_state=1)
    small.to_csv(HERE / "small.csv", index=False, lineterminator="\n")
    small.to_parquet(HERE / "small.unnamed-index.parquet")
    small.set_index("double").to_parquet(HERE / "small.named-index.parquet")
    small[:0].to_parquet(HERE / "empty.parquet")
    table = pa.Table.from_pandas(small, preserve_index=False).replace_schema_metadata()
    plain = {"store_schema": False, "write_statistics": False}
    for codec in ["none", "gzip", "brotli", "lz4", "zstd"]:
        how = {"compression": codec, "data_page_version": "2.0", "row_group_size": 10}
        pq.write_table(table, HERE / f"small.{codec}.parquet", **how, **plain)
    encodings = {"double": "BYTE_STREAM_SPLIT", "town": "DELTA_BYTE_ARRAY", "kind": "DELTA_LENGTH_BYTE_ARRAY"}
    how = {"compression": "none", "use_dictionary": False, "column_encoding": encodings}
    pq.write_table(table, HERE / "small.delta.parquet", **how, **plain)
    odd = table.add_column(1, "tags", pa.array(column(lambda: ["new", "red"])))
    odd = odd.add_column(0, "place", pa.array(column(lambda: {"x": "far", "y": {"z": "deep"}})))
    odd = odd.append_column("photo", pa.array(column(lambda: b"\xff\xd8")))
    odd = odd.add_column(2, "hash", pa.array(column(lambda: b"\x07\0\0\0"), pa.binary(4)))
    pq.write_table(odd, HERE / "small.nested.parquet", **plain)


def with_polars():
    frame = pl.DataFrame(
        {
            "double": column(lambda: draw.choice([draw.random(), draw.random(), float("nan")])),
            "count": pl.Series(column(lambda: draw.choice([0, 7, 2**32 - 1])), dtype=pl.UInt32),
            "member": column(lambda: draw.random() < 0.5),
            "town": pl.Series(column(town), dtype=pl.Categorical),
            "day": column(lambda: moment().date()),
            "hour": column(lambda: moment().time()),
            "seen": pl.Series(column(moment), dtype=pl.Datetime("ms", "UTC")),
            "price": pl.Series(column(money), dtype=pl.Decimal(30, 2)),
            "nothing": pl.Series([None] * ROWS, dtype=pl.String),
            "kind": kinds(),
        }
    )
    frame.write_csv(HERE / "polars.csv")
    frame.write_parquet(HERE / "polars.parquet")


def as_spark():
    table = pa.table(
        {
            "seen": column(lambda: moment().replace(year=draw.randrange(1500, 2500), day=1)),
            "cents": pa.array(column(money), pa.decimal128(8, 2)),
            "wide": pa.array(column(money), pa.decimal128(18, 4)),
            "steps": column(lambda: draw.randrange(-(10**6), 10**6)),
            "kind": kinds(),
        }
    )
    pyarrow.csv.write_csv(table, HERE / "spark.csv")
    how = {"flavor": "spark", "store_schema": False, "store_decimal_as_integer": True}
    pq.write_table(table, HERE / "spark.parquet", **how)
    how |= {"use_dictionary": False, "column_encoding": {"steps": "DELTA_BINARY_PACKED"}}
    pq.write_table(table, HERE / "spark.v2.parquet", compression="none", data_page_version="2.0", **how)


def spelled_by_hand():
    """Writers of CSV have no common spelling for these."""
    laps = {
        "-0:01:30": dt.timedelta(seconds=-90),
        "0:00:07": dt.timedelta(seconds=7),
        "49:00:00": dt.timedelta(hours=49),
    }
    keys = [uuid.UUID(int=draw.getrandbits(128)) for _ in range(3)]
    rows = [(draw.choice(list(laps)), draw.choice(keys), kind) for kind in kinds()]
    lines = [f"{lap},{lap},{lap},{lap},{key},{kind}\n" for lap, key, kind in rows]
    (HERE / "durations.csv").write_text("s,ms,us,ns,key,kind\n" + "".join(lines))
    columns = {
        unit: pa.array([laps[row[0]] for row in rows], pa.duration(unit)) for unit in ["s", "ms", "us", "ns"]
    }
    rest = {"key": pa.array([row[1].bytes for row in rows], pa.uuid()), "kind": [row[2] for row in rows]}
    pq.write_table(pa.table(columns | rest), HERE / "durations.parquet")
    frame = pl.from_arrow(pa.table(columns | rest | {"key": [str(row[1]) for row in rows]}))
    frame.write_parquet(HERE / "durations.polars.parquet")


def with_twin(frame, name):
    frame.to_csv(HERE / f"{name}.csv", index=False, lineterminator="\n")


def periods():
    """The twin has the start of each period, as pandas reckons it."""
    days = pd.Series(pd.to_datetime(column(lambda: moment().replace(year=draw.randrange(1950, 1990), day=9))))
    frequencies = ["Y", "Y-MAR", "Q", "Q-JAN", "M", "2M", "W", "W-WED", "B", "D", "h", "min", "s", "ms", "ns"]
    frame = pd.DataFrame({f"every {each}": days.dt.to_period(each) for each in frequencies})
    frame.assign(kind=(labels := kinds())).to_parquet(HERE / "periods.parquet")
    with_twin(frame.apply(lambda each: each.dt.start_time).assign(kind=labels), "periods")


def indexed_by_a_range():
    frame = pd.DataFrame({"rain": column(draw.random), "kind": kinds()})
    frame.index = pd.RangeIndex(2020, 2020 - 2 * ROWS, -2, name="year")
    frame.to_parquet(HERE / "years.parquet")
    with_twin(frame.reset_index(), "years")


def lists():
    vectors = column(lambda: [round(draw.random(), 3) for _ in range(3)])
    vectors[5][1] = None
    frame = pl.DataFrame({"v": vectors, "kind": kinds()})
    frame.cast({"v": pl.Array(pl.Float32, 3)}).write_parquet(HERE / "vectors.polars.parquet")
    frame.to_pandas().to_parquet(HERE / "vectors.parquet")
    flat = pd.DataFrame([each or [None] * 3 for each in vectors], columns=["v_0", "v_1", "v_2"])
    with_twin(flat.assign(kind=frame["kind"].to_list()), "vectors")


def with_duckdb():
    """A month is the mean one, of 30 days and 10:29:06."""
    waits = {"90 seconds": "0:01:30", "2 days 3 hours": "51:00:00", "1 month 1 day": "754:29:06"}
    frame = pd.DataFrame(
        {"wait": column(lambda: draw.choice(list(waits))), "town": column(town), "kind": kinds()}
    )
    query = "select wait::interval as wait, encode(town) as town, kind from frame"
    duckdb.sql(query).write_parquet(str(HERE / "duckdb.parquet"))
    with_twin(frame.assign(wait=frame.wait.map(waits)), "duckdb")


def categories():
    """These have no twin, since a CSV file cannot say that numbers are categories."""
    frame = pd.DataFrame({"shop": column(lambda: draw.choice([3, 14, 15])), "kind": kinds()})
    frame = frame.astype({"shop": "Int64"}).assign(count=lambda frame: frame.shop)
    frame[["shop", "count", "kind"]].astype({"shop": "category"}).to_parquet(HERE / "shops.parquet")


with_pandas()
with_polars()
as_spark()
spelled_by_hand()
periods()
indexed_by_a_range()
lists()
with_duckdb()
categories()
