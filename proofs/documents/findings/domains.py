"""Chooses the domain of a step: the one that is stated, or else the first on which the step makes sense."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, permutations

from proofs.claims import assumed
from proofs.claims.claim import Claim, Domain
from proofs.claims.expr import Binder, Call, Condition, Num, Sym, free_symbols, walk
from proofs.claims.verdict import Counterexample
from proofs.documents.context.conditions import Stated, lower_bound
from proofs.documents.context.cues import Cue
from proofs.documents.context.scope import Context
from proofs.notation.english import listed
from proofs.notation.latex.usage import COUNTERS
from proofs.notation.text.printer import domain_text
from proofs.runtime.deadline import OutOfTime
from proofs.witnesses import exact

#: How much later than stated or assumed a step may begin to hold, and be given a remark only.
LATEST_START = 5
#: Stands for the line of a condition that the definitions file states.
DECLARED = 0
_TRIAL_SPAN = 8
_MOST_ORDERED = 4
_LARGEST_REMOTE_START = 20


@dataclass(frozen=True)
class Fit:
    """`failure` is None if the claim holds at its first few points. `source` says where its domain is from.

    If it holds only on less than the stated or assumed domain, `remark` says so.
    """

    claim: Claim
    failure: Counterexample | None
    source: str
    remark: str = ""


def variables_of(claim: Claim, context: Context) -> tuple[str, ...]:
    """A symbol is an integer where it must be one, where the text says so, or by the custom of its letter."""
    order = [node.name for side in claim.expressions for node in walk(side) if isinstance(node, Sym)]
    indices = {node.index for side in claim.expressions for node in walk(side) if isinstance(node, Binder)}
    integers = {*assumed.integer_symbols(claim), *context.integers, *indices, *(COUNTERS - {"i"})}
    return tuple(name for name in dict.fromkeys(order) if name in integers and name in claim.indeterminates)


def fit(claim: Claim, context: Context) -> Fit:
    """Raises `exact.Unevaluable` or `OutOfTime`."""
    plan = _Plan(claim, context)
    first = plan.claim(plan.starts)
    if (failure := first_failure(first)) is None:
        return Fit(first, None, plan.source)
    for starts, more, known in plan.narrower():
        if _holds(plan.claim(plan.raised(starts, LATEST_START), more), first):
            later = plan.claim(plan.earliest(starts, more), more)
            if known and later.domain == plan.claim(starts, more).domain:
                return Fit(later, None, plan.source_with(more))
            if not more and plan.is_contradicted(failure):
                break
            return Fit(later, None, plan.source, _remark(first, later, failure))
    return _fairest(plan, first, failure)


def first_failure(claim: Claim) -> Counterexample | None:
    numbers = [
        node.value
        for each in claim.domain.conditions
        for node in walk(each.left - each.right)
        if isinstance(node, Num)
    ]
    result = exact.check(claim, max(numbers, default=0) + _TRIAL_SPAN)
    if result.counterexample is None and result.timed_out:
        raise OutOfTime
    if result.counterexample is None and not result.coverage.points:
        raise exact.Unevaluable("no point of the domain could be checked")
    return result.counterexample


def is_undefined(example: Counterexample) -> bool:
    return "undefined" in (example.left, example.right)


def _holds(narrower: Claim, first: Claim) -> bool:
    """A domain on which both sides vanish, or one variable fixes another, shows nothing."""
    try:
        if first_failure(narrower) is not None or _is_thin(narrower):
            return False
        return (
            Num(0) in (first.left, first.right) or first_failure(replace(narrower, right=Num(0))) is not None
        )
    except exact.Unevaluable:
        return False


def _is_thin(claim: Claim) -> bool:
    """Whether the conditions fix one variable by another, as n < k <= n + 1 does."""
    pairs = combinations(map(Sym, claim.domain.variables), 2)
    gaps = range(-LATEST_START, LATEST_START + 1)
    return any(first_failure(Claim(a, b + gap, claim.domain)) is None for a, b in pairs for gap in gaps)


def _remark(first: Claim, later: Claim, failure: Counterexample) -> str:
    point = ", ".join(f"{name} = {value}" for name, value in failure.point.items())
    fault = "a side is undefined" if is_undefined(failure) else "the sides differ"
    return f"it needs {domain_text(later.domain)}, not {domain_text(first.domain)}: at {point}, {fault}"


def _fairest(plan: _Plan, first: Claim, failure: Counterexample) -> Fit:
    """Start where both sides have a value, so that the counterexample does not rest on our assumption."""
    for step in range(1, LATEST_START + 1) if is_undefined(failure) else ():
        later = plan.claim(plan.raised(plan.starts, step))
        if (found := first_failure(later)) is not None and not is_undefined(found):
            return Fit(later, found, plan.source, _remark(first, later, failure))
    return Fit(first, failure, plan.source)


class _Plan:
    """`starts` has the least value of each variable, and `conditions` what else the sentence states."""

    def __init__(self, claim: Claim, context: Context) -> None:
        self._claim, self._context = claim, context
        self.variables = variables_of(claim, context)
        stated = self._relevant(context.stated)
        remote = [
            each
            for each in self._relevant(context.earlier)
            if (lower_bound(each) or 0) <= _LARGEST_REMOTE_START
        ]
        self.own = _starts(stated)
        self._said = _starts(remote) | self.own
        self._others = [each for each in stated if lower_bound(each) is None]
        self._remote = [each for each in remote if lower_bound(each) is None and not _is_cap(each)]
        self.conditions = tuple(each.condition for each in self._others if each.condition is not None)
        self.starts = dict.fromkeys(self.variables, 1) | assumed.lower_bounds(claim, 1)
        self.starts = {name: self.starts[name] for name in self.variables}
        self.starts |= {name: lower_bound(each) or 0 for name, each in self._said.items()}
        self._needed = assumed.relations(claim, 0)

    def _relevant(self, stated: tuple[Stated, ...]) -> list[Stated]:
        return [
            each
            for each in stated
            if each.condition is not None and each.names and each.names <= set(self.variables)
        ]

    def claim(self, starts: Mapping[str, int], more: tuple[Condition, ...] = ()) -> Claim:
        bounds = (Sym(name) >= start for name, start in starts.items())
        conditions = dict.fromkeys(
            [*bounds, *self.conditions, *(() if self.conditions else self._needed), *more]
        )
        return replace(self._claim, domain=Domain(self.variables, tuple(conditions)))

    @property
    def source(self) -> str:
        return self.source_with(())

    def source_with(self, more: tuple[Condition, ...]) -> str:
        used = [
            *self._said.values(),
            *self._others,
            *(each for each in self._remote if each.condition in more),
        ]
        lines = sorted({each.line for each in used} - {DECLARED})
        parts = [f"stated at line{'s' * (len(lines) > 1)} {listed(map(str, lines))}"] if lines else []
        parts += ["declared"] * any(each.line == DECLARED for each in used)
        unsaid = [name for name in self.variables if name not in self._said]
        start = f", but for the start of {listed(unsaid)}, which is assumed" if unsaid else ""
        return listed(parts) + start if parts else "assumed"

    def raised(self, starts: Mapping[str, int], step: int) -> dict[str, int]:
        """A variable that the text also bounds from above stays where it starts."""
        capped = {name for each in self._others if _is_cap(each) for name in each.names}
        return {name: start + step * (name not in capped) for name, start in starts.items()}

    def narrower(self) -> Iterator[tuple[dict[str, int], tuple[Condition, ...], bool]]:
        """What an author might leave unsaid, and whether the text does say it somewhere."""
        if not self.variables:
            return
        loose = {name: 1 for name, each in self._said.items() if each.loose}
        yield self.starts | loose, (), bool(loose)
        if remote := tuple(each.condition for each in self._remote if each.condition is not None):
            yield self.starts, remote, True
        if Cue.PARITY in self._context.cues:
            for name, rest in ((name, rest) for name in self.variables for rest in (0, 1)):
                yield self.starts, (Condition(Call("Mod", (Sym(name), Num(2))), "==", Num(rest)),), False
        if 1 < len(self.variables) <= _MOST_ORDERED:
            yield self.starts, assumed.relations(self._claim, 1), False
            symbols = list(map(Sym, self.variables))
            for order in (*permutations(symbols, 2), *permutations(symbols, 3)):
                yield self.starts, tuple(a <= b for a, b in pairwise(order)), False
                yield self.starts, tuple(a < b for a, b in pairwise(order)), False

    def earliest(self, starts: Mapping[str, int], more: tuple[Condition, ...]) -> dict[str, int]:
        """Lower each start in turn as far as the claim allows. It is known to hold from the latest."""
        found = self.raised(starts, LATEST_START)
        for name in self.variables:
            while found[name] > starts[name] and not first_failure(
                self.claim(found | {name: found[name] - 1}, more)
            ):
                found[name] -= 1
        return found

    def is_contradicted(self, failure: Counterexample) -> bool:
        """Whether the step's own sentence includes a point at which it makes sense, and fails."""
        if is_undefined(failure) or any(each.loose for each in self.own.values()):
            return False
        least = assumed.lower_bounds(self._claim, 0)
        sensible = all(value >= least.get(name, value) for name, value in failure.point.items())
        return sensible and Cue.STATEMENT in self._context.cues and set(self.own) == set(self.variables)


def _starts(stated: list[Stated]) -> dict[str, Stated]:
    return {min(each.names): each for each in stated if lower_bound(each) is not None}


def _is_cap(stated: Stated) -> bool:
    condition = stated.condition
    return condition is not None and condition.relation in ("<", "<=") and not free_symbols(condition.right)
