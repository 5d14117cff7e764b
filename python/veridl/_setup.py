"""The owner's steps before the training."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from . import _native
from ._call import Call, StrPath, Words, documented
from ._files import Holdout, Job, Model, Schema, SecretKey, Signature
from ._frames import Table, as_file
from ._order import Order


def genkey() -> SecretKey:
    """Makes the key pair that signs your jobs. Nothing is written: `save` it and its `public` half."""
    return SecretKey(_native.File.new_secret_key(), SecretKey._default_name())


@documented
def setup(
    table: Table,
    key: SecretKey | StrPath,
    *,
    label: str | int | None = None,
    task: Literal["classify", "regress"] | None = None,
    drop: Words | None = None,
    categorical: Words | None = None,
    exact: Words | None = None,
    numeric: Words | None = None,
    scale: Literal["standard", "minmax", "none"] | None = None,
    holdout: float | None = None,
    prove: Literal["convergence", "training"] | None = None,
    hidden: int | Iterable[int] | None = None,
    activation: Literal["relu", "sigmoid", "tanh"] | None = None,
    loss: Literal["mse", "cross-entropy"] | None = None,
    learning_rate: float | None = None,
    weight_decay: float | None = None,
    batch_size: int | None = None,
    threshold: float | None = None,
    max_loss: float | None = None,
    max_epochs: int | None = None,
    epochs: int | None = None,
    momentum: float | None = None,
    private_model: bool = False,
    seed: int | None = None,
    init: Model | StrPath | None = None,
    scheme: Literal["zk", "pairing", "pairing-basic"] | None = None,
    test: Table | None = None,
    test_sheet: str | int | None = None,
    anyway: bool = False,
    test_share: float | None = None,
    save_test: StrPath | None = None,
    min_score: float | None = None,
    sheet: str | int | None = None,
    skip_hidden: bool = False,
    with_hidden: bool = False,
    line_breaks: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    no_header: bool = False,
    skip_rows: int | None = None,
    skip_footer: int | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    first_year: int | None = None,
    percent: str | None = None,
    missing: Words | None = None,
    not_missing: Words | None = None,
    force: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> Order:
    """Reads a table, and signs its rows with the terms of the training.

    The table, like `test`, is a pandas or Polars DataFrame, or the path of a CSV, Excel or Parquet file. A
    frame's index is no column. The keywords are the flags of `veridl-owner setup`.
    """
    call = Call("setup", locals())
    tested = None if test is None else as_file(test, "the DataFrame of test rows")
    call.files(table=as_file(table, "the DataFrame"), key=key, init=init, test=tested, save_test=save_test)
    call.output("job", Job)
    call.output("signature", Signature)
    call.output("schema", Schema)
    if holdout is not None:
        call.output("holdout_file", Holdout)
    call.run()
    return Order(
        Job._written(call, "job"),
        Signature._written(call, "signature"),
        Schema._written(call, "schema"),
        Holdout._if_written(call, "holdout_file"),
        call.text(),
    )
