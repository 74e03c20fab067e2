"""Private. Looks for a counterexample beyond N, near the places that the claim's algebra singles out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from proofs import search
from proofs.claims.claim import Claim, Equation
from proofs.claims.expr import Binder, Call, Expr, Num, Sym, children, substitute, walk
from proofs.claims.verdict import Counterexample, Coverage
from proofs.witnesses import exact

_MARGIN = 3
_MAX_SUSPECTS = 6
#: Up to here every point is tried, so that a counterexample is the smallest.
_SWEPT = 3_000


def distant_counterexample(claim: Claim, coverage: Coverage, sizes: range) -> Counterexample | None:
    """Tries the suspects among `sizes` that the exact check has not passed."""
    if not claim.domain.variables:
        return None
    reached = min((max(map(abs, ends)) for ends in coverage.ranges.values()), default=0)
    suspects = [size for size in search.suspects(claim) if size in sizes and size + _MARGIN > reached]
    for size in suspects[:_MAX_SUSPECTS]:
        for example in _near(claim, size):
            with suppress(exact.Unevaluable):
                if max(map(abs, example.point.values())) <= _SWEPT:
                    return exact.check(claim, size + _MARGIN).counterexample or example
            return example
    return None


def has_large_index(claim: Claim, size: int) -> bool:
    """Whether a limit or an argument holds a number of at least this size."""
    nodes = walk(claim.left - claim.right)
    places = (
        place
        for node in nodes
        if isinstance(node, Binder | Call)
        for place in children(node)[isinstance(node, Binder) :]
    )
    return any(isinstance(part, Num) and abs(part.value) >= size for place in places for part in walk(place))


def _near(claim: Claim, size: int) -> Iterator[Counterexample]:
    """Checks around points at which one variable, or each of them, has this size."""
    names = claim.domain.variables
    for moved in dict.fromkeys([*((name,) for name in names), names]):
        for offset in (size, -size):
            values = {name: Sym(name) + offset for name in moved}
            try:
                example = exact.check(_substituted(claim, values), _MARGIN).counterexample
            except exact.Unevaluable:
                # One point is allowed more work than a sweep.
                with suppress(exact.Unevaluable):
                    yield from filter(None, [exact.check_point(claim, dict.fromkeys(names, offset))])
                continue
            if example is not None:
                point = {name: at + offset * (name in moved) for name, at in example.point.items()}
                yield replace(example, point=point, smallest=False)


def _substituted(claim: Claim, values: dict[str, Expr]) -> Claim:
    def moved(expr: Expr) -> Expr:
        return substitute(expr, values)

    conditions = (replace(c, left=moved(c.left), right=moved(c.right)) for c in claim.domain.conditions)
    return Claim(
        moved(claim.left),
        moved(claim.right),
        replace(claim.domain, conditions=tuple(conditions)),
        claim.sequences,
        tuple(Equation(moved(each.left), moved(each.right)) for each in claim.assumptions),
    )
