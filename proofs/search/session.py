"""What one search shares between its parts."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, Protocol

from proofs.claims.expr import Expr, Sum
from proofs.claims.verdict import Certificate
from proofs.kernel import sums
from proofs.kernel.context import Context, Unproved
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index
from proofs.kernel.normal import Ring
from proofs.runtime.deadline import tick
from proofs.search.align import align
from proofs.search.errors import Exhausted
from proofs.search.script import Rewrite, Script, data

# Steps and not seconds, so that a verdict does not depend on the machine.
MAX_STEPS = 2500


def is_open(context: Context, condition: Index | None) -> bool:
    """Whether a case split on `condition` >= 0 would tell something new."""
    if condition is None or not condition.symbols.issubset(context.integers):
        return False
    return not context.decides(condition)


@dataclass
class Session:
    """`reduced` holds the terms that telescoping has left as they are."""

    prove: Callable[[Goal], Certificate]
    allowed: int
    ring: Ring = field(default_factory=Ring)
    reduced: set[Expr] = field(default_factory=set)
    eliminated: dict[Hashable, list[Rewrite]] = field(default_factory=dict)
    steps: int = 0

    def step(self, count: int = 1) -> None:
        tick()
        self.steps += count
        if self.steps > self.allowed:
            raise Exhausted(f"the search stopped after {self.allowed} steps")

    def script(self, goal: Goal) -> Script:
        return Script(self.ring, goal)

    def settle(self, script: Script, rewrites: Iterable[Rewrite] = ()) -> Certificate:
        """Finishes a proof in which, after the rewrites, only bookkeeping should remain."""
        script.apply(rewrites)
        if not script.is_zero():
            align(script, insist=False)
        if script.is_zero():
            return script.closed()
        return [*script.rules, *self.prove(script.goal)]

    def termwise(
        self,
        goal: Goal,
        total: Sum,
        name: str,
        parts: list[tuple[Expr, Expr]],
        antidifference: Expr | None = None,
        rewrites: Iterable[Rewrite] = (),
    ) -> Rewrite:
        """The kernel's rule of that name. `rewrites` simplify the term of the sum."""
        new, inside, difference = sums.termwise(goal.context, total, name, parts, antidifference)
        rule: dict[str, Any] = {"rule": "termwise", "sum": data(total), "index": name}
        rule["parts"] = [[data(factor), data(term)] for factor, term in parts]
        if antidifference is not None:
            rule["antidifference"] = data(antidifference)
        rule["proof"] = self.settle(self.script(goal.showing(difference, inside)), rewrites)
        return Rewrite(total, new, rule)


def first_success(attempts: Iterable[Callable[[], list[Rewrite]]], context: Context) -> list[Rewrite]:
    """The first attempt that gives rewrites. If none does, asks for the first case split that one wanted."""
    wish = None
    for attempt in attempts:
        try:
            if rewrites := attempt():
                return rewrites
        except Unproved as failure:
            if wish is None and is_open(context, failure.wanted):
                wish = failure
    if wish is not None:
        raise wish
    return []


class Simplifying(Protocol):
    """What a method for one sum asks of the simplifier that called it."""

    session: Session

    def simplify(self, script: Script) -> None: ...
