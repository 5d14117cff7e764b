"""The three programs, as pip installs them."""

import signal
import sys

from . import _native


def _run(program: str) -> int:
    # Python's handler would wait for the command to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(program, sys.argv)


def owner() -> int:
    return _run("owner")


def server() -> int:
    return _run("server")


def verifier() -> int:
    return _run("verifier")
