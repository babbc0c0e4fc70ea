"""The keyword arguments of parsing, generation and transfer."""

import math
import sys
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple, TypedDict

from grammarc._errors import OptionError

MAX_WORDS = 1000


class Options(TypedDict, total=False):
    """What each of a grammar's methods takes besides its input. Those that do not apply have no effect."""

    roots: str | Sequence[str]
    """Start symbols to use in place of the grammar's own."""
    yy: bool
    """Inputs are token lattices in the YY format."""
    labels: bool
    """The nodes of trees have labels, such as `NP`. On by default only for NLTK's feature grammars."""
    structures: bool
    """Readings have their feature structures. On by default only for NLTK's feature grammars."""
    unknown_words: bool
    """Generates predicates that no entry has, from generic entries."""
    final_test: bool
    """Generates only sentences whose MRSs the input subsumes. On by default."""
    robust: bool
    """A sentence that has no reading, for whatever reason, gets `fragments`."""
    boldness: float | None
    """The grammar's pruner drops what is less probable than this: from 0, which drops nothing, to 1."""
    timeout: float | None
    """Seconds for one input, from the call until its last result is taken."""
    max_words: int | None
    max_chart_megabytes: int | None
    max_unpack_megabytes: int | None


class Settings(NamedTuple):
    """All the options, checked. None is the runtime's default."""

    roots: tuple[str, ...] = ()
    yy: bool = False
    labels: bool = False
    structures: bool = False
    unknown_words: bool = False
    final_test: bool = True
    robust: bool = False
    boldness: float | None = None
    timeout: float | None = None
    max_words: int | None = None
    max_chart_megabytes: int | None = None
    max_unpack_megabytes: int | None = None


def settle(defaults: Settings, options: Options) -> Settings:
    """The defaults, with some options laid over them."""
    if not options:
        return defaults
    given: dict[str, Any] = dict(options)
    for name, value in given.items():
        if name not in Settings._fields:
            raise TypeError(f"no option is named `{name}`; there are {', '.join(Settings._fields)}")
        if name == "roots":
            given[name] = (value,) if isinstance(value, str) else tuple(value)
        elif isinstance(Settings._field_defaults[name], bool):
            given[name] = bool(value)
        elif name == "boldness":
            check_range(name, value, 0, 1)
        elif name == "timeout":
            check_range(name, value, 0, math.inf)
        elif name.startswith("max_"):
            check_range(name, value, 0, MAX_WORDS if name == "max_words" else sys.maxsize)
    return defaults._replace(**given)


def check_range(name: str, value: float | None, least: int, most: float = sys.maxsize) -> None:
    if not isinstance(value, Real | None):
        raise TypeError(f"`{name}` is a number, and this is a {type(value).__name__}")
    if value is not None and not least <= value <= most:
        bounds = (
            f"at least {least}" if most >= sys.maxsize and not value > most else f"from {least} to {most}"
        )
        raise OptionError(f"`{name}` must be {bounds}, and is {value}")
