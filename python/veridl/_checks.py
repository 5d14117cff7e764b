"""The verifier's check, and the owner's."""

from __future__ import annotations

from typing import Literal

from ._call import Call, StrPath, documented
from ._files import Job, Model, Proof, PublicKey, Signature, Trail
from ._results import Audit, Verdict, audit_of, verdict_of


@documented
def verify(
    public_key: PublicKey | StrPath,
    signature: Signature | StrPath,
    proof: Proof | StrPath,
    model: Model | StrPath | None = None,
    *,
    expect_job: str | None = None,
    require: Literal["convergence", "training"] | None = None,
    max_loss: float | None = None,
    min_score: float | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> Verdict:
    """Accepts or rejects a model and its proof. A private model is checked only if it is given.

    A rejection raises nothing: it is a verdict, and is false. The cryptography has had no outside audit.
    """
    call = Call("verify", locals())
    call.files(public_key=public_key, signature=signature, proof=proof, model=model)
    call.run()
    return verdict_of(call.json(), call.text())


@documented
def audit(
    job: Job | StrPath,
    model: Model | StrPath,
    proof: Proof | StrPath,
    trail: Trail | StrPath | None = None,
    *,
    all: bool = False,
    samples: int | None = None,
    confidence: float | None = None,
    faked: float | None = None,
    against: Trail | StrPath | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> Audit:
    """Checks that the model was trained as ordered, by training it again.

    The trail is the model's own unless given. A failure raises nothing: it is an audit, and is false.
    """
    call = Call("audit", locals())
    call.files(
        job=job, model=model, proof=proof, trail=trail or getattr(model, "trail", None), against=against
    )
    call.run()
    return audit_of(call.json(), call.text())
