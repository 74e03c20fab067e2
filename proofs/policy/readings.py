"""Chooses among the readings of a formula, and says why a false one may be no error."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from proofs.claims.claim import Claim
from proofs.claims.expr import INVERSE_FACTORIAL, Call, Div, Expr, Mul, Num, Pow, map_children
from proofs.claims.verdict import Counterexample, Excuse, Outcome, Suspect, Verdict
from proofs.claims.wellformed import defect
from proofs.notation import special
from proofs.notation.english import counterexample_text, listed
from proofs.notation.latex.choices import Reading
from proofs.notation.letters import OFTEN_CONSTANT
from proofs.policy import reals
from proofs.policy.domains import Fit, Given, fitted
from proofs.policy.positions import positions
from proofs.policy.trial import holds
from proofs.policy.unsaid import unsaid_condition
from proofs.witnesses import exact, points

_MARGIN = 8


@dataclass(frozen=True)
class Choice:
    """The reading that stands, with an `outcome` if it was decided. `rivals` are the other fair ones."""

    reading: Reading[Claim]
    fit: Fit
    given: Given
    outcome: Outcome | None = None
    doubts: tuple[Excuse, ...] = ()
    rivals: tuple[Choice, ...] = ()

    def excuses(self) -> list[Excuse]:
        """For a claim that fails. Those that were shown come first."""
        found = [*self.fit.excuses, *self.doubts]
        if self.fit.failure is not None:
            found += of_claim(self.fit.claim, self.fit.failure)
        if not any(each.shown for each in found):
            found += filter(None, [unsaid_condition(self.fit, self.given)])
        return sorted(dict.fromkeys(found), key=lambda each: not each.shown)


def conventions_of(claim: Claim) -> list[Reading[Claim]]:
    """Both signs of the first Bernoulli number are in use."""
    other = special.with_other_sign(claim)
    return (
        [Reading(claim)]
        if other is None
        else [Reading(claim, (special.MINUS,)), Reading(other, (special.PLUS,))]
    )


def choose(
    readings: Iterable[Reading[Claim]],
    given: Callable[[Claim], Given],
    decide: Callable[[Reading[Claim], Fit], Outcome],
) -> Choice:
    """The first conventional reading that `decide` does not refute, and failing that the first of all."""
    failed: list[Choice] = []
    doubts: list[Excuse] = []
    for reading in readings:
        stated = replace(given(reading.value), needs=reading.needs)
        fit = fitted(reading.value, stated)
        if reading.strain:
            if fit.holds and holds(fit.claim):
                doubts.append(Excuse(reading.strain, shown=True))
            continue
        outcome = decide(reading, fit) if fit.holds else None
        if outcome is not None and outcome.counterexample is None:
            if outcome.verdict != Verdict.UNDECIDED or outcome.timed_out:
                return Choice(reading, fit, stated, outcome)
            fit = replace(fit, obstacle=outcome.reason)
        elif outcome is not None:
            fit = replace(fit, failure=outcome.counterexample)
        doubts += reading.doubts
        failed.append(Choice(reading, fit, stated, outcome))
    first, *others = failed
    for other in others:
        if other.fit.obstacle is not None and defect(other.fit.claim) is None:
            doubts.append(
                Excuse(f"it holds in a reading that cannot be checked: {listed(other.reading.notes)}")
            )
    return replace(first, doubts=tuple(doubts), rivals=tuple(others))


def of_claim(claim: Claim, example: Counterexample) -> Iterator[Excuse]:
    """The excuses that do not depend on how the claim was written down."""
    # In e^(e^x), its place makes e an integer.
    letters = {
        *claim.indeterminates,
        *{"e"}.intersection(claim.domain.variables).difference(positions(claim).counted),
    }
    if names := sorted(OFTEN_CONSTANT.intersection(letters).difference(claim.domain.reals)):
        meaning = "is a particular number" if len(names) == 1 else "are particular numbers"
        yield Excuse(f"{listed(names)} {meaning}", innocent=True)
    if example.is_undefined:
        lenient = replace(claim, left=_reciprocals(claim.left), right=_reciprocals(claim.right))
        if lenient != claim and _holds_past(lenient, example):
            yield Excuse("1/m! is 0 for a negative integer m", innocent=True, shown=True)


def suspected(example: Counterexample, unless: str, likelihood: int = 1) -> Outcome:
    reason = f"as read, {counterexample_text(example)}, so it is false unless {unless}"
    return Outcome(Verdict.UNDECIDED, reason, suspect=Suspect(example, unless, likelihood))


def _holds_past(claim: Claim, example: Counterexample) -> bool:
    """A trial stops short of a distant counterexample."""
    reach = max(map(abs, example.point.values()), default=0) + _MARGIN
    try:
        is_mended = points.check_point(claim, example.point, example.indeterminates) is None
        return is_mended and reals.check(claim, reach).counterexample is None
    except exact.Unevaluable:
        return False


def _reciprocals(expr: Expr) -> Expr:
    expr = map_children(expr, _reciprocals)
    if isinstance(expr, Div) and (inverse := _inverse(expr.denominator)) != Div(Num(1), expr.denominator):
        return Mul((expr.numerator, inverse))
    return expr


def _inverse(expr: Expr) -> Expr:
    match expr:
        case Call("factorial", args):
            return Call(INVERSE_FACTORIAL, args)
        case Mul():
            return map_children(expr, _inverse)
        case Pow(Call("factorial", _) as base, exponent):
            return Pow(_inverse(base), exponent)
    return Div(Num(1), expr)
