"""The three programs, as pip installs them."""

import signal
import sys
from functools import partial

from . import _native


def _run(program: str) -> int:
    # Python's handler would wait for the command to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(program, sys.argv)


owner = partial(_run, "owner")
server = partial(_run, "server")
verifier = partial(_run, "verifier")
