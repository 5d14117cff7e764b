"""Using the model that came back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._arrays import is_array, numpy
from ._call import Call, StrPath, Words, documented
from ._files import Job, Model, Onnx, Proof, PublicKey, Schema, Signature
from ._frames import Labels, Table, as_files, library_of, name_of

TYPES: dict[str, Callable[[str], Any]] = {
    "text": str,
    "boolean": lambda name: name.lower() == "true",
    "integer": int,
    "float": float,
}


@documented
def predict(
    table: Table,
    schema: Schema | StrPath,
    model: Model | StrPath,
    *,
    probabilities: bool = False,
    label_file: Labels | None = None,
    keep: Words | None = None,
    clip: bool = False,
    anyway: bool = False,
    verified: bool = False,
    unverified: bool = False,
    proof: Proof | StrPath | None = None,
    job: Job | StrPath | None = None,
    signature: Signature | StrPath | None = None,
    public_key: PublicKey | StrPath | None = None,
    empty_rows: str | None = None,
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
    output: StrPath | None = None,
    force: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> Any:
    """Runs the proved integer network on each row.

    It gives a Series for a DataFrame, on the index of a pandas one, a NumPy array for an array or a tensor, and
    a list for a path. With `probabilities` it gives a DataFrame, or a dict of those, with the column "prediction"
    and one for each class. It does so with `keep` too, whose columns come first, and for a folder of pictures,
    whose first column is "file". `output` names a file to write them to as well, as CSV.

    A model that `train` made in this process needs no proof. Any other raises RefusedError unless `proof`, which
    is the model's own unless given, is accepted for it and the schema's job, under `public_key` and the terms in
    `signature` or `job`. `verified`, a key or a signature asks that of every model, and `unverified` of none. A model that
    is seen to be of another schema is always refused.
    """
    evidence = _evidence(model, proof, job=job, signature=signature, public_key=public_key)
    rows, labels = as_files(table, label_file)
    call = Call(
        "predict",
        locals(),
        table=rows,
        label_file=labels,
        schema=schema,
        model=model,
        output=output,
        **evidence,
    )
    call.run()
    return _answers_for(table, call.json(), probabilities)


@documented
def export(
    schema: Schema | StrPath,
    model: Model | StrPath,
    *,
    verified: bool = False,
    unverified: bool = False,
    proof: Proof | StrPath | None = None,
    job: Job | StrPath | None = None,
    signature: Signature | StrPath | None = None,
    public_key: PublicKey | StrPath | None = None,
    output: StrPath | None = None,
    force: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> Onnx:
    """Makes an ONNX model with the scaling and categories inside, and saves it if `output` names a file.

    Give `job`, on whose rows the weights are checked in float32. For `verified`, `unverified`, `proof`,
    `signature` and `public_key`, see `predict`.
    """
    evidence = _evidence(model, proof, job=job, signature=signature, public_key=public_key)
    call = Call("export", locals(), schema=schema, model=model, output=output, **evidence)
    call.run(output=Onnx if output is None else None)
    graph = Onnx._written(call, "output") if output is None else Onnx.load(output)
    graph.summary = call.text()
    return graph


def _evidence(model: Model | StrPath, proof: Proof | StrPath | None, **others: Any) -> dict[str, Any]:
    """The files by which a model is verified. Its proof is its own, unless another is given."""
    return others | {"proof": model.proof if proof is None and isinstance(model, Model) else proof}


def _answers_for(table: Any, found: list[Any], probabilities: bool) -> Any:
    """Predictions in the form of the table that they are for."""
    library, (header, copied, answers, shares, names, class_type) = library_of(table), found
    if classes := [TYPES[class_type](name) for name in names]:
        answers = [classes[int(place)] for place in answers]
    kept = [_own_column(table, library, name, cells) for name, cells in copied]
    columns = dict(zip(header, [*kept, answers, *shares], strict=True))
    if library is not None:
        columns = library.DataFrame(
            columns, **({"index": table.index} if library.__name__ == "pandas" else {})
        )
    elif is_array(table[0] if isinstance(table, tuple) else table):
        columns = {name: numpy().array(column) for name, column in columns.items()}
    return columns if probabilities or kept else columns["prediction"]


def _own_column(table: Any, library: Any, name: str, cells: list[str]) -> Any:
    """A frame's column keeps its type. Any other is the text of its cells."""
    names = [] if library is None else [name_of(label) for label in table.columns]
    if name not in names:
        return cells
    return table.iloc[:, names.index(name)].array if library.__name__ == "pandas" else table[name]
