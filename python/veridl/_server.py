"""The server's steps."""

from __future__ import annotations

from ._call import Call, StrPath, documented
from ._errors import Error
from ._files import Job, Model, Proof, Trail


@documented
def train(
    job: Job | StrPath,
    *,
    certify: bool = False,
    plot: StrPath | None = None,
    checkpoint: StrPath | None = None,
    no_memory_check: bool = False,
    force: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> Model:
    """Trains for exactly the signed epochs or, for the claim `convergence`, until the loss stops improving.

    With `certify` it proves the claim too, as the model's `proof`; see `veridl.certify` for `checkpoint`. A model
    that misses a term raises RefusedError, whose `model` it is.
    """
    call = Call("train", locals(), job=job, plot=plot, checkpoint=checkpoint)
    try:
        call.run(model=Model, trail=Trail, proof=Proof)
    except Error as error:
        error.model = _trained(call) if call.written("model") else None
        raise
    return _trained(call)


def _trained(call: Call) -> Model:
    model = Model._written(call, "model")
    model.trail, model.proof = Trail._if_written(call, "trail"), Proof._if_written(call, "proof")
    model.summary = call.text()
    return model


@documented
def certify(
    job: Job | StrPath,
    model: Model | StrPath,
    *,
    trail: Trail | StrPath | None = None,
    anyway: bool = False,
    round: bool = False,
    checkpoint: StrPath | None = None,
    no_memory_check: bool = False,
    force: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> Proof:
    """Proves every step of a model's training or, for the claim `convergence`, its losses alone.

    A proof of convergence binds `trail`, which is the model's own unless given. Finished shards are kept only if
    `checkpoint` names a folder, from which a stopped call goes on. `round` moves F32 or F64 weights to the
    grid, and changes the model that was given.
    """
    trail = trail or getattr(model, "trail", None)
    call = Call("certify", locals(), job=job, model=model, trail=trail, checkpoint=checkpoint)
    call.run(proof=Proof)
    if isinstance(model, Model):
        model._file = call.current(model)
    return Proof._written(call, "proof")
