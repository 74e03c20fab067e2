"""The points at which a claim is tried: its integers in order, and simple fractions for its reals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import islice, pairwise, product

from flint import arb, fmpq

from proofs.claims.claim import Domain
from proofs.claims.expr import Condition, Num, free_symbols, substitute
from proofs.witnesses.balls import reals
from proofs.witnesses.balls.evaluator import Evaluator, Scope
from proofs.witnesses.exact.definitions import NO_AXIS
from proofs.witnesses.exact.evaluator import Evaluator as ExactEvaluator
from proofs.witnesses.exact.limits import SECOND, Meter, Undefined, Unevaluable
from proofs.witnesses.exact.region import Region

_SIMPLE = list(map(fmpq, ["1/2", "2", "-1/2", "1", "0", "-2", "1/3", "3", "-1", "3/2"]))
_FURTHER = list(map(fmpq, ["7/3", "10", "1/10", "-10", "5", "100", "1/100", "-1/10", "-7/3"]))
_SHARES = list(map(fmpq, ["1/2", "1/3", "3/4", "1/10", "9/10", "1/4", "2/3", "1/100", "99/100"]))
_FINE = 64
_MOST_TRIED = 3_000


def shells(domain: Domain, upto: int) -> Iterator[list[dict[str, int]]]:
    """The integer points of growing boxes, each box's new ones in the order of counterexamples."""
    axis = domain.variables[-1] if domain.variables else NO_AXIS
    region, done = Region(domain, axis, ExactEvaluator((), Meter(SECOND))), None
    for box in region.boxes(upto):
        points = [{**fixed, axis: at} for fixed, run in region.rows(box, done) for at in run]
        ordered = ({name: point[name] for name in domain.variables} for point in points)
        yield sorted(ordered, key=rank)
        done = box


def exact(point: Mapping[str, int]) -> Scope:
    return {name: fmpq(value) for name, value in point.items()}


def rank(point: Mapping[str, int]) -> tuple[int, int, tuple[int, ...]]:
    return max(map(abs, point.values()), default=0), sum(point.values()), tuple(point.values())


def real_values(
    names: list[str], bounds: Iterable[Condition], scope: Scope, evaluator: Evaluator, most: int
) -> list[Scope]:
    """At most so many ways to extend the scope within the bounds, the simplest first."""
    bounds = list(bounds)
    choices = [_candidates(name, bounds, scope, evaluator) for name in names]
    # Each letter starts at another value, so that x = y is not the only case that is tried.
    choices = [[*own[at % 3 : 6], *own[: at % 3], *own[6:]] for at, own in enumerate(choices)]
    width = max(2, round(_MOST_TRIED ** (1 / max(len(names), 1))))
    scopes = (
        {**scope, **{name: own[at] for name, own, at in zip(names, choices, place, strict=True)}}
        for place in _places(tuple(min(len(own), width) for own in choices))
    )
    return list(islice((each for each in scopes if is_within(bounds, each, evaluator)), most))


@lru_cache(maxsize=32)
def _places(widths: tuple[int, ...]) -> list[tuple[int, ...]]:
    places = islice(product(*map(range, widths)), _MOST_TRIED)
    return sorted(places, key=lambda each: (max(each, default=0), sum(each)))


def is_within(conditions: Iterable[Condition], scope: Scope, evaluator: Evaluator) -> bool:
    with suppress(Undefined, reals.Unclear):
        return all(evaluator.holds(each, scope) for each in conditions)
    return False


def _candidates(name: str, bounds: list[Condition], scope: Scope, evaluator: Evaluator) -> list[fmpq]:
    own = [each for each in bounds if each.symbols.difference(scope) == {name}]
    ends = sorted({end for each in own if (end := _end(each, name, scope, evaluator)) is not None})
    between = [low + (high - low) * share for share in _SHARES for low, high in pairwise(ends)]
    beside = [end + way * step for step in (*_SIMPLE[:2], *_FURTHER[1:3]) for end in ends for way in (1, -1)]
    spans = pairwise(ends or [fmpq(-4), fmpq(4)])
    fine = [low + (high - low) * fmpq(at, _FINE) for low, high in spans for at in range(_FINE)]
    found = {(x.p, x.q): x for x in (*between[:2], *ends, *_SIMPLE, *between, *beside, *_FURTHER, *fine)}
    return [each for each in found.values() if is_within(own, {**scope, name: each}, evaluator)]


def _end(bound: Condition, name: str, scope: Scope, evaluator: Evaluator) -> fmpq | None:
    """Where the bound is met, if it is linear; otherwise just one more value to try."""
    with suppress(Undefined, Unevaluable):
        gap = bound.left - bound.right
        first, second = (evaluator.value(substitute(gap, {name: Num(at)}), scope) for at in (0, 1))
        end = reals.times(first, reals.inverse(first - second)) if name in free_symbols(gap) else None
        return end if end is None or reals.is_exact(end) else reals.floor(arb(end).mid() * _FINE) / _FINE
    return None
