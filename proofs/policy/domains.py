"""The domain of a claim: the stated one, or else the widest on which it makes sense."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil, floor

from proofs.claims.claim import Claim, Domain
from proofs.claims.expr import Condition, Sym, free_symbols
from proofs.claims.verdict import Counterexample, Excuse
from proofs.claims.wellformed import defect
from proofs.notation.english import listed, point_text
from proofs.notation.latex.values import value_at
from proofs.notation.letters import USUALLY_REAL
from proofs.notation.text.printer import condition_text
from proofs.policy.positions import least_values, letters_of, positions, relations
from proofs.policy.real_bounds import with_real_bounds
from proofs.policy.starts import LATEST_START, Raiser, starts_of
from proofs.policy.trial import first_failure, is_implied, is_thin
from proofs.recurrences.cases import worded
from proofs.witnesses import exact

_FAR = 10**9


@dataclass(frozen=True)
class Given:
    """What is stated of the letters: a `whole` domain, or else some of it, and the rest is assumed.

    `room` says how far a stated start may be raised, as that of n in N by one. `firm` letters get no
    condition but the stated ones, and `strays` are indices that stand outside their sums. The reading
    `needs` some conditions in order to say what is printed. `unbounded` letters must be free to grow, as the
    place must where an endless sum is cut off.
    """

    whole: Domain | None = None
    integers: frozenset[str] = frozenset()
    reals: frozenset[str] = frozenset()
    conditions: tuple[Condition, ...] = ()
    room: Mapping[str, int] = field(default_factory=dict)
    strays: frozenset[str] = frozenset()
    firm: frozenset[str] = frozenset()
    needs: tuple[Condition, ...] = ()
    unbounded: frozenset[str] = frozenset()

    @staticmethod
    def typed(domain: Domain | None) -> Given:
        """A domain that speaks of real letters alone leaves the integers to be assumed."""
        if domain is None or (domain.reals and not domain.variables):
            return Given(reals=frozenset(domain.reals), conditions=domain.bounds) if domain else Given()
        return Given(domain)


@dataclass(frozen=True)
class Fit:
    """A claim with its domain, and its first `failure`, or the `obstacle` to looking for one.

    It is `raised` if it holds only from a later start than the widest.
    """

    claim: Claim
    failure: Counterexample | None = None
    obstacle: str | None = None
    remark: str = ""
    excuses: tuple[Excuse, ...] = ()
    raised: bool = False

    @property
    def holds(self) -> bool:
        """At its first few points, as far as is known."""
        return self.failure is None and self.obstacle is None and defect(self.claim) is None


def widest(claim: Claim, given: Given) -> Claim:
    """With its domain as the text alone gives it."""
    if given.whole is not None:
        return with_real_bounds(replace(claim, domain=given.whole))
    plan = _Plan(claim, given, _undetermined(claim, given))
    return plan.claim(plan.starts)


def fitted(claim: Claim, given: Given) -> Fit:
    """Raises `OutOfTime`. A letter that may be real or an integer is proved only as a real."""
    if defect(first := widest(claim, given)) is not None:
        return Fit(first)
    names = _undetermined(claim, given)
    if given.whole is not None and not names:
        return Fit(first)
    real = _tried(claim, given, names)
    if not names:
        return real
    advice = f"`{', '.join(names)} real` or `{', '.join(names)} integer`"
    if real.holds:
        taken = f"{listed(names)} was taken to be real, which covers the integers: {advice} settles it"
        return replace(real, remark=taken) if given.whole is not None else real
    integer = _tried(claim, replace(given, integers=given.integers.union(names)), ())
    if not integer.holds:
        is_pole = integer.failure is not None and integer.failure.is_undefined and real.failure is not None
        return real if integer.failure is None or is_pole else integer
    unless = f"{listed(names)} {'is an integer' if len(names) == 1 else 'are integers'}"
    if real.failure is None:
        return replace(
            real, obstacle=f"it holds at the first few points if {unless}: a domain can say {advice}"
        )
    return replace(real, excuses=(Excuse(f"{unless} (a domain can say {advice})", shown=True),))


def _tried(claim: Claim, given: Given, reals: tuple[str, ...]) -> Fit:
    first = claim
    try:
        if given.whole is not None:
            first = with_real_bounds(replace(claim, domain=given.whole.with_reals(reals)))
            return Fit(first, first_failure(first))
        plan = _Plan(claim, given, reals)
        first = plan.claim(plan.starts)
        return plan.fit()
    except exact.Unevaluable as obstacle:
        return Fit(first, obstacle=str(obstacle))


def _undetermined(claim: Claim, given: Given) -> tuple[str, ...]:
    """The letters for which it matters whether they are integers, and nothing says."""
    found = positions(claim)
    if (whole := given.whole) is not None:
        names = USUALLY_REAL.intersection(letters_of(claim)) - found.counted - whole.vouched
        return tuple(name for name in whole.variables if name in names and _has_few_values(name, whole))
    bounded = frozenset().union(*(each.symbols for each in (*given.conditions, *given.needs)))
    known = found.integers | given.integers | given.reals | given.strays
    return tuple(name for name in letters_of(claim) if name in (found.discrete | bounded) - known)


def _has_few_values(name: str, domain: Domain) -> bool:
    """Whether constant bounds leave it at most two integers."""
    lows, highs = [], []
    for each in domain.conditions:
        small, large = (each.left, each.right)[:: 1 if each.relation[0] == "<" else -1]
        if each.relation[0] in "<>" and each.symbols == {name} and Sym(name) in (small, large):
            end, strict = small if large == Sym(name) else large, len(each.relation) == 1
            try:
                value = exact.value(end, {}) if not free_symbols(end) else None
            except (exact.Undefined, exact.Unevaluable):
                return False
            if value is not None and end is small:
                lows.append(floor(value) + 1 if strict else ceil(value))
            elif value is not None:
                highs.append(ceil(value) - 1 if strict else floor(value))
    return bool(lows and highs) and min(highs) - max(lows) < 2


class _Plan:
    """`starts` has the least value of each variable, and `room` how far that may be raised."""

    def __init__(self, claim: Claim, given: Given, undetermined: tuple[str, ...]) -> None:
        found, letters = positions(claim), letters_of(claim)
        self._claim, self._stated_reals = claim, given.reals
        self._reals = tuple(name for name in letters if name in given.reals or name in undetermined)
        integers = (found.integers | given.integers).difference(self._reals, given.strays)
        self.variables = tuple(name for name in letters if name in integers)
        stated = starts_of(Domain(self.variables, given.conditions))
        relevant = (each for each in given.conditions if each.symbols <= {*self.variables, *self._reals})
        self._stated = tuple(each for each in relevant if not starts_of(Domain(self.variables, (each,))))
        capped = {min(each.symbols) for each in self._stated if _is_cap(each)}
        # To start at 0 would beg the question of Abs(a) = a, and contradict k < 0.
        endless = (found.signed - found.counted - found.raised) | (capped - found.counted)
        least = least_values(claim, self.variables, 0)
        self.starts = {name: least[name] for name in self.variables if name not in endless} | stated
        self.starts = {name: self.starts[name] for name in self.variables if name in self.starts}
        self.room = {
            name: 0 if name in capped else given.room.get(name, 0) if name in stated else LATEST_START
            for name in self.starts
        }
        needs = [worded(each) for each in given.needs if each.symbols <= {*self.variables, *self._reals}]
        further = tuple(each for each in needs if not starts_of(Domain(self.variables, (each,))))
        firm = (each for each in further if each.symbols <= given.firm)
        self._unmet = [each for each in firm if not is_implied(each, self.variables, given.conditions)]
        for name, start in starts_of(Domain(self.variables, tuple(needs))).items():
            if name in stated and start > stated[name] + self.room[name]:
                self._unmet.append(Sym(name) >= start)
            self.starts[name] = max(start, self.starts.get(name, start))
            self.room.setdefault(name, 0)
        self._unmet += [each for each in further if _stops(each, given.unbounded)]
        self._stated += tuple(each for each in further if each.symbols)
        self._needed = tuple(
            each
            for each in relations(claim, self.variables)
            if not each.symbols <= given.firm and not _stops(each, given.unbounded)
        )

    def claim(self, starts: Mapping[str, int]) -> Claim:
        bounds = (Sym(name) >= start for name, start in starts.items())
        conditions = tuple(dict.fromkeys([*bounds, *self._stated, *self._needed]))
        domain = Domain(self.variables, conditions).with_reals(self._reals)
        return with_real_bounds(replace(self._claim, domain=domain), self._stated_reals)

    def fit(self) -> Fit:
        if self._unmet:
            raise exact.Unevaluable(f"it can be read only for {condition_text(self._unmet[0])}")
        # (n - k)! beside (k - n)! is a slip, and no way to say that k = n.
        if self._needed and is_thin(self.claim(self.starts)):
            self._needed = ()
        first = self.claim(self.starts)
        if (failure := first_failure(first)) is None:
            return Fit(first)
        if (later := Raiser(first, self.starts).earliest(self.room)) is not None:
            fault = "a side is undefined" if failure.is_undefined else "the sides differ"
            remark = f"outside this domain, at {point_text(failure.point)}, {fault}"
            return Fit(self.claim(later), remark=remark, raised=True)
        return self._fairest(Fit(first, failure))

    def _fairest(self, widest: Fit) -> Fit:
        """Start where each sum has a term and each side a value, lest a counterexample rest on our choice."""
        least, fallback = least_values(self._claim, self.variables, 1), widest
        for step in range(LATEST_START) if any(self.room.values()) else ():
            starts = {
                name: max(start, least[name]) + step if self.room[name] > 1 else start + self.room[name]
                for name, start in self.starts.items()
            }
            later = self.claim(starts)
            try:
                failure = first_failure(later)
            except exact.Unevaluable:
                break
            if failure is not None and not failure.is_undefined:
                return Fit(later, failure)
            fallback = Fit(later, failure) if failure is not None and not step else fallback
        return fallback


def _stops(condition: Condition, names: frozenset[str]) -> bool:
    """Whether it fails once these letters are large enough."""
    if names.isdisjoint(condition.symbols) or condition.relation == "!=":
        return False
    far = dict.fromkeys(condition.symbols, 1) | dict.fromkeys(names, _FAR)
    gap = value_at(condition.left - condition.right, far)
    return gap is None or condition.relation[0] != ("<" if gap < 0 else ">")


def _is_cap(condition: Condition) -> bool:
    return (
        isinstance(condition.left, Sym) and condition.relation[0] == "<" and not free_symbols(condition.right)
    )
