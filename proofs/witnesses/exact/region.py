"""The integer points of a domain that lie in a box, as rows along one variable."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from math import lcm
from typing import TypeAlias

from flint import fmpq

from proofs.claims.claim import Domain
from proofs.claims.expr import Add, Condition, Div, Expr, Mul, Neg, Num, Sym, free_symbols
from proofs.witnesses.exact.definitions import NO_AXIS
from proofs.witnesses.exact.evaluator import Evaluator
from proofs.witnesses.exact.limits import Undefined

#: The largest absolute value of each variable.
Box: TypeAlias = Mapping[str, int]
#: The values of the other variables, and a stretch of the axis.
Row: TypeAlias = tuple[dict[str, int], range]
#: A coefficient for each variable, and the constant under the key "".
_Linear: TypeAlias = dict[str, int]

_PROPAGATION_ROUNDS = 20
#: When a variable starts further out than this, the others do not have to go that far at once.
_FAR = 64
#: How many values are tried of a variable that starts beyond N.
_PAST_THE_START = 20


class Region:
    """Linear conditions bound the loops. The others are tried at each point."""

    def __init__(self, domain: Domain, axis: str, evaluator: Evaluator) -> None:
        self.axis, self._evaluator = axis, evaluator
        self._order = [*(name for name in domain.variables if name != axis), axis]
        self._nonnegative: list[_Linear] = []
        self._others: list[Condition] = []
        for condition in domain.conditions:
            forms = _inequalities(condition, evaluator)
            if forms and all(len(form) > 1 and set(form) <= {"", *domain.variables} for form in forms):
                self._nonnegative += forms
            else:
                self._others.append(condition)
        self.inhabited = False
        self._lowest: dict[str, int] = {}
        self._highest: dict[str, int] = {}
        for _ in range(_PROPAGATION_ROUNDS):
            if not self._tighten():
                break

    def nearest(self, name: str) -> int:
        """No point has a smaller absolute value of this variable."""
        return max(self._lowest.get(name, 0), -self._highest.get(name, 0), 0)

    def clamped(self, name: str, value: int) -> int:
        return min(value, self._highest.get(name, value))

    def boxes(self, upto: int, stops: Iterable[int] = ()) -> Iterator[Box]:
        """Growing boxes, from the first point to `upto`, and on beyond it until `rows` has met a point.

        A box ends at each of the `stops` on the way.
        """
        if self.axis == NO_AXIS:
            yield {NO_AXIS: 0}
            return
        nearest = {name: self.nearest(name) for name in self._order}
        start = max(nearest.values())
        margins = [upto - start if start <= upto else min(upto, _PAST_THE_START)]
        while margins[-1] > (16 if len(nearest) == 1 else 1):
            margins.append(margins[-1] // 2 if len(nearest) < 3 else 2 * margins[-1] // 3)
        if stops := [stop - start for stop in stops if start <= stop <= upto]:
            # Past a stop fewer variables grow, so the steps can be longer.
            later = [each for each in margins[2::2] if each > 2 * max(stops)]
            margins = [margins[0], *later, *stops, *(each for each in margins if 2 * each <= min(stops))]
        starts = nearest if start > _FAR else dict.fromkeys(nearest, start)
        box = starts
        for margin in sorted({0, *margins}):
            box = {name: first + margin for name, first in starts.items()}
            yield box
        if start <= upto and min(box.values()) < upto:
            box = dict.fromkeys(nearest, upto)
            yield box
        while not self.inhabited and not self.within(box):
            box = {name: 2 * size + 1 for name, size in box.items()}
            yield box

    def within(self, box: Box, radius: int | None = None) -> bool:
        """Whether the box is known to hold the whole domain, or all of it up to `radius`."""
        return all(
            (radius is not None and radius <= size)
            or (self._lowest.get(name, -size - 1) >= -size and self._highest.get(name, size + 1) <= size)
            for name, size in box.items()
        )

    def rows(self, box: Box, done: Box | None = None) -> Iterator[Row]:
        """The points that are in `box` and not in `done`."""
        for fixed in self._assignments({}, box):
            stretches = [self._span(self.axis, fixed, box)]
            if done is not None and all(abs(value) <= done[name] for name, value in fixed.items()):
                whole, size = stretches[0], done[self.axis]
                stretches = [
                    range(whole.start, min(whole.stop, -size)),
                    range(max(whole.start, size + 1), whole.stop),
                ]
            for stretch in filter(None, stretches):
                self._evaluator.meter.charge(stretch.stop - stretch.start)
                self._evaluator.meter.hold(stretch.stop - stretch.start)
                for run in self._evaluator.where(self._others, {**fixed, self.axis: stretch}, self.axis):
                    self.inhabited = True
                    yield fixed, run

    def _assignments(self, fixed: dict[str, int], box: Box) -> Iterator[dict[str, int]]:
        self._evaluator.meter.charge(16)
        name = self._order[len(fixed)]
        if name == self.axis:
            yield fixed
            return
        for value in self._span(name, fixed, box):
            yield from self._assignments({**fixed, name: value}, box)

    def _span(self, name: str, fixed: dict[str, int], box: Box) -> range:
        lowest = {each: max(-size, self._lowest.get(each, -size)) for each, size in box.items()} | fixed
        highest = {each: min(size, self._highest.get(each, size)) for each, size in box.items()} | fixed
        for form in self._nonnegative:
            if name in form:
                _bound(form, name, lowest, highest)
        return range(lowest[name], highest[name] + 1)

    def _tighten(self) -> bool:
        before = dict(self._lowest), dict(self._highest)
        for form in self._nonnegative:
            for name in filter(None, form):
                _bound(form, name, self._lowest, self._highest)
        return before != (self._lowest, self._highest)


def _bound(form: _Linear, name: str, lowest: dict[str, int], highest: dict[str, int]) -> None:
    """Narrow one variable by `form >= 0`, given the bounds on the others."""
    slack = form[""]
    for other, coefficient in form.items():
        if other not in ("", name):
            bounds = highest if coefficient > 0 else lowest
            if other not in bounds:
                return
            slack += coefficient * bounds[other]
    limit = slack // abs(form[name])
    if form[name] > 0:
        lowest[name] = max(-limit, lowest.get(name, -limit))
    else:
        highest[name] = min(limit, highest.get(name, limit))


def _inequalities(condition: Condition, evaluator: Evaluator) -> list[_Linear] | None:
    """Linear forms that are all at least 0 exactly where the condition holds."""
    if condition.relation == "!=":
        return None
    try:
        rational = _linear(Add((condition.left, Neg(condition.right))), evaluator)
    except (_NotLinear, Undefined):
        return None
    scale = lcm(*(int(each.q) for each in rational.values()))
    form = {name: int((each * scale).p) for name, each in rational.items() if each}
    signs = {">": (1,), ">=": (1,), "<": (-1,), "<=": (-1,), "==": (1, -1)}[condition.relation]
    strict = condition.relation in ("<", ">")
    return [
        {name: sign * each for name, each in form.items()} | {"": sign * form.get("", 0) - strict}
        for sign in signs
    ]


class _NotLinear(Exception):
    pass


def _linear(expr: Expr, evaluator: Evaluator) -> dict[str, fmpq]:
    if not free_symbols(expr):
        return {"": fmpq(evaluator.evaluate(expr, {}))}
    match expr:
        case Sym(name):
            return {name: fmpq(1)}
        case Neg(operand):
            return _linear(Mul((Num(-1), operand)), evaluator)
        case Div(top, bottom) if not free_symbols(bottom):
            return _linear(Mul((top, Div(Num(1), bottom))), evaluator)
        case Mul(factors) if len(moving := [each for each in factors if free_symbols(each)]) == 1:
            scale = evaluator.evaluate(Mul(tuple(each for each in factors if not free_symbols(each))), {})
            return {name: scale * each for name, each in _linear(moving[0], evaluator).items()}
        case Add(terms):
            total: dict[str, fmpq] = {}
            for term in terms:
                for name, each in _linear(term, evaluator).items():
                    total[name] = total.get(name, 0) + each
            return total
    raise _NotLinear
