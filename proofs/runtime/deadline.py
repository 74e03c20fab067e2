"""The default limits on a claim, and a cooperative time limit: long loops call `tick`."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

DEFAULT_UPTO = 200
DEFAULT_TIMEOUT = 60.0

_DEADLINE: ContextVar[float | None] = ContextVar("deadline", default=None)


class OutOfTime(Exception):
    """The time allowed has run out."""


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `tick` raise after `seconds`, or sooner if an enclosing limit ends first."""
    ends = [_DEADLINE.get(), None if seconds is None else time.monotonic() + seconds]
    token = _DEADLINE.set(min((end for end in ends if end is not None), default=None))
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def seconds_left() -> float | None:
    """For work that cannot call `tick`. None if there is no limit."""
    deadline = _DEADLINE.get()
    return None if deadline is None else max(0.0, deadline - time.monotonic())


def tick() -> None:
    deadline = _DEADLINE.get()
    if deadline is not None and time.monotonic() > deadline:
        raise OutOfTime
