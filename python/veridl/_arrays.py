"""Arrays and tensors on their way to the reader of `.npy` files. PyTorch is never imported, and NumPy only for these."""

from __future__ import annotations

import importlib
import io
from typing import Any, Protocol

from . import _native
from ._call import Named
from ._errors import InputError


class Array(Protocol):
    """A NumPy array, a tensor, or whatever else NumPy can make an array of."""

    def __array__(self) -> Any: ...


def is_array(value: object) -> bool:
    return hasattr(value, "__array__")


def numpy() -> Any:
    try:
        return importlib.import_module("numpy")
    except ImportError:
        raise InputError("arrays, tensors and lists of labels are read through NumPy. Install it.") from None


def as_npy(value: Any, name: str) -> Named:
    """The file that `numpy.save` would write, in memory."""
    np, file = numpy(), io.BytesIO()
    if hasattr(value, "detach"):
        # A tensor may have gradients, lie on another device, or have a type that NumPy lacks.
        value = value.detach().cpu()
        value = (value.float() if "bfloat" in str(value.dtype) else value).numpy()
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked values. Fill them, or take their rows out.")
    try:
        array = np.asarray(value)
        if array.dtype.kind in "OT" and all(isinstance(item, str) for item in array.flat):
            array = np.array(array.tolist(), str)
        np.save(file, array, allow_pickle=False)
    except ValueError:
        raise InputError(
            f"{name} holds Python objects, missing values or rows of several shapes. "
            "Give numbers of one shape, or labels that are all text."
        ) from None
    return Named(_native.array(file.getvalue()), name)
