"""What an object's pickle holds. It starts with a version, so that a later release can still read it."""

from typing import Any

from grammarc._errors import Error

FORMAT = 1
State = tuple[Any, ...]


def pack(*fields: object) -> State:
    return FORMAT, *fields


def unpack(state: State) -> State:
    if state[0] != FORMAT:
        raise Error(f"this pickle has format {state[0]}, and this grammarc reads format {FORMAT}")
    return state[1:]
