import datetime
import decimal
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import veridl
from conftest import QUICK, TABLES, synthetic

KEY = veridl.genkey()
BRIEF = QUICK | {"epochs": 1, "max_loss": 100}


def result(table, **options):
    """The schema and the model, which do not depend on the job's id."""
    order = veridl.setup(table, KEY, **BRIEF | options)
    return json.loads(bytes(order.schema))["columns"], bytes(veridl.train(order.job))


@pytest.mark.parametrize(
    ("name", "label", "separator"),
    [
        ("penguins.csv", "species", ","),
        ("heart.csv", "target", ","),
        ("wdbc.csv", "diagnosis", ","),
        ("winequality-red.csv", "quality", ";"),
        ("telco-churn.csv", "Churn", ","),
        ("seoul-bike.csv", "Rented Bike Count", ","),
    ],
)
def test_a_frame_gives_the_job_of_its_file(name, label, separator):
    path = TABLES / name
    frames = [
        pd.read_csv(path, sep=separator),
        pl.read_csv(path, separator=separator, null_values="NA", infer_schema_length=None),
    ]
    expected = result(path, label=label)
    for frame in frames:
        assert result(frame, label=label) == expected


def test_every_pandas_type_gives_the_job_of_its_csv():
    frame, steps = synthetic(), np.random.default_rng(1).permutation(64)
    gaps = steps % 9 == 0
    days = pd.Series(pd.Timestamp("2024-01-31 06:30") + pd.to_timedelta(steps * 31, "h"))
    more = {
        "small": (steps % 7).astype("int8"),
        "huge": steps.astype("uint64") % 5 + 2**63,
        "single": frame.y.astype("float32") * 3,
        "nullable": pd.Series(steps % 11, dtype="Int64").mask(gaps),
        "truth": steps % 2 == 0,
        "doubt": pd.Series(steps % 3 == 0, dtype="boolean").mask(gaps),
        "category": pd.Categorical(frame.colour.mask(gaps)),
        "levels": pd.Categorical(pd.Series(steps % 4).mask(gaps).astype("Int64")),
        "mixed": pd.Series([[1, "two", 3.5, None][step % 4] for step in steps], dtype=object),
        "moment": days.mask(gaps),
        "fine": days.astype("datetime64[ns]"),
        "zoned": days.dt.tz_localize("UTC"),
        "date": [datetime.date(2020, 1 + step % 12, 1 + step % 28) for step in steps],
        "month": days.dt.to_period("M"),
        "span": pd.to_timedelta(steps % 50 * 61, "s"),
        "money": [decimal.Decimal(int(step) % 50) / 4 for step in steps],
        "sparse": pd.arrays.SparseArray(steps % 5 * 0.5, fill_value=0.0),
        "endless": frame.y.mask(gaps, np.inf),
        "nothing": np.nan,
    }
    frame = frame.assign(**more)
    frame.to_csv("table.csv", index=False)
    options = {"label": "side", "missing": "inf"}
    assert result(frame, **options) == result("table.csv", categorical="levels", **options)


STEPS = np.random.default_rng(1).permutation(64)
GAPS = STEPS % 9 == 0
LARGE = [None if gap else 2**60 + int(step) % 3 for step, gap in zip(STEPS, GAPS, strict=True)]
VECTORS = [None if gap else [step / 10, step % 5] for step, gap in zip(STEPS.tolist(), GAPS, strict=True)]


def with_column(cells):
    """The synthetic table, with these cells as its first column `it`, in their own library."""
    frame = synthetic()
    if isinstance(cells, pl.Series):
        return pl.DataFrame({"it": cells} | frame.to_dict("list"))
    frame.insert(0, "it", cells)
    return frame


def assert_slices_have_their_answers(frame, **options):
    order = veridl.setup(frame, KEY, **BRIEF | options)
    use = (order.schema, veridl.train(order.job))

    def chances(rows):
        return list(veridl.predict(rows, *use, probabilities=True, quiet=True)["left"])

    whole, gap = chances(frame), int(GAPS.argmax())
    for start, end in [(gap, gap + 1), (gap + 1, gap + 3), (13, 64)]:
        assert chances(frame[start:end]) == whole[start:end]


@pytest.mark.parametrize(
    "cells",
    [
        pd.array(LARGE, "Int64"),
        pd.array(LARGE, "UInt64"),
        pd.Series(LARGE, dtype=object),
        pd.Categorical(pd.array(LARGE, "Int64")),
        pd.arrays.SparseArray(np.array(LARGE, object), fill_value=np.nan, dtype=pd.SparseDtype(object)),
        pl.Series(LARGE, dtype=pl.UInt64),
        pl.Series(LARGE, dtype=pl.Int128),
    ],
)
def test_large_whole_numbers_beside_a_missing_cell_stay_apart(cells):
    frame = with_column(cells)
    assert sorted(result(frame, exact="it")[0][0]["categories"]) == [str(2**60 + step) for step in range(3)]
    assert_slices_have_their_answers(frame, exact="it")


