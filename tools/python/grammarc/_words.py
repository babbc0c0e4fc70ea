"""Words that a program adds to a grammar."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple


class NewWord(NamedTuple):
    """A word for `Grammar.with_words`: a copy of an entry, with another spelling."""

    text: str
    """Its spelling, which may be several words."""
    like: str
    """An entry's name, or else a spelling, all of whose entries are copied."""
    values: Mapping[str, str | int] | None = None
    """Values in place of the entry's, by their paths: strings, or where none fits, names of types."""


def records(words: Mapping[str, str] | Iterable[NewWord]) -> list[tuple[str, str, list[tuple[str, str]]]]:
    """As src/grammar.rs takes them."""
    found = []
    for given in words.items() if isinstance(words, Mapping) else words:
        if isinstance(given, str):
            raise TypeError(f"say what {given!r} is like: pass a dict from new words to old ones")
        text, like, values = NewWord(*given)
        found.append((text, like, [(path, str(value)) for path, value in (values or {}).items()]))
    return found
