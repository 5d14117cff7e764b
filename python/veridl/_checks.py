"""The verifier's check and the owner's, and what they give. The fields of that are those of `--json`."""

from __future__ import annotations

import html
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from ._call import Call, StrPath, documented
from ._files import Job, Model, Proof, PublicKey, Signature, Trail


@dataclass(frozen=True)
class Score:
    """The proved score on the test rows."""

    rows: int
    metric: str
    """`accuracy` or `r2`."""
    score: float
    min_score: float | None
    """The least score that was applied."""
    correct: int | None
    """For an accuracy, the rows that are right."""
    interval: list[float] | None
    """For an accuracy, the ends of its 95% interval."""
    units: dict[str, bool] | None
    """For R², whether the label is learnt `logarithmic` or `clipped`."""


@dataclass(frozen=True, repr=False)
class _Answer:
    text: str = field(compare=False)
    """As the command prints it."""
    json: dict[str, Any] = field(compare=False)
    """The object of `--json`."""

    def __repr__(self) -> str:
        return f"<veridl.{type(self).__name__} {self._headline()}>"

    def __str__(self) -> str:
        return self.text

    def _headline(self) -> str:
        return self.text.partition("\n")[0]

    def _repr_html_(self) -> str:
        head, _, rest = (html.escape(part) for part in self.text.partition("\n"))
        return (
            # The classes keep a notebook from taking dollar signs for mathematics.
            '<div class="tex2jax_ignore mathjax_ignore" '
            f'style="border-left: 4px solid {"#2e9e5b" if self else "#d64545"}; padding-left: 12px">'
            f'<p><strong>{head}</strong></p><pre style="white-space: pre-wrap">{rest}</pre></div>'
        )


@dataclass(frozen=True, repr=False)
class Verdict(_Answer):
    """Accepted or rejected, with the certificate. A rejection is false."""

    accepted: bool
    reason: str | None
    """None, or `signature`, `claim`, `model`, `proof`, `loss-too-high`, `score-too-low` or `not-converged`."""
    detail: str | None
    """A sentence about the reason."""
    test: Score | None
    """None unless test rows are signed and the proof holds."""
    e1: float | None
    """The proved loss. None unless the proof holds, and in a job that skips the losses."""
    e2: float | None
    """The proved loss after one more step."""
    claim: str
    """This and the other terms are not to be believed if the reason is `signature`."""
    scheme: str
    rows: int
    epochs: int | None
    steps: int | None
    threshold: float | None
    max_loss: float | None
    """This and the threshold are None in a job that skips the losses."""
    job_id: str
    key_id: str
    """Compare it with the id that the owner gave you."""
    model_sha256: str | None
    """None if a private model was not given."""
    model_commitment: str | None
    """None unless the model is private."""

    def __bool__(self) -> bool:
        return self.accepted


@dataclass(frozen=True, repr=False)
class Audit(_Answer):
    """Passed or failed, and what that rests on. A failed audit is false."""

    passed: bool
    reason: str | None
    detail: str | None
    epoch: int | None
    """The epoch that is wrong."""
    epochs: int | None
    replayed: list[int] | None
    sampled: int | None
    """How many of the replayed epochs were drawn at random."""
    first_difference: int | None
    """The first epoch at which the trail of `against` differs."""
    other_wrong_at: int | None
    verify: Verdict
    """A model that was trained as ordered may still miss the terms."""

    def __bool__(self) -> bool:
        return self.passed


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
    call = Call("verify", locals(), public_key=public_key, signature=signature, proof=proof, model=model)
    call.run()
    return _verdict_of(call.json(), call.text())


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
    trail = trail or getattr(model, "trail", None)
    call = Call("audit", locals(), job=job, model=model, proof=proof, trail=trail, against=against)
    call.run()
    return _audit_of(call.json(), call.text())


def _verdict_of(json: dict[str, Any], text: str) -> Verdict:
    test = json["test"] and Score(**_own(Score, json["test"]))
    return Verdict(
        **_own(Verdict, json, text=text, json=json, accepted=json["verdict"] == "accept", test=test)
    )


def _audit_of(json: dict[str, Any], text: str) -> Audit:
    inner = json["verify"]
    verify = _verdict_of(inner, ": ".join(filter(None, [inner["verdict"], inner["detail"]])))
    return Audit(**_own(Audit, json, text=text, json=json, passed=json["audit"] == "passed", verify=verify))


def _own(kind: Any, values: dict[str, Any], /, **more: object) -> dict[str, Any]:
    return {each.name: (values | more)[each.name] for each in fields(kind)}
