"""Waiting for a command: its progress bar, its remarks, and Ctrl-C."""

import inspect
import sys
import warnings

from . import _native
from ._errors import Caution, Note


def watch(run: _native.Run) -> None:
    """Returns when the command has ended. Any exception here, such as KeyboardInterrupt, stops it."""
    line = _Line()

    def remark() -> None:
        for is_warning, text in run.take_remarks():
            line.show("")
            warnings.warn(text, Caution if is_warning else Note, stacklevel=_callers_depth())

    try:
        while not run.wait():
            remark()
            line.show(run.bar())
    finally:
        run.stop()
        line.show("")
        remark()


class _Line:
    """One line of standard error that is drawn over, on a terminal or in a notebook."""

    def __init__(self) -> None:
        stream = sys.stderr
        is_notebook = any(base.__module__.startswith("ipykernel") for base in type(stream).__mro__)
        is_terminal = not getattr(stream, "closed", False) and getattr(stream, "isatty", bool)()
        self._stream = stream if is_notebook or is_terminal else None
        self._text = ""

    def show(self, text: str) -> None:
        if self._stream is not None and text != self._text:
            self._stream.write("\r" + text.ljust(len(self._text)) + ("" if text else "\r"))
            self._stream.flush()
            self._text = text


def _callers_depth() -> int:
    """The `stacklevel` at which a warning points to the user's line."""
    frame, depth = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth
