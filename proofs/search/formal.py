"""The normal form as a difference ring: atoms that can be shifted in chosen variables."""

from __future__ import annotations

from dataclasses import replace
from enum import Enum, auto
from functools import reduce
from operator import add, mul

from proofs.claims.expr import Binder, Call, Expr, Sum, Sym, free_symbols, substitute, walk
from proofs.kernel.context import Context, Unproved
from proofs.kernel.errors import Rejected
from proofs.kernel.form import Form, Powers
from proofs.kernel.index import Index, as_index
from proofs.kernel.normal import Normaliser, Ring
from proofs.kernel.rational import ONE, Rational
from proofs.kernel.tidy import term_at, tidy
from proofs.search.axis import Axis


class Kind(Enum):
    """How an atom changes when a variable grows by one."""

    CONSTANT = auto()
    PRODUCT = auto()  # by a rational factor
    SUM = auto()  # by adding simpler atoms
    WILD = auto()


def monomial(powers: Powers) -> Form:
    return Form([(powers, ONE)])


def depth(expr: Expr) -> int:
    """How many sums an atom is made of."""
    return sum(
        isinstance(node, Sum) or (isinstance(node, Call) and node.function == "harmonic")
        for node in walk(expr)
    )


class Formal(Normaliser):
    """Also moves the upper limit of a sum or product that is indefinite in the `active` variables.

    The moves ignore side conditions. `realize` turns a form back into an expression that has a value.
    """

    def __init__(self, ring: Ring, context: Context, *active: str) -> None:
        super().__init__(ring, context)
        self.axes = {name: Axis(ring, name) for name in active}
        self._shifted: dict[tuple[int, str, int], Form] = {}
        self._kinds: dict[tuple[int, str], Kind] = {}

    def undecided(self, expr: Expr, wanted: Index) -> Form:
        raise Unproved("a binomial coefficient or a power of 0 changes its form", wanted)

    def label(self, expr: Expr) -> str:
        """Orders expressions in the same way whatever the first active variable is called."""
        return repr(tidy(substitute(expr, {name: Sym(" ") for name in list(self.axes)[:1]})))

    def is_indefinite(self, expr: Binder) -> bool:
        fixed = (free_symbols(expr.body) - {expr.index}) | free_symbols(expr.lower)
        return fixed.isdisjoint(self.axes) and not free_symbols(expr.upper).isdisjoint(self.axes)

    def binder(self, expr: Binder) -> Form:
        if not self.is_indefinite(expr):
            return super().binder(expr)
        upper = as_index(expr.upper)
        shift = int(upper.constant)
        base = upper - shift
        places = range(1, shift + 1) if shift > 0 else range(shift + 1, 1)
        terms = [self.form(tidy(term_at(expr, (base + place).expr))) for place in places]
        atom = self.ring.atom(replace(expr, upper=base.expr))
        if isinstance(expr, Sum):
            return reduce(add, [term if shift > 0 else -term for term in terms], atom)
        if shift < 0 and any(len(term.terms) != 1 for term in terms):
            return self.ring.atom(expr)
        return reduce(mul, [term if shift > 0 else term**-1 for term in terms], atom)

    def shift(self, form: Form, name: str, by: int) -> Form:
        terms: list[tuple[Powers, Rational]] = []
        for powers, value in form.terms.items():
            factors = [self._shift_atom(atom, name, by) ** power for atom, power in powers]
            terms += reduce(mul, factors, Form.of(self.axes[name].shift(value, by))).terms.items()
        return Form(terms)

    def kind(self, atom: int, name: str) -> Kind:
        if (atom, name) not in self._kinds:
            self._kinds[atom, name] = Kind.WILD
            self._kinds[atom, name] = self._kind(atom, name)
        return self._kinds[atom, name]

    def is_tame(self, powers: Powers, name: str) -> bool:
        kinds = [(self.kind(atom, name), power) for atom, power in powers]
        return not any(kind is Kind.WILD or (kind is Kind.SUM and power < 0) for kind, power in kinds)

    def part(self, powers: Powers, name: str, *kinds: Kind) -> Powers:
        return tuple([pair for pair in powers if self.kind(pair[0], name) in kinds])

    def _shift_atom(self, atom: int, name: str, by: int) -> Form:
        if (atom, name, by) not in self._shifted:
            expr = self.ring.atoms[atom]
            moved = (
                self.form(tidy(substitute(expr, {name: Sym(name) + by})))
                if name in free_symbols(expr)
                else None
            )
            self._shifted[atom, name, by] = Form.atom(atom) if moved is None else moved
        return self._shifted[atom, name, by]

    def _kind(self, atom: int, name: str) -> Kind:
        if name not in free_symbols(self.ring.atoms[atom]):
            return Kind.CONSTANT
        try:
            moved = self._shift_atom(atom, name, 1)
        except Rejected:
            return Kind.WILD
        if (moved * Form.atom(atom, -1)).rational:
            return Kind.PRODUCT
        step = moved - Form.atom(atom)
        if atom not in step.atoms and all(self.is_tame(powers, name) for powers in step.terms):
            return Kind.SUM
        return Kind.WILD
