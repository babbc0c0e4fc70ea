"""What may come next, and what was expected where a sentence went wrong."""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from grammarc import _native
from grammarc._errors import InputError
from grammarc._options import MAX_WORDS, check_range


class Suggestions(NamedTuple):
    """What may come after the start of a sentence."""

    words: list[str]
    """Inflected as they are typed, in alphabetical order."""
    kinds: list[str]
    """The names of the entries that could come there, and that stand for a whole kind of word."""
    start: int
    """The character of the prefix from which on a word would replace it."""
    complete: bool
    """The prefix is a sentence as it stands."""
    loose: bool
    """The grammar or the prefix was too large for some checks, so many words may lead nowhere."""
    truncated: bool
    """The grammar has too many inflected forms to spell, so those with most affixes are missing."""


class ValueClash(NamedTuple):
    """At the features in `path` a word has the value `found`, where `wanted` would fit."""

    path: list[str]
    found: str
    wanted: str


class Rejection(InputError):  # noqa: N818
    """Why a sentence has no reading. The first line of its message can stand alone."""

    reason: Literal["unknown word", "unexpected word", "unexpected end", "no reading", "stopped"]
    span: tuple[int, int]
    """The characters at which it went wrong. If the sentence ends too soon, none at its end."""
    byte_range: tuple[int, int]
    """The same, in bytes of UTF-8."""
    found: str
    """The text there."""
    expected: list[str]
    """The words that could have stood there."""
    expected_kinds: list[str]
    """The kinds of word that could have."""
    could_end: bool
    """The sentence could have ended there."""
    near_spellings: list[str]
    """For an unknown word, the known ones that are spelled most like it."""
    clash: ValueClash | None
    """The one value but for which the word could have stood there."""
    loose: bool
    """Some checks were left out, so the mistake may lie earlier."""


def rejection(fields: dict[str, Any]) -> Rejection:
    """Makes one of what `Suggesters.diagnose` gave."""
    made = Rejection(fields.pop("message"))
    vars(made).update(fields, clash=fields["clash"] and ValueClash(*fields["clash"]))
    return made


def listed(pool: _native.Pool, length: int) -> Iterator[str]:
    """The sentences of up to so many words."""
    return _sentences(pool, length, None)


def sampled(pool: _native.Pool, length: int, seed: int | None) -> Iterator[str]:
    """Random ones of those, without end unless there are none."""
    check_range("seed", seed, 0, 2**64 - 1)
    return _sentences(pool, length, random.getrandbits(64) if seed is None else seed)


def _sentences(pool: _native.Pool, length: int, seed: int | None) -> Iterator[str]:
    check_range("length", length, 0, MAX_WORDS)
    source = _native.SentenceSource(pool, length, seed)

    def take_all() -> Iterator[str]:
        while (sentence := source.take()) is not None:
            yield sentence

    return take_all()
