"""What is known at a place in a proof: which symbols exist, and which inequalities hold."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from proofs.claims.claim import Sequence
from proofs.claims.expr import Condition, Expr, Sym
from proofs.kernel.errors import Rejected
from proofs.kernel.index import RESERVED, Index, Monomial, Scalar, as_index
from proofs.kernel.inequalities import strict, unsolvable


class Unproved(Rejected):
    """A side condition could not be shown. A case split on `wanted` >= 0 may help."""

    def __init__(self, message: str, wanted: Index | None = None) -> None:
        super().__init__(message)
        self.wanted = wanted


@dataclass(frozen=True, eq=False)
class Context:
    """`indeterminates` are transcendental. `numbers` may have any value, so nothing is known of them."""

    integers: tuple[str, ...] = ()
    indeterminates: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()
    sequences: Mapping[str, Sequence] = field(default_factory=dict)
    nonnegative: tuple[Index, ...] = ()
    nonzero: tuple[Index, ...] = ()
    # What has been worked out for this context. A narrower one starts with none of it.
    shown_defined: set[Expr] = field(default_factory=set, init=False, repr=False)
    _answers: dict[tuple[Index, ...], bool] = field(default_factory=dict, init=False, repr=False)
    _sums: dict[tuple[str, Index, Index], Context] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        names = (*self.integers, *self.indeterminates, *self.numbers)
        if len(set(names)) != len(names) or any(name.startswith(RESERVED) for name in names):
            raise Rejected("a name is reserved, or is used for two things")

    @property
    def symbols(self) -> frozenset[str]:
        return frozenset((*self.integers, *self.indeterminates, *self.numbers))

    def assume(self, *nonnegative: Index) -> Context:
        for index in nonnegative:
            self._require_integer_symbols(index)
        return replace(self, nonnegative=(*self.nonnegative, *nonnegative))

    def given(self, conditions: Iterable[Condition]) -> Context:
        context = self
        for condition in conditions:
            gap = as_index(condition.left - condition.right)
            self._require_integer_symbols(gap)
            if condition.relation == "!=":
                context = replace(context, nonzero=(*context.nonzero, gap))
            else:
                bounds = {
                    ">=": [gap],
                    "<=": [-gap],
                    ">": [strict(gap)],
                    "<": [strict(-gap)],
                    "==": [gap, -gap],
                }
                context = context.assume(*bounds[condition.relation])
        return context

    def within(self, name: str, lower: Index, upper: Index) -> Context:
        """With a new integer that runs from `lower` to `upper`."""
        if (name, lower, upper) not in self._sums:
            wider = replace(self, integers=(*self.integers, name))
            self._sums[name, lower, upper] = wider.assume(Index.of(name) - lower, upper - Index.of(name))
        return self._sums[name, lower, upper]

    def substitute(self, values: Mapping[str, Expr]) -> Context:
        return replace(
            self,
            nonnegative=tuple(index.substitute(values) for index in self.nonnegative),
            nonzero=tuple(index.substitute(values) for index in self.nonzero),
        )

    def excludes(self, *nonnegative: Index) -> bool:
        """True only if the polynomials cannot all be >= 0 here. With none: if nothing is possible here."""
        if nonnegative not in self._answers:
            for index in nonnegative:
                self._require_integer_symbols(index)
            self._answers[nonnegative] = _impossible((*self.nonnegative, *nonnegative), self.nonzero[:6])
        return self._answers[nonnegative]

    def implies(self, index: Index) -> bool:
        """True only if `index` >= 0 here."""
        return (index.degree == 0 and index.constant >= 0) or self.excludes(strict(-index))

    def decides(self, index: Index) -> bool:
        return self.implies(index) or self.excludes(index)

    def require(self, index: Index, purpose: str) -> None:
        if not self.implies(index):
            raise Unproved(f"{purpose} needs {index} >= 0", index)

    def require_nonzero(self, index: Index, purpose: str) -> None:
        if not self.excludes(index, -index):
            wanted = (
                strict(index) if self.implies(index) else strict(-index) if self.implies(-index) else index
            )
            raise Unproved(f"{purpose} needs {index} != 0", wanted)

    def require_all(self, other: Context, values: Mapping[str, Expr], purpose: str) -> None:
        """What `other` says of its integers holds here of their `values`."""
        for index in other.nonnegative:
            self.require(index.substitute(values), purpose)
        for index in other.nonzero:
            self.require_nonzero(index.substitute(values), purpose)

    def is_integer(self, index: Index) -> bool:
        return index.symbols.issubset(self.integers) and index.is_integer_valued()

    def is_never_integer(self, index: Index) -> bool:
        if not index.symbols.isdisjoint(self.numbers):
            return False
        varying = [part for power, part in self.by_indeterminates(index).items() if power]
        if varying:
            return any(part.degree == 0 for part in varying)
        return self.is_integer(index - index.constant) and index.constant % 1 != 0

    def by_indeterminates(self, index: Index) -> dict[Monomial, Index]:
        """The coefficients of a polynomial in the indeterminates."""
        groups: dict[Monomial, dict[Monomial, Scalar]] = {}
        for monomial, value in index.terms.items():
            power = tuple(atom for atom in monomial if atom in self.indeterminates)
            groups.setdefault(power, {})[tuple(atom for atom in monomial if atom not in power)] = value
        return {power: Index(terms) for power, terms in groups.items()}

    def identity(self) -> dict[str, Expr]:
        return {name: Sym(name) for name in (*self.integers, *self.indeterminates, *self.numbers)}

    def _require_integer_symbols(self, index: Index) -> None:
        if not index.symbols.issubset(self.integers):
            raise Rejected(f"{min(index.symbols.difference(self.integers))} is not known to be an integer")


def _impossible(nonnegative: tuple[Index, ...], nonzero: tuple[Index, ...]) -> bool:
    if unsolvable(nonnegative):
        return True
    return bool(nonzero) and all(
        _impossible((*nonnegative, strict(side)), nonzero[1:]) for side in (nonzero[0], -nonzero[0])
    )
