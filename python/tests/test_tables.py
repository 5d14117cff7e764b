import datetime
import decimal
import json

import numpy as np
import pandas as pd
import polars as pl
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
    assert result(frame, label="side", missing="inf") == result("table.csv", label="side", missing="inf")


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
        nested=pl.concat_list("x", "y"),
    )
    with pytest.warns(veridl.Note) as notes:
        assert result(odd, label="side", quiet=False)[1] == result(frame)[1]
    assert any('nested column, "nested"' in str(note.message) for note in notes)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (synthetic()[:0], "this DataFrame has no rows"),
        (pd.DataFrame(), "this DataFrame has no"),
        (pl.DataFrame(), "this DataFrame has no"),
        (np.zeros((3, 3)), "cannot be of type ndarray"),
        (synthetic().assign(bad=pd.Series(["\udc80"] * 64, dtype=object)), "not Unicode"),
        ("nowhere.csv", "nowhere.csv: no such file"),
        ("-", "no such file"),
    ],
)
def test_an_unusable_table_is_refused(table, words):
    with pytest.raises(veridl.InputError, match=words):
        veridl.setup(table, KEY)
