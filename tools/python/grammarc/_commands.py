"""The commands that the wheel installs."""

import signal
import sys
from typing import NoReturn

from grammarc import _native


def grammarc() -> NoReturn:
    _run("grammarc")


def grammarc_ace() -> NoReturn:
    _run("grammarc-ace")


def _run(name: str) -> NoReturn:
    # Python's own handler would only note the signal, for a time that never comes.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    succeeded = _native.run_command(name == "grammarc-ace", [name, *sys.argv[1:]])
    sys.exit(0 if succeeded else 1)
