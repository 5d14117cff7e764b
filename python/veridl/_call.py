"""One run of a step: its keywords go to the native module as they are, and its objects become files in memory."""

from __future__ import annotations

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

    def __init__(self, step: str, keywords: Mapping[str, object], /, **files: Named | StrPath | None) -> None:
        """Gives each object and path a name, which then stands for it among the keywords."""
        self._step, self._keywords = step, dict(keywords)
        self._held: dict[str, _native.File] = {}
        self._paths: list[str] = []
        self._outputs: dict[str, str] = {}
        # Paths first, so that an object gives way where two share a name.
        for keyword, file in sorted(files.items(), key=lambda item: isinstance(item[1], Named)):
            self._keywords[keyword] = None if file is None else self._place(keyword, file)

    def run(self, **outputs: type | None) -> None:
        """Each output stays in memory, under the default name of its class unless an input has that."""
        for keyword, kind in outputs.items():
            if kind is not None:
                default = _native.File.default_name(kind.__name__)
                self._outputs[keyword] = name = self._free(default)
                if name != default:
                    self._keywords[keyword] = name
        self._run = _native.Run(self._step, self._keywords, self._held, self._paths)
        watch(self._run)

    def text(self) -> str:
        return self._run.text()

    def json(self) -> Any:
        return json.loads(self._run.take_json() or "null")

    def written(self, keyword: str) -> _native.File | None:
        return self._run.file(self._outputs[keyword]) if keyword in self._outputs else None

    def current(self, file: Named) -> _native.File:
        """An input as the command has left it."""
        names = (name for name, held in self._held.items() if held is file._file)
        return self._run.file(next(names)) or file._file

    def _place(self, keyword: str, file: Named | StrPath) -> str:
        if isinstance(file, Named):
            name = self._free(file._name)
            self._held[name] = file._file
            return name
        name = path_of(file, keyword, "Give a path, or an object of veridl's")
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


def documented(step: Step) -> Step:
    """Ends a step's docstring with the command's help for each keyword that the docstring does not name."""
    own, helps = inspect.cleandoc(step.__doc__ or ""), dict(_native.keywords(step.__name__))
    names = [name for name in step.__kwdefaults__ or {} if f"`{name}`" not in own]
    wrapper = textwrap.TextWrapper(88, "    ", "    ", break_on_hyphens=False)
    lines = [f"{name}\n{wrapper.fill(helps[name])}" for name in names]
    step.__doc__ = "\n".join([own, "", "Other Parameters", "----------------", *lines]) if lines else own
    return step
