"""Many inputs, on several threads."""

from __future__ import annotations

import itertools
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from grammarc import _native
from grammarc._errors import Error
from grammarc._graphs import Row
from grammarc._pickling import State, pack, unpack
from grammarc._readings import result_rows

if TYPE_CHECKING:
    from concurrent.futures import Future

T = TypeVar("T")
# A text, or a sentence's tokens.
Given = str | list[str]

# Handing work to a thread costs some 50 µs, so quick inputs go in groups that take about this long.
GROUP_SECONDS = 0.01
MAX_GROUP = 256
# So many groups for each thread are under way, lest all wait for one slow input.
AHEAD = 8


class Answer(Generic[T]):
    """What one input of a batch came to."""

    def __init__(self, input: str, results: list[T], fragments: list[T], error: Error | None) -> None:
        self.input = input
        self.results = results
        self.fragments = fragments
        """With the option `robust`, the best pieces of a sentence that has no reading."""
        self.error = error
        """Why the results ended early, or there are none. An ungrammatical sentence has no error."""

    def rows(self) -> list[Row]:
        """As `Results.rows`, with the input and the error. Without a result there is still one row."""
        error = None if self.error is None else str(self.error)
        rows = result_rows(self.results) or [{"rank": None}]
        return [{"input": self.input, **row, "error": error} for row in rows]

    def __getstate__(self) -> State:
        return pack(self.input, self.results, self.fragments, self.error)

    def __setstate__(self, state: State) -> None:
        self.input, self.results, self.fragments, self.error = unpack(state)

    def __repr__(self) -> str:
        return f"Answer({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"


class Refused(NamedTuple):
    """An input that cannot be handed to a worker."""

    input: str
    error: Error


def _joined(given: Given) -> str:
    return given if isinstance(given, str) else " ".join(given)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def answer_all(
    pool: _native.Pool, inputs: Iterable[Given | Refused], make: Callable[[Any], T], most: int, threads: int
) -> Iterator[Answer[T]]:
    """Answers in the order of the inputs, which are read only a little ahead."""
    # Importing this takes longer than all the rest of the package.
    from concurrent.futures import ThreadPoolExecutor

    stop, rest, size = _native.Stop(), iter(inputs), 1

    def work(group: list[Given | Refused]) -> list[Answer[T]]:
        nonlocal size
        started = time.perf_counter()
        texts = [text for text in group if not isinstance(text, Refused)]
        answers = pool.answer(texts, most, stop)
        fitting = int(GROUP_SECONDS * len(group) / max(time.perf_counter() - started, 1e-6))
        size = max(1, min(fitting, 2 * size, MAX_GROUP))
        pairs = zip(texts, answers, strict=False)  # There are fewer answers once `stop` is set.
        done = [
            Answer(_joined(text), list(map(make, records)), list(map(make, pieces)), error)
            for text, (records, pieces, error) in pairs
        ]
        for place, refused in enumerate(group):
            if isinstance(refused, Refused):
                done.insert(place, Answer(refused.input, [], [], refused.error))
        return done

    under_way: deque[Future[list[Answer[T]]]] = deque()
    executor = ThreadPoolExecutor(threads, "grammarc")
    try:
        while True:
            while len(under_way) < AHEAD * threads and (group := list(itertools.islice(rest, size))):
                under_way.append(executor.submit(work, group))
            if not under_way:
                return
            yield from under_way.popleft().result()
    finally:
        # After Ctrl-C, or if the caller has left its loop, the threads are still at work.
        stop.set()
        executor.shutdown(wait=False, cancel_futures=True)
