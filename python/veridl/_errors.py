"""The exceptions and the warnings."""

from typing import Any


class Error(Exception):
    """A step did not come to its end. The message is the command's, and names the cause and the way out."""

    __module__ = "veridl"
    model: Any = None
    """The `Model`, if `train` finished one before it failed, and else None."""


class InputError(Error, ValueError):
    """There is no answer: a keyword, a table or a file cannot be used. The command would exit 2."""

    __module__ = "veridl"


class RefusedError(Error):
    """The answer is no, as when a model misses the terms. The command would exit 1."""

    __module__ = "veridl"


class Note(UserWarning):
    """A choice that was made for you, such as how a column is read. `quiet=True` leaves these out."""

    __module__ = "veridl"


class Caution(UserWarning):
    """Something that you may regret not knowing: what the command prints as a warning."""

    __module__ = "veridl"
