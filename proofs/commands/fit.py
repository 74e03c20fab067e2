"""Fits an assumed domain to a claim, so that no author is accused of what we assumed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

from proofs.claims import assumed
from proofs.claims.claim import Claim, Domain
from proofs.claims.expr import Num, Sym
from proofs.claims.verdict import Counterexample
from proofs.claims.wellformed import defect
from proofs.commands.answer import point_text
from proofs.runtime.deadline import OutOfTime
from proofs.witnesses import exact

_TRIAL_UPTO = 12
_LATEST_START = 5


def fit_domain(claim: Claim) -> tuple[Claim, tuple[str, ...]]:
    """Narrow an assumed domain past failures that the assumption alone brought in, such as 1/n at 0."""
    if defect(claim) is None:
        with suppress(exact.Unevaluable, OutOfTime):
            if (first := _failure(claim)) is not None and first.point:
                fitted = _narrowed(claim)
                fault = "a side is undefined" if _undefined(first) else "the sides differ"
                if _failure(fitted) != first:
                    return fitted, (f"outside this domain, at {point_text(first.point)}, {fault}",)
    return claim, ()


def _narrowed(claim: Claim) -> Claim:
    for domain in _narrower_domains(claim):
        if _failure(replace(claim, domain=domain)) is None:
            return replace(claim, domain=domain)
    # No start makes it true. Take the first at which it makes sense, so that the counterexample is fair.
    bounds, relations = assumed.lower_bounds(claim, 1), assumed.relations(claim, 1)
    for _ in range(_LATEST_START):
        later = replace(claim, domain=assumed.domain_from(bounds, relations))
        failure = _failure(later)
        if failure is None or not _undefined(failure) or not at_start(failure, later.domain):
            return later
        bounds = {name: bound + (failure.point[name] == bound) for name, bound in bounds.items()}
    return claim


def _narrower_domains(claim: Claim) -> Iterator[Domain]:
    """The domains that an author might leave unsaid, the widest first."""
    wide, strict = assumed.lower_bounds(claim, 0), assumed.lower_bounds(claim, 1)
    for name in wide:
        yield assumed.domain_from({**wide, name: strict[name]}, assumed.relations(claim, 0))
    for bounds in (wide, strict):
        yield assumed.domain_from(bounds, assumed.relations(claim, 1))
    if len(wide) <= 3:
        for small, large in permutations(map(Sym, wide), 2):
            for bounds, order in ((wide, small <= large), (strict, small <= large), (wide, small < large)):
                yield assumed.domain_from(bounds, tuple(dict.fromkeys([*assumed.relations(claim, 0), order])))


def _failure(claim: Claim) -> Counterexample | None:
    result = exact.check(claim, _TRIAL_UPTO)
    if result.counterexample is None and (result.timed_out or result.coverage.points == 0):
        raise OutOfTime
    return result.counterexample


def _undefined(example: Counterexample) -> bool:
    return "undefined" in (example.left, example.right)


def at_start(example: Counterexample, domain: Domain) -> bool:
    return any((Sym(name) >= Num(value)) in domain.conditions for name, value in example.point.items())
