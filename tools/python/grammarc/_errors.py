"""Exceptions and warnings."""

import importlib
import json
import warnings
from collections.abc import Iterable
from types import ModuleType
from typing import NamedTuple


class Diagnostic(NamedTuple):
    """One error or warning about a grammar. Lines and columns count from 1."""

    severity: str
    code: str
    message: str
    file: str | None
    line: int | None
    column: int | None


class Error(Exception):
    """The base of all of grammarc's exceptions."""


class GrammarError(Error):
    """The grammar is faulty, or cannot do what was asked. The message shows the places."""

    def __init__(self, message: str, json_lines: str = "") -> None:
        super().__init__(message)
        self.diagnostics = _read(json_lines)


class InputError(Error, ValueError):
    """The grammar can make nothing of a sentence or an MRS, for the reason given."""


class UnknownWordsError(InputError):
    """No lexical entry covers the `words`."""

    def __init__(self, message: str, words: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.words = list(words)


class OptionError(Error, ValueError):
    """An option has a value that cannot be used."""


class LimitError(Error):
    """An input reached a limit, such as that on memory."""


class TimeLimitError(LimitError, TimeoutError):
    """An input ran out of time. NLTK's parsers raise `TimeoutError` too."""


class InternalError(Error):
    """A bug in grammarc. The grammar can still be used."""


class GrammarWarning(UserWarning):
    """A fault of the grammar that does not keep it from being used."""


class LimitWarning(UserWarning):
    """An input has results, but a limit may have cost it others."""


# What the option `robust` keeps from being raised.
FORGIVEN = (LimitError, UnknownWordsError)


def _read(json_lines: str) -> list[Diagnostic]:
    objects = [json.loads(line) for line in json_lines.split("\n") if line]
    return [Diagnostic(*(fields[name] for name in Diagnostic._fields)) for fields in objects]


def warn_of(json_lines: str) -> None:
    """Gives each warning of the compiler as Python's, at its own line of the grammar."""
    for fault in _read(json_lines):
        message = f"{fault.message} [{fault.code}]"
        warnings.warn_explicit(message, GrammarWarning, fault.file or "grammar", fault.line or 0, "grammarc")


def optional(module: str, package: str) -> ModuleType:
    """Imports a module of a package that is not installed with this one."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this needs {package}: pip install {package.lower()}") from error
