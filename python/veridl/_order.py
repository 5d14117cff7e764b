"""What `setup` gives."""

from __future__ import annotations

import html
import os
from dataclasses import dataclass

from . import _native
from ._call import StrPath, path_of
from ._errors import InputError
from ._files import Holdout, Job, Schema, Signature, inspect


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
