"""Sparse Gaussian elimination over the rational functions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from proofs.kernel.rational import ONE, ZERO, Rational
from proofs.runtime.deadline import tick

Key = TypeVar("Key", bound=Hashable)


def add_multiple(total: dict[Key, Rational], factor: Rational, vector: Mapping[Key, Rational]) -> None:
    for key, value in vector.items():
        if entry := total.get(key, ZERO) + factor * value:
            total[key] = entry
        else:
            total.pop(key, None)


class Span(Generic[Key]):
    """The span of numbered vectors. With a `rank`, remainders hold the lowest keys possible."""

    def __init__(self, rank: Callable[[Key], Any] | None = None) -> None:
        self._rank = rank
        self._rows: list[tuple[Key, dict[Key, Rational], dict[int, Rational]]] = []

    def add(self, number: int, vector: Mapping[Key, Rational]) -> None:
        rest, used = self.reduce(vector)
        if not rest:
            return
        # Without a rank, the simplest pivot keeps the entries small.
        pivot = max(rest, key=self._rank or (lambda key: -len(rest[key].top) - len(rest[key].bottom)))
        scale = ONE / rest[pivot]
        origin = {number: scale} | {other: -value * scale for other, value in used.items()}
        self._rows.append((pivot, {key: value * scale for key, value in rest.items()}, origin))

    def reduce(self, vector: Mapping[Key, Rational]) -> tuple[dict[Key, Rational], dict[int, Rational]]:
        """A remainder, and the multiples of the numbered vectors that were taken off to leave it."""
        rest = {key: value for key, value in vector.items() if value}
        used: dict[int, Rational] = {}
        for pivot, row, origin in self._rows:
            if (factor := rest.get(pivot)) is not None:
                tick()
                add_multiple(rest, -factor, row)
                add_multiple(used, factor, origin)
        return rest, used


def combination(
    target: Mapping[Key, Rational], vectors: Sequence[Mapping[Key, Rational]]
) -> dict[int, Rational] | None:
    """Multiples of the vectors that add up to the target, using early ones by preference."""
    span: Span[Key] = Span()
    for number, vector in enumerate(vectors):
        span.add(number, vector)
    rest, used = span.reduce(target)
    return None if rest else dict(sorted(used.items()))