def test_a_sparse_column_of_whole_numbers_has_its_gaps():
    dense = np.where(GAPS, np.nan, STEPS % 7)
    sparse = pd.arrays.SparseArray(dense).astype(pd.SparseDtype(int, np.nan))
    assert result(with_column(sparse)) == result(with_column(dense))


def test_a_float_column_is_one_with_or_without_a_missing_cell():
    assert_slices_have_their_answers(with_column(np.where(GAPS, np.nan, STEPS % 2 + 1)), exact="it")


def test_a_number_among_objects_is_no_text_to_be_read_with_a_decimal_comma():
    cells = [[1.125, decimal.Decimal("2.250"), "3,5", 4][step % 4] for step in STEPS]
    plain = [[1.125, 2.25, 3.5, 4][step % 4] for step in STEPS]
    assert result(with_column(cells), decimal="comma")[1] == result(with_column(plain))[1]


@pytest.mark.parametrize(
    "cells",
    [
        pd.Categorical(STEPS % 3 * 10),
        pl.Series((STEPS % 3 * 10).astype(str), dtype=pl.Categorical),
        pl.Series((STEPS % 3 * 10).astype(str), dtype=pl.Enum(["20", "10", "0", "unused"])),
    ],
)
def test_a_category_of_whole_numbers_is_categories(cells):
    assert result(with_column(cells)) == result(with_column(STEPS % 3 * 10), categorical="it")


@pytest.mark.parametrize(
    "cells",
    [
        pd.Series(VECTORS),
        pd.Series([each and np.array(each, "float32") for each in VECTORS]),
        pl.Series(VECTORS, dtype=pl.List(pl.Float64)),
        pl.Series(VECTORS, dtype=pl.Array(pl.Float32, 2)),
    ],
)
def test_lists_of_one_length_are_that_many_columns(cells):
    flat = pd.DataFrame([each or [None, None] for each in VECTORS], columns=["it_0", "it_1"])
    assert result(with_column(cells)) == result(flat.join(synthetic()))
    assert_slices_have_their_answers(with_column(cells))


def test_ragged_lists_are_asked_about():
    frame = with_column(pd.Series([[1.0] * (2 + (row == 9)) for row in range(64)]))
    with pytest.raises(veridl.InputError, match='line 10 has length 3, not 2.*drop="it"'):
        result(frame)
    assert result(frame, drop="it")[1] == result(synthetic())[1]


def test_columns_that_pyarrow_holds_give_the_job_of_their_csv_and_their_parquet_file():
    def column(cells, kind):
        return pd.arrays.ArrowExtensionArray(pa.array(cells, kind, mask=GAPS))

    days = [datetime.date(2020, 1 + step % 12, 1 + step % 28) for step in STEPS]
    frame = synthetic().assign(
        day=column(days, pa.date32()),
        word=column([["elm", "oak"][step % 2] for step in STEPS], pa.string_view()),
        truth=column(STEPS % 3 == 0, pa.bool_()),
        money=column([decimal.Decimal(int(step)) / 4 for step in STEPS], pa.decimal128(6, 2)),
    )
    pd.DataFrame(pa.table(frame).to_pydict(), dtype=object).to_csv("table.csv", index=False)
    frame.to_parquet("table.parquet")
    jobs = [result(table, label="side") for table in (frame, "table.csv", "table.parquet")]
    assert jobs[0] == jobs[1] == jobs[2]
    assert_slices_have_their_answers(frame, label="side")


