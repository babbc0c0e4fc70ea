"""The results of one input, made as they are asked for."""

from __future__ import annotations

import copy
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import Any, TypeVar, overload

from grammarc import _native
from grammarc._errors import FORGIVEN, Error, LimitWarning
from grammarc._graphs import Row
from grammarc._pickling import State, pack, unpack
from grammarc._readings import result_rows

T = TypeVar("T")

# A loop takes more at a time as it goes on, up to this many.
MAX_STEP = 64
DRAWN = 3


class Results(Sequence[T]):
    """A list that is filled as it is read. `len` and negative indices need all of it.

    If a limit cut it short, reading past the last result raises that error, unless it is `robust`.
    """

    def __init__(self, stream: _native.Stream, make: Callable[[Any], T], most: int, robust: bool) -> None:
        self._stream: _native.Stream | None = stream
        self._make, self._most, self._robust = make, most, robust
        self._items: list[T] = []
        self._error: Error | None = None
        self._lock = threading.RLock()
        self.fragments = list(map(make, stream.fragments())) if robust else []
        """With the option `robust`, the best pieces of a sentence that has no reading."""
        # A fault that is known before the first result either leaves none, or is only a doubt.
        self._doubt = stream.take(0)[1]
        if self.fragments:
            self._stream = None
        elif self._doubt and most == 0:
            records, error = stream.take(1)
            self._stream, self._error = None, None if records else error
            self._raise()
        elif self._doubt and not self._fill(1):
            self._raise()
        if self._doubt and self._items:
            warnings.warn(str(self._doubt), LimitWarning, stacklevel=4)

    @property
    def error(self) -> Error | None:
        """The fault that has been met so far, such as the unknown word that left only fragments."""
        return self._error or self._doubt

    def rows(self) -> list[Row]:
        """A `dict` of plain values for each result, as `pandas.DataFrame` and `json.dumps` take them."""
        return result_rows(self)

    def _fill(self, count: int) -> bool:
        """Makes results until there are so many, and says whether there are."""
        with self._lock:
            wanted = min(count, self._most) - len(self._items)
            if self._stream and wanted > 0:
                records, error = self._stream.take(wanted)
                self._items += map(self._make, records)
                if len(records) < wanted and not (self._items and str(error) == str(self._doubt)):
                    self._error = error
                if len(records) < wanted or len(self._items) == self._most:
                    self._stream = None
            return len(self._items) >= count

    def _raise(self) -> None:
        if self._robust and isinstance(self._error, FORGIVEN):
            return
        # A stored exception would hold its traceback, which holds this object.
        if self._error:
            raise copy.copy(self._error)

    def _reach(self, count: int) -> list[T]:
        if not self._fill(count):
            self._raise()
        return self._items

    def __iter__(self) -> Iterator[T]:
        index = 0
        while True:
            if index == len(self._items):
                self._fill(index + min(index + 1, MAX_STEP))
            if index == len(self._items):
                return self._raise()
            yield self._items[index]
            index += 1

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            is_head = index.stop is not None and min(index.start or 0, index.stop, index.step or 1) >= 0
            return self._reach(index.stop if is_head else sys.maxsize)[index]
        items = self._reach(index + 1 if index >= 0 else sys.maxsize)
        if not -len(items) <= index < len(items):
            raise IndexError(f"there is no result {index}: this input has {len(items) or 'none'}")
        return items[index]

    def __len__(self) -> int:
        return len(self._reach(sys.maxsize))

    def __bool__(self) -> bool:
        return bool(self._reach(1))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Results | list) and self._reach(sys.maxsize) == list(other)

    def __getstate__(self) -> State:
        """It is pickled with all its results."""
        return pack(self._reach(sys.maxsize), self.fragments, self.error)

    def __setstate__(self, state: State) -> None:
        self._items, self.fragments, self._doubt = unpack(state)
        self._stream, self._error, self._most, self._lock = None, None, len(self._items), threading.RLock()
        self._robust = False

    def __repr__(self) -> str:
        more = ["..."] * self._fill(DRAWN + 1)
        return f"<Results [{', '.join([*map(repr, self._items[:DRAWN]), *more])}]>"

    def _repr_html_(self) -> str:
        has_more = self._fill(DRAWN + 1)
        drawn: list[Any] = self._items[:DRAWN]
        if has_more:
            summary = f"These are the first {DRAWN}."
        else:
            summary = f"{len(drawn) or 'No'} result{'s' * (len(drawn) != 1)}. {self.error or ''}"
        return "<hr>".join([*(item._repr_html_() for item in drawn), f"<p>{escape(summary)}</p>"])
