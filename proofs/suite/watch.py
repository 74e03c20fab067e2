"""Lets pytest hear of each step as it is built, so that one which nobody keeps is still audited."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from proofs.suite.steps import Linking, Step


@dataclass
class Watcher:
    """`runner` gives the runner for `assert step`. `asked` holds the steps whose verdict any runner was
    asked for, and `tested` those of them that count as tests.
    """

    runner: Callable[[], Any] | None = None
    built: list[Step | Linking] = field(default_factory=list)
    asked: set[Step] = field(default_factory=set)
    tested: list[Step] = field(default_factory=list)

    def reset(self, runner: Callable[[], Any]) -> None:
        """For the next test."""
        self.runner, self.built, self.asked, self.tested = runner, [], set(), []

    @contextmanager
    def watching(self) -> Iterator[None]:
        token = _WATCHER.set(self)
        try:
            yield
        finally:
            _WATCHER.reset(token)


_WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def watcher() -> Watcher:
    """The one in force, or one that nobody will consult."""
    return _WATCHER.get() or Watcher()
