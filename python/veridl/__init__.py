"""Check that a neural network which someone else trained is the one that you ordered.

    key = veridl.genkey()
    order = veridl.setup(frame, key, label="species", test_share=0.2)   # the owner
    model = veridl.train(order.job)                                     # the server
    proof = veridl.certify(order.job, model)
    verdict = veridl.verify(key.public, order.signature, proof, model)  # anyone
    answers = veridl.predict(frame, order.schema, model)

Each function runs the command of its name, and its keywords are that command's flags. Wherever it takes an
object it takes the path of its file too. The cryptography has had no outside audit.
"""

from ._checks import Audit, Score, Verdict, audit, verify
from ._errors import Caution, Error, InputError, Note, RefusedError
from ._files import (
    File,
    Holdout,
    Job,
    Model,
    Onnx,
    Proof,
    PublicKey,
    Schema,
    SecretKey,
    Signature,
    Trail,
    inspect,
)
from ._native import VERSION as _VERSION
from ._server import certify, train
from ._setup import Order, genkey, setup
from ._use import export, predict

__version__: str = _VERSION
__all__ = [
    "Audit",
    "Caution",
    "Error",
    "File",
    "Holdout",
    "InputError",
    "Job",
    "Model",
    "Note",
    "Onnx",
    "Order",
    "Proof",
    "PublicKey",
    "RefusedError",
    "Schema",
    "Score",
    "SecretKey",
    "Signature",
    "Trail",
    "Verdict",
    "audit",
    "certify",
    "export",
    "genkey",
    "inspect",
    "predict",
    "setup",
    "train",
    "verify",
]
