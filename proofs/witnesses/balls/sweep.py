"""Holds a claim against its values, at the integer points in order and at samples of its real variables."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from proofs.claims.analytic import SIGNS, formal_variable, is_asymptotic, is_endless, nodes_of
from proofs.claims.claim import Claim
from proofs.claims.expr import Expr
from proofs.claims.verdict import Counterexample, Coverage
from proofs.claims.wellformed import defect
from proofs.runtime.deadline import OutOfTime
from proofs.witnesses.balls import growth, reals, samples
from proofs.witnesses.balls.evaluator import Evaluator, Scope, Value
from proofs.witnesses.balls.reals import Pole, Unclear
from proofs.witnesses.balls.series import Series
from proofs.witnesses.exact.limits import OutOfWork, TooLarge, Undefined, Unevaluable
from proofs.witnesses.exact.sweep import Result

#: Stands for the value of the variable of a formal series.
FORMAL = "formal"
_BITS = (256, 1_024, 4_096)
_ENOUGH_DIGITS, _FEWEST_DIGITS = 30, 2
#: The parts that may be evaluated for each 200 of N.
_BUDGET = 150_000
_LEAST_SHARE, _SERIES_COST = 30, 2
_LENGTH = 24
#: How many values the reals get: with no integer, at the first few points, and later.
_SAMPLES = {True: (150, 24, 5), False: (12, 6, 2)}
_FIRST_POINTS = 6


def check(claim: Claim, upto: int, effort: int = 1) -> Result:
    """As the exact check, with the digits to which the sides agree where that is all that is known."""
    if (fault := defect(claim)) is not None or claim.assumptions:
        raise Unevaluable(fault or "beyond rational identities, a claim takes no assumptions")
    if is_asymptotic(claim):
        return Result(None, growth.coverage(claim))
    trial = Trial(claim, _BUDGET * effort * max(upto, 200) // 200)
    # One point of a series compares many coefficients.
    share = _BUDGET * effort * max(upto, _LEAST_SHARE) // 200 // (_SERIES_COST if _has_sums(claim) else 1)
    passed: list[dict[str, int]] = []
    point: dict[str, int] = {}
    note, late = "", False
    try:
        for point in (each for shell in samples.shells(claim.domain, upto) for each in shell):
            found = trial.at(point, len(passed))
            if isinstance(found, Counterexample):
                is_first = samples.rank(point)[0] <= upto
                return Result(replace(found, smallest=is_first), _coverage(passed, point, "", trial.digits))
            passed += [point] * found
            if len(passed) >= _FIRST_POINTS and trial.spent > share:
                raise OutOfWork("the share of this range is spent")
        point = {}
    except (TooLarge, OutOfWork) as limit:
        if not passed:
            raise
        note = "larger values exceed the limit on work" if isinstance(limit, OutOfWork) else str(limit)
    except OutOfTime:
        note, late = "time ran out", True
    notes = filter(None, [trial.remark, note])
    return Result(None, _coverage(passed, point, "; ".join(notes), trial.digits), late)


def check_point(
    claim: Claim, point: Mapping[str, int], given: Mapping[str, str | int | Fraction] | None = None
) -> Counterexample | None:
    """The counterexample at this point, with these values of the reals if they are given."""
    if is_asymptotic(claim) or claim.assumptions or set(point) != set(claim.domain.variables):
        raise Unevaluable("the claim says nothing of this point alone")
    trial = Trial(claim, _BUDGET * 4)
    if not trial.is_inside(point):
        return None
    values = {name: _fraction(value) for name, value in given.items() if value != FORMAL} if given else None
    found = trial.at(point, 0, values)
    return found if isinstance(found, Counterexample) else None


def fails_at(claim: Claim, point: Mapping[str, int]) -> bool:
    """A glance, with little work and few values of the reals."""
    trial = Trial(claim, _BUDGET // 4)
    return trial.is_inside(point) and isinstance(trial.at(point, _FIRST_POINTS), Counterexample)


class Trial:
    def __init__(self, claim: Claim, budget: int) -> None:
        self._claim, self._formal = claim, formal_variable(claim)
        names = set(claim.indeterminates).union(*(each.symbols for each in claim.domain.bounds))
        self._reals = sorted(names.difference(claim.domain.variables, [self._formal or ""]))
        self._evaluators = {bits: Evaluator(claim.sequences, budget) for bits in _BITS}
        self._variable = {self._formal: Series.variable(_LENGTH)} if self._formal else {}
        self._samples: list[Scope] | None = None
        self._budget = budget
        self.digits: int | None = None

    @property
    def spent(self) -> int:
        return max(self._budget - each.budget for each in self._evaluators.values())

    @property
    def remark(self) -> str:
        if self._formal:
            return f"as series in {self._formal}, to the power {_LENGTH // 2} at least"
        return f"at sample values of {', '.join(self._reals)}" if self._reals else ""

    def is_inside(self, point: Mapping[str, int]) -> bool:
        return samples.is_within(
            self._claim.domain.conditions, samples.exact(point), self._evaluators[_BITS[0]]
        )

    def at(self, point: Mapping[str, int], count: int, given: Scope | None = None) -> Counterexample | bool:
        """Whether it was seen to hold, at the point that comes after `count` others."""
        claim, scope, poles, passes = self._claim, samples.exact(point), [], 0
        if given is not None and set(given) != set(self._reals):
            raise Unevaluable(f"the real variables are: {', '.join(self._reals) or 'none'}")
        with reals.precision(_BITS[0]):
            choices = self._values(scope, count) if given is None else [given]
            choices = [
                each
                for each in choices
                if samples.is_within(claim.domain.bounds, {**scope, **each}, self._evaluators[_BITS[0]])
            ]
        for values in choices:
            try:
                texts, is_pole = self._compared({**scope, **values, **self._variable})
            except (Unclear, OutOfWork) as obstacle:
                if passes and isinstance(obstacle, OutOfWork):
                    break
                if not self._reals or isinstance(obstacle, OutOfWork):
                    raise
                continue
            if texts is None:
                passes += 1
                continue
            shown = {name: str(values[name]) for name in self._reals} | dict.fromkeys(self._variable, FORMAL)
            example = Counterexample(dict(point), *texts, shown, smallest=False)
            if not is_pole or not self._reals:
                return example
            poles.append(example)
        if poles and not passes and given is not None:
            return poles[0] if self.at(point, count) is not True else False
        return poles[0] if len(poles) == len(choices) > 1 else bool(passes)

    def _values(self, scope: Scope, count: int) -> list[Scope]:
        bounds, is_bound = self._claim.domain.bounds, self._claim.relation != "="
        stage = 0 if not scope else 1 if count < _FIRST_POINTS else 2
        is_cheap = bool(self._claim.domain.reals) and not self._formal and not _has_sums(self._claim)
        sizes = _SAMPLES[is_bound or is_cheap]
        if self._samples is None or any(not each.symbols.isdisjoint(scope) for each in bounds):
            found = samples.real_values(self._reals, bounds, scope, self._evaluators[_BITS[0]], sizes[stage])
            self._samples = [{name: each[name] for name in self._reals} for each in found]
        return self._samples[: sizes[stage]]

    def _compared(self, scope: Scope) -> tuple[tuple[str, str] | None, bool]:
        """Both sides if it fails here, and whether that is only by a pole."""
        best = -1
        for bits in _BITS:
            with reals.precision(bits), suppress(*[Unclear] * (bits != _BITS[-1])):
                sides = [self._side(each, scope, bits) for each in (self._claim.left, self._claim.right)]
                if faults := [each for each in sides if isinstance(each, Undefined)]:
                    left, right = map(_text, sides)
                    return (left, right), all(isinstance(each, Pole) for each in faults)
                texts, digits = self._verdict(*sides)
                if texts is not None or digits is None:
                    return texts, False
                is_last = (
                    bits == _BITS[-1] or digits <= best + 1 or (digits >= _ENOUGH_DIGITS and bool(scope))
                )
                best = max(best, digits)
                if is_last or _has_sums(self._claim):
                    break
        if 0 not in SIGNS[self._claim.relation] or best < _FEWEST_DIGITS:
            raise Unclear(f"the sides agree to {max(best, 0)} digits, which does not decide it")
        self.digits = min(best, best if self.digits is None else self.digits)
        return None, False

    def _side(self, side: Expr, scope: Scope, bits: int) -> Value:
        try:
            return self._evaluators[bits].value(side, scope)
        except Undefined as fault:
            return fault

    def _verdict(self, left: Value, right: Value) -> tuple[tuple[str, str] | None, int | None]:
        pairs, digits = [("", left, right)], None
        if self._formal:
            a, b = (
                each if isinstance(each, Series) else Series({0: each}, _LENGTH, _LENGTH)
                for each in (left, right)
            )
            if (end := min(a.end, b.end, _LENGTH)) <= _LENGTH // 2:
                raise Unevaluable("too few terms of the series are known")
            powers = sorted(each for each in {*a.terms, *b.terms} if each < end)
            pairs = [(f" as the coefficient of {self._formal}**{at}", a.at(at), b.at(at)) for at in powers]
        for label, own, other in pairs:
            try:
                if reals.sign(own - other) not in SIGNS[self._claim.relation]:
                    return (reals.shown(own, other) + label, reals.shown(other, own) + label), None
            except Unclear:
                agreed = reals.digits_of_agreement(own, other)
                digits = agreed if digits is None else min(digits, agreed)
        return None, digits


def _text(value: Value) -> str:
    if isinstance(value, Undefined):
        return "undefined"
    return "a series" if isinstance(value, Series) else reals.shown(value)


def _has_sums(claim: Claim) -> bool:
    return any(map(is_endless, nodes_of(claim)))


def _fraction(given: str | int | Fraction) -> fmpq:
    try:
        return fmpq(*Fraction(given).as_integer_ratio())
    except (ValueError, ZeroDivisionError):
        raise Unevaluable(f"{str(given)[:40]!r} is not a fraction such as -3/2") from None


def _coverage(
    passed: list[dict[str, int]], stopped: Mapping[str, int], note: str, digits: int | None
) -> Coverage:
    """The last box in which every point passed."""
    whole = [each for each in passed if not stopped or samples.rank(each)[0] < samples.rank(stopped)[0]]
    names = whole[0] if whole else ()
    ranges = {name: (min(each[name] for each in whole), max(each[name] for each in whole)) for name in names}
    return Coverage(ranges, len(whole), note, digits)
