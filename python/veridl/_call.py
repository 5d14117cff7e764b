"""One run of a command: keywords become its flags, and objects its files."""

from __future__ import annotations

import functools
import inspect
import json
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from . import _native
from ._errors import InputError
from ._watch import watch

StrPath = str | os.PathLike[str]
Words = str | float | Iterable[str | float]
Step = TypeVar("Step", bound=Callable[..., Any])


class Named:
    """A file in memory, with what messages call it."""

    def __init__(self, file: _native.File, name: str) -> None:
        self._file, self._name = file, name


class Call:
    """Every check, default and message is the command's own."""

    def __init__(self, program: str, command: str, arguments: Mapping[str, object] | None = None) -> None:
        """`arguments` are the step's. Those that `files` is not given are the options."""
        self._program, self._command = program, command
        self._options = dict(arguments or {})
        self._flags: list[str] = []
        self._operands: list[str] = []
        self._held: dict[str, _native.File] = {}
        self._paths: list[str] = []
        self._outputs: dict[str, str] = {}

    def files(self, **files: Named | StrPath | None) -> None:
        """All objects and paths, under their flags' names. One that has no flag is the command's operand."""
        self._options = {flag: value for flag, value in self._options.items() if flag not in files}
        given = {flag: file for flag, file in files.items() if file is not None}
        # Paths first, so that an object gives way where two share a name.
        for flag, file in sorted(given.items(), key=lambda item: isinstance(item[1], Named)):
            name = self._place(flag, file)
            if flag in flags(self._program, self._command):
                self._flags.append(f"{_spelled(flag)}={name}")
            else:
                self._operands.append(name)

    def output(self, flag: str, kind: type) -> None:
        """An output that stays in memory, under its default name unless an input has that."""
        default = _native.File.default_name(kind.__name__)
        self._outputs[flag] = name = self._free(default)
        if name != default:
            self._flags.append(f"{_spelled(flag)}={name}")

    def run(self) -> None:
        known = flags(self._program, self._command)
        options = [
            word for flag, value in self._options.items() for word in _option(flag, known[flag][0], value)
        ]
        words = [self._program, self._command, *self._flags, *options, "--", *self._operands]
        self._run = _native.Run(self._program, words, self._held, self._paths)
        watch(self._run)

    def text(self) -> str:
        return self._run.text()

    def json(self) -> Any:
        return json.loads(self._run.take_json() or "null")

    def written(self, flag: str) -> _native.File | None:
        return self._run.file(self._outputs[flag]) if flag in self._outputs else None

    def current(self, file: Named) -> _native.File:
        """An input as the command has left it."""
        names = (name for name, held in self._held.items() if held is file._file)
        return self._run.file(next(names)) or file._file

    def _place(self, flag: str, file: Named | StrPath) -> str:
        if isinstance(file, Named):
            name = self._free(file._name)
            self._held[name] = file._file
            return name
        name = path_of(file, flag, "Give a path, or an object of veridl's")
        self._paths.append(name)
        return name

    def _free(self, name: str) -> str:
        taken = {Path(name) for name in [*self._held, *self._paths, *self._outputs.values()]}
        names = [name, *(f"{name} ({copy})" for copy in range(2, len(taken) + 2))]
        return next(name for name in names if Path(name) not in taken)


def path_of(path: object, what: str = "a path", way_out: str = "Give text or a Path") -> str:
    """As a shell would pass it on, with `~` for the home folder. `-` is a file here, and no stream."""
    # Bytes may be a key's, which a message about a missing file would quote.
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"{what} cannot be of type {type(path).__name__}. {way_out}; "
            "`from_bytes` makes an object of a file's bytes."
        )
    name = os.path.expanduser(os.fsdecode(path))
    return os.path.join(".", name) if name == "-" else name


@functools.cache
def flags(program: str, command: str) -> dict[str, tuple[str, str]]:
    """Under its keyword, what each flag takes, and its help."""
    return {name.replace("-", "_"): (takes, text) for name, takes, text in _native.flags(program, command)}


def documented(program: str) -> Callable[[Step], Step]:
    """Ends a step's docstring with the command's help for each keyword that the docstring does not name."""

    def document(step: Step) -> Step:
        own, known = inspect.cleandoc(step.__doc__ or ""), flags(program, step.__name__)
        names = [name for name in step.__kwdefaults__ or {} if f"`{name}`" not in own]
        wrapper = textwrap.TextWrapper(88, "    ", "    ", break_on_hyphens=False)
        lines = [f"{name}\n{wrapper.fill(known[name][1])}" for name in names]
        step.__doc__ = "\n".join([own, "", "Other Parameters", "----------------", *lines]) if lines else own
        return step

    return document


def _option(flag: str, takes: str, value: Any) -> list[str]:
    """A value that does not suit its flag is passed on as text, for the command to refuse."""
    if value is None:
        return []
    # By its text, so that NumPy's truth values count too.
    if takes == "nothing" and not isinstance(value, str) and str(value) in ("True", "False"):
        return [_spelled(flag)] if value else ["--no-header"] if flag == "header" else []
    if takes in ("nothing", "value"):
        return [f"{_spelled(flag)}={value}"]
    is_list = (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0
    )
    items = [str(item) for item in value] if is_list else str(value).split(",")
    return [f"{_spelled(flag)}={item}" for item in (items if takes == "items" else [",".join(items)])]


def _spelled(flag: str) -> str:
    return "--" + flag.replace("_", "-")