def test_pandas_needs_no_pyarrow():
    path = TABLES / "penguins.csv"
    script = f"""
import sys
sys.modules["pyarrow"] = None
import pandas, veridl
order = veridl.setup(pandas.read_csv({str(path)!r}), veridl.genkey(), label="species", **{BRIEF})
sys.stdout.buffer.write(bytes(veridl.train(order.job)))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout == result(path, label="species")[1]


def test_a_capsule_of_another_kind_is_never_read_as_a_stream():
    with pytest.raises(ValueError, match="incorrect name"):
        veridl._native.frame(1, [("it", pa.int8().__arrow_c_schema__())], False)


def test_a_frames_rows_are_never_taken_for_a_title_a_header_or_a_total():
    frame = synthetic().rename(columns={"x": 0, "y": 1, "colour": 2, "side": 3})
    frame.loc[63] = [frame[0].sum(), frame[1].sum(), "Total", "left"]
    order = veridl.setup(frame.set_axis(range(100, 164)), KEY, label=3, **BRIEF)
    assert veridl.inspect(order.signature)["rows"] == 64
    assert [column["name"] for column in json.loads(bytes(order.schema))["columns"]] == ["0", "1", "2", "3"]


def test_answers_follow_the_frame_row_for_row(converged):
    frame = synthetic().drop(columns="side").set_axis([f"row {place // 2}" for place in range(64)])
    frame.iloc[[0, 62, 63]] = None
    use = (converged.order.schema, converged.model)
    answers = veridl.predict(frame, *use, quiet=True)
    assert answers.index.equals(frame.index) and answers.name == "prediction" and answers.notna().all()
    assert veridl.predict(frame[::-1][["y", "colour", "x"]], *use, quiet=True).equals(answers[::-1])
    polars = pl.DataFrame(frame.astype(object).where(frame.notna(), None).to_dict("list"))
    assert veridl.predict(polars, *use, quiet=True).to_list() == answers.to_list()
    chances = veridl.predict(polars, *use, probabilities=True, quiet=True)
    assert chances.columns == ["prediction", "left", "right"]


@pytest.mark.parametrize(
    "classes", [(-1, 7), (False, True), (0.5, 2.0), ("1", "2"), ("007", "8"), ("=1+1", "prediction")]
)
def test_answers_are_of_the_labels_own_type(classes):
    frame = synthetic()
    frame["side"] = [classes[int(x > 0)] for x in frame.x]
    order = veridl.setup(frame, KEY, **BRIEF | {"epochs": 30, "task": "classify"})
    model = veridl.train(order.job)
    answers = veridl.predict(frame, order.schema, model, quiet=True)
    assert answers.dtype == frame.side.dtype and (answers == frame.side).mean() > 0.9
    assert veridl.predict(frame, order.schema, model, probabilities=True, quiet=True).shape == (64, 3)


def test_a_regression_answers_as_its_csv_does():
    order = veridl.setup(synthetic(), KEY, label="x", **BRIEF)
    answers = veridl.predict(synthetic(), order.schema, veridl.train(order.job), output="answers.csv")
    assert answers.to_list() == pd.read_csv("answers.csv").prediction.to_list() and answers.nunique() > 20


def test_test_rows_may_be_a_frame():
    order = veridl.setup(synthetic()[:48], KEY, test=synthetic()[48:], **BRIEF)
    assert veridl.inspect(order.signature)["test_rows"] == 16
    with pytest.raises(veridl.InputError, match='the DataFrame of test rows: the column "x" is missing'):
        veridl.setup(synthetic(), KEY, test=synthetic().drop(columns="x"), **BRIEF)


def test_a_polars_frame_of_any_type_is_read():
    frame = pl.DataFrame(synthetic().to_dict("list"))
    odd = frame.with_columns(
        pl.col("colour").cast(pl.Categorical),
        thing=pl.Series([object()] * 64, dtype=pl.Object),
        wide=pl.lit(1, pl.Int128),
        nothing=None,
        nested=pl.concat_list("colour", "side"),
    )
    with pytest.warns(veridl.Note) as notes:
        assert result(odd, label="side", quiet=False)[1] == result(frame)[1]
    assert any('left out "nested"' in str(note.message) for note in notes)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (synthetic()[:0], "the DataFrame: the table has no rows"),
        (pd.DataFrame(), "no rows or no columns"),
        (pl.DataFrame(), "no rows or no columns"),
        (np.zeros((3, 3)), "the array has no labels"),
        ({"x": [1, 2]}, "cannot be of type dict"),
        (synthetic().assign(bad=pd.Series(["\udc80"] * 64, dtype=object)), "not Unicode"),
        ("nowhere.csv", "nowhere.csv: no such file"),
        ("-", "no such file"),
    ],
)
def test_an_unusable_table_is_refused(table, words):
    with pytest.raises(veridl.InputError, match=words):
        veridl.setup(table, KEY)


def test_answers_keep_the_labels_type_without_the_label():
    frame = synthetic().assign(side=lambda it: np.where(it.x > 0, "1", "2"))
    order = veridl.setup(frame, KEY, **BRIEF)
    answers = veridl.predict(frame.drop(columns="side"), order.schema, veridl.train(order.job), quiet=True)
    assert set(answers) <= {"1", "2"} and answers.dtype == frame.side.dtype


def test_kept_columns_have_their_own_type_and_a_misfit_is_asked_about(converged):
    use = (converged.order.schema, converged.model)
    frame = synthetic().assign(id=np.arange(64) + 2**60).set_axis([place // 2 for place in range(64)])
    kept = veridl.predict(frame, *use, keep="id", quiet=True)
    assert list(kept) == ["id", "prediction"] and kept.id.equals(frame.id)
    in_polars = veridl.predict(pl.DataFrame(frame.to_dict("list")), *use, keep=["id"], quiet=True)
    assert in_polars["id"][1] == 2**60 + 1
    frame.to_csv("table.csv", index=False)
    assert veridl.predict("table.csv", *use, keep="id", quiet=True)["id"][0] == str(2**60)
    with pytest.raises(veridl.InputError, match='column "x".*anyway=True'):
        veridl.predict(frame.assign(x=np.nan), *use, quiet=True)
    assert len(veridl.predict(frame.assign(x=np.nan), *use, anyway=True, quiet=True)) == 64
