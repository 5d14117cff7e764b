"""An object for each file that the parties exchange."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._call import Call, Named, StrPath, path_of
from ._errors import Error

if TYPE_CHECKING:
    from typing_extensions import Self


class File(Named):
    """The bytes of one of the commands' files. `bytes(it)` gives them, and two with the same bytes are equal."""

    @classmethod
    def load(cls, path: StrPath | None = None) -> Self:
        """Reads the file, under its default name unless another is given."""
        name = cls._default_name() if path is None else path_of(path)
        return cls(_native.File.load(cls._kind(), name), name)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """The same, from a file's content."""
        return cls(_native.File.of_bytes(cls._kind(), bytes(memoryview(content))), cls._default_name())

    def save(self, path: StrPath | None = None, *, force: bool = False) -> None:
        """Writes the file as the command does: whole or not at all, with its mode, and over another only by `force`."""
        _native.save([(self._default_name() if path is None else path_of(path), self._file)], force)

    def __bytes__(self) -> bytes:
        return bytes(self._file)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._file == other._file

    def __hash__(self) -> int:
        return hash((self._kind(), len(self._file)))

    def __repr__(self) -> str:
        return f"<veridl.{self._kind()}, {len(self._file):,} bytes>"

    def __reduce__(self) -> tuple[Any, ...]:
        companions = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return type(self).from_bytes, (bytes(self),), companions

    @classmethod
    def _kind(cls) -> str:
        return next(base.__name__ for base in cls.__mro__ if base.__module__ == __name__)

    @classmethod
    def _default_name(cls) -> str:
        return _native.File.default_name(cls._kind())

    @classmethod
    def _if_written(cls, call: Call, keyword: str) -> Self | None:
        file = call.written(keyword)
        return None if file is None else cls(file, cls._default_name())

    @classmethod
    def _written(cls, call: Call, keyword: str) -> Self:
        written = cls._if_written(call, keyword)
        if written is None:
            raise Error(f"this is a fault in VeriDL, which made no {cls._default_name()}. Please report it.")
        return written


def inspect(file: File | StrPath) -> dict[str, Any]:
    """What a key, job, signature, proof, trail or private model says of itself, as `inspect --json` gives it.

    It holds no secret and no row, and is no verdict.
    """
    call = Call("inspect", locals(), file=file)
    call.run()
    return dict(call.json())


class PublicKey(File):
    """`owner.pub`: give it to whoever verifies."""

    @property
    def id(self) -> str:
        """The key id, which a verifier compares with the one that the owner gave them."""
        return str(inspect(self)["key_id"])

    def __repr__(self) -> str:
        return f"<veridl.PublicKey {self.id}>"


class SecretKey(File):
    """`owner.key`: it signs jobs. Never send it."""

    @property
    def public(self) -> PublicKey:
        """The other half of the pair, which is saved on its own."""
        return PublicKey(self._file.public_key(), PublicKey._default_name())

    def __repr__(self) -> str:
        return f"<veridl.SecretKey of the key id {self.public.id}>"


class Job(File):
    """`job.bin`, for the server alone: the signed terms and the rows."""


class Signature(File):
    """`signature.bin`, for the verifier: the signed terms, and what ties the rows to them."""


class Schema(File):
    """`schema.json`, for `predict` and `export` alone: the columns, their categories and their scaling."""


class Holdout(File):
    """`holdout.csv`: rows that were kept from the server. `predict` takes it as a table."""


class Trail(File):
    """`trail.bin`, for the owner's audit: the weights and losses after each epoch."""


class Proof(File):
    """`proof.bin`, for the verifier."""


class Model(File):
    """`model.safetensors`: the weights. A private model is for the owner alone."""

    trail: Trail | None = None
    """If `train` made this model for a job of the claim `convergence`, its trail. It is saved on its own."""
    proof: Proof | None = None
    """Its proof, after `train(job, certify=True)`. It is saved on its own."""
    summary: str | None = None
    """What `train` said of it: the epochs, the losses and the score."""


class Onnx(File):
    """`model.onnx`: the network with its scaling and categories. `bytes(it)` starts an ONNX Runtime session."""

    summary: str | None = None
    """How near the graph is to `predict`."""
