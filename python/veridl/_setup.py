"""The owner's steps before the training."""

from __future__ import annotations

import html
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._call import Call, StrPath, Words, documented, path_of
from ._errors import InputError
from ._files import Holdout, Job, Model, Schema, SecretKey, Signature, inspect
from ._frames import Labels, Table, as_files


@dataclass(frozen=True, repr=False)
class Order:
    """A signed job, as the files that go their separate ways. `print` shows its terms, costs and columns."""

    job: Job
    """For the server alone."""
    signature: Signature
    """For the verifier, with your public key."""
    schema: Schema
    """For `predict` and `export`."""
    holdout: Holdout | None = None
    """The rows that `holdout=` kept from the server."""
    summary: str | None = None
    """What `setup` said of the job."""

    @property
    def job_id(self) -> str:
        """What a verifier gives as `expect_job`."""
        return str(inspect(self.signature)["job_id"])

    def save(self, folder: StrPath = "", *, force: bool = False) -> None:
        """Writes all its files into a folder that exists, under their default names."""
        holdout = os.path.join(path_of(folder), Holdout._default_name())
        if self.holdout is None and os.path.exists(holdout):
            raise InputError(
                f"{holdout!r} is not of this job, but `load` would take it for rows that the server has not seen. "
                "Remove it, or save to another folder."
            )
        files = [file for file in (self.job, self.signature, self.schema, self.holdout) if file is not None]
        _native.save(
            [(os.path.join(path_of(folder), file._default_name()), file._file) for file in files], force
        )

    @classmethod
    def load(cls, folder: StrPath = "") -> Order:
        """Reads what `save` or the command `setup` wrote into a folder, with any `holdout.csv` that is there."""
        job, signature, schema, holdout = (
            os.path.join(path_of(folder), kind._default_name()) for kind in (Job, Signature, Schema, Holdout)
        )
        held_out = Holdout.load(holdout) if os.path.exists(holdout) else None
        return cls(Job.load(job), Signature.load(signature), Schema.load(schema), held_out)

    def __repr__(self) -> str:
        return f"<veridl.Order of the job {self.job_id}>"

    def __str__(self) -> str:
        return self.summary or repr(self)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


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
    label_file: Labels | None = None,
    test_label_file: Labels | None = None,
    image: str | Iterable[int] | None = None,
    resize: str | Iterable[int] | None = None,
    grey: bool = False,
    holdout: float | None = None,
    prove: Literal["convergence", "training"] | None = None,
    layers: Words | None = None,
    hidden: int | Iterable[int] | Literal["none"] | None = None,
    activation: Literal["relu", "sigmoid", "tanh"] | None = None,
    loss: Literal["mse", "cross-entropy"] | None = None,
    learning_rate: float | None = None,
    weight_decay: float | None = None,
    batch_size: int | None = None,
    threshold: float | None = None,
    max_loss: float | None = None,
    skip_losses: bool = False,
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
    """Reads a table or pictures, and signs the rows with the terms of the training.

    The table, like `test`, is a pandas or Polars DataFrame, a pair (X, y) of arrays or tensors, or the
    path of a CSV, Excel, Parquet, NumPy or IDX file, or of a folder of pictures with a subfolder for each class. A
    frame's index is no column. The keywords are the flags of `veridl-owner setup`.
    """
    tested, truths = (
        (None, test_label_file) if test is None else as_files(test, test_label_file, " of test rows")
    )
    rows, labels = as_files(table, label_file)
    sources: dict[str, Any] = {"table": rows, "label_file": labels, "test": tested, "test_label_file": truths}
    call = Call("setup", locals(), key=key, init=init, save_test=save_test, **sources)
    call.run(job=Job, signature=Signature, schema=Schema, holdout_file=None if holdout is None else Holdout)
    return Order(
        Job._written(call, "job"),
        Signature._written(call, "signature"),
        Schema._written(call, "schema"),
        Holdout._if_written(call, "holdout_file"),
        call.text(),
    )
