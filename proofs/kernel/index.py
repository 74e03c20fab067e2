"""Polynomials in symbols and floors: what may stand in a limit, an exponent or a condition."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import product
from math import floor, lcm, prod
from operator import add, mul
from typing import TypeAlias

from proofs.claims.expr import Add, Call, Div, Expr, Mul, Neg, Num, Pow, Sym, as_expr, substitute
from proofs.kernel.errors import Rejected

#: Its atoms in order, each as often as its power.
Monomial: TypeAlias = tuple[str, ...]
Scalar: TypeAlias = int | Fraction

#: Names that start with this belong to the kernel: floors, and the indices of sums.
RESERVED = "#"
_MAX_DEGREE = 64
_MAX_PRODUCT = 20_000
_MAX_BITS = 100_000


class Floor(str):
    """The atom floor(argument), named after its argument."""

    argument: Index

    def __new__(cls, argument: Index) -> Floor:
        terms = (
            f"{value.numerator:x}/{value.denominator:x}"
            + "".join(f"*{len(atom)}:{atom}" for atom in monomial)
            for monomial, value in sorted(argument.terms.items())
        )
        atom = super().__new__(cls, f"{RESERVED}floor({','.join(terms)})")
        if len(atom) > _MAX_BITS:
            raise Rejected("a floor is too large")
        atom.argument = argument
        return atom


class Index:
    """An immutable polynomial with rational coefficients."""

    __slots__ = ("_expr", "_hash", "terms")

    def __init__(self, terms: Mapping[Monomial, Scalar]) -> None:
        self.terms: dict[Monomial, Scalar] = {
            monomial: value if type(value) is int or value.denominator != 1 else value.numerator
            for monomial, value in terms.items()
            if value
        }
        self._expr: Expr | None = None
        self._hash: int | None = None

    @staticmethod
    def of(value: Index | Scalar | str) -> Index:
        if isinstance(value, Index):
            return value
        return Index({(value,): 1} if isinstance(value, str) else {(): value})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Index) and self.terms == other.terms

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __repr__(self) -> str:
        parts = [
            "*".join([_number_text(value)] * (value != 1 or not monomial) + [*map(_atom_text, monomial)])
            for monomial, value in sorted(self.terms.items(), key=lambda term: (-len(term[0]), term[0]))
        ]
        return re.sub(r"(^-|- )1\*", r"\1", " + ".join(parts).replace("+ -", "- ")) or "0"

    def __add__(self, other: Index | Scalar) -> Index:
        terms = dict(self.terms)
        for monomial, value in Index.of(other).terms.items():
            terms[monomial] = terms.get(monomial, 0) + value
        return Index(terms)

    def __neg__(self) -> Index:
        return Index({monomial: -value for monomial, value in self.terms.items()})

    def __sub__(self, other: Index | Scalar) -> Index:
        return self + -other

    def __mul__(self, other: Index | Scalar) -> Index:
        theirs = Index.of(other).terms
        if len(self.terms) * len(theirs) > _MAX_PRODUCT:
            raise Rejected("a polynomial is too large")
        terms: dict[Monomial, Scalar] = {}
        for (first, a), (second, b) in product(self.terms.items(), theirs.items()):
            monomial = tuple(sorted(first + second))
            terms[monomial] = terms.get(monomial, 0) + a * b
        return Index(terms)

    @property
    def constant(self) -> Scalar:
        return self.terms.get((), 0)

    @property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    @property
    def atoms(self) -> set[str]:
        return {atom for monomial in self.terms for atom in monomial}

    @property
    def symbols(self) -> set[str]:
        return {
            name
            for atom in self.atoms
            for name in (atom.argument.symbols if isinstance(atom, Floor) else [atom])
        }

    @property
    def denominator(self) -> int:
        return lcm(*(value.denominator for value in self.terms.values()))

    @property
    def expr(self) -> Expr:
        """The one expression that stands for this polynomial."""
        if self._expr is None:
            ordered = sorted(self.terms.items(), key=lambda term: (-len(term[0]), term[1] < 0, term[0]))
            terms = [_term(monomial, value) for monomial, value in ordered] or [Num(0)]
            self._expr = terms[0] if len(terms) == 1 else Add(tuple(terms))
        return self._expr

    def split(self) -> tuple[Index, Index]:
        """The parts with integer coefficients and with coefficients in [0, 1)."""
        whole = Index({monomial: floor(value) for monomial, value in self.terms.items()})
        return whole, self - whole

    def is_integer_valued(self) -> bool:
        """Whether it is an integer whenever its atoms are: a grid as wide as its degree decides that."""
        if self.denominator == 1:
            return True
        rest = self.split()[1]
        atoms = sorted(rest.atoms)
        if (rest.degree + 1) ** len(atoms) > _MAX_PRODUCT:
            return False
        grid = (
            dict(zip(atoms, at, strict=True)) for at in product(range(rest.degree + 1), repeat=len(atoms))
        )
        return all(
            sum(value * prod(point[atom] for atom in monomial) for monomial, value in rest.terms.items()) % 1
            == 0
            for point in grid
        )

    def substitute(self, values: Mapping[str, Expr]) -> Index:
        return self if self.symbols.isdisjoint(values) else as_index(substitute(self.expr, values))


def as_index(expr: Expr) -> Index:
    index = polynomial(expr)
    if index is None:
        raise Rejected("a limit, exponent, index or condition is not a polynomial")
    return index


def polynomial(expr: Expr) -> Index | None:
    """The expression as a polynomial, if it is written as one. What is under a floor must be rational."""
    if "_polynomial" not in expr.__dict__:
        expr.__dict__["_polynomial"] = _polynomial(expr)
    known: Index | None = expr.__dict__["_polynomial"]
    return known


def small_integer(expr: Expr, limit: int = _MAX_DEGREE) -> int | None:
    """The value of a constant integer expression that is at most `limit` in size."""
    index = polynomial(expr)
    if index is None or index.degree or not isinstance(index.constant, int) or abs(index.constant) > limit:
        return None
    return index.constant


@lru_cache(maxsize=2048)
def _polynomial(expr: Expr) -> Index | None:
    match expr:
        case Num(value) | Sym(value):
            return Index.of(value)
        case Neg(operand) if (inner := polynomial(operand)) is not None:
            return -inner
        case Add(parts) | Mul(parts) if (found := _all_polynomials(parts)) is not None:
            return reduce(add if isinstance(expr, Add) else mul, found)
        case Div(top, bottom) if (found := _all_polynomials((top, bottom))) is not None:
            if found[1].degree == 0 and found[1].constant:
                return found[0] * (1 / Fraction(found[1].constant))
        case Pow(base, exponent) if (inner := polynomial(base)) is not None:
            power = small_integer(exponent)
            bits = max(
                (abs(v.numerator * v.denominator).bit_length() for v in inner.terms.values()), default=0
            )
            if power is not None and 0 <= power * max(inner.degree, 1) <= _MAX_DEGREE and bits < _MAX_BITS:
                return reduce(mul, [inner] * power, Index.of(1))
        case Call("binomial", (top, bottom)) if (inner := polynomial(top)) is not None:
            if (count := small_integer(bottom, 8)) is not None and count >= 0:
                return reduce(mul, [(inner - i) * Fraction(1, i + 1) for i in range(count)], Index.of(1))
        case Call("floor", (argument,)) if (inner := polynomial(argument)) is not None:
            whole, rest = inner.split()
            return whole + Index.of(Floor(rest)) if rest.degree else whole
        case Call("ceiling", (argument,)):
            return polynomial(-Call("floor", (-argument,)))
        case Call("Mod", (value, modulus)):
            return polynomial(Add((value, -(modulus * Call("floor", (value / modulus,))))))
    return None


def _all_polynomials(parts: Iterable[Expr]) -> list[Index] | None:
    found = []
    for part in parts:
        if (index := polynomial(part)) is None:
            return None
        found.append(index)
    return found


def _term(monomial: Monomial, value: Scalar) -> Expr:
    if value < 0:
        return Neg(_term(monomial, -value))
    factors = [as_expr(value)] if value != 1 or not monomial else []
    for atom in dict.fromkeys(monomial):
        base = Call("floor", (atom.argument.expr,)) if isinstance(atom, Floor) else Sym(atom)
        power = monomial.count(atom)
        factors.append(base if power == 1 else Pow(base, Num(power)))
    return factors[0] if len(factors) == 1 else Mul(tuple(factors))


def _number_text(value: Scalar) -> str:
    return (
        str(value)
        if abs(value.numerator * value.denominator) < 10**100
        else f"{'-' * (value < 0)}(a long number)"
    )


def _atom_text(atom: str) -> str:
    return f"floor({atom.argument})" if isinstance(atom, Floor) else atom
