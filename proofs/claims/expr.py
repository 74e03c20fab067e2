"""Expressions exactly as written: nothing cancels, and terms keep the author's order."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, repeat
from operator import attrgetter, is_
from typing import Any, Literal, NoReturn, TypeAlias

Operand: TypeAlias = "Expr | int | Fraction"
Relation: TypeAlias = Literal["<", "<=", ">", ">=", "==", "!="]

#: The built-in functions, under SymPy's names, and how many arguments each takes.
FUNCTIONS: Mapping[str, tuple[int, ...]] = {
    "harmonic": (1, 2),
    "factorial": (1,),
    "binomial": (2,),
    "floor": (1,),
    "ceiling": (1,),
    "Mod": (2,),
    "fibonacci": (1,),
    "lucas": (1,),
    "catalan": (1,),
    "rf": (2,),
    "ff": (2,),
}
#: Those that lead beyond the rationals, and so beyond the kernel's core. A constant takes no argument.
ANALYTIC_FUNCTIONS: Mapping[str, tuple[int, ...]] = {
    **dict.fromkeys(["pi", "EulerGamma", "oo"], (0,)),
    **dict.fromkeys(["exp", "sqrt", "zeta", "O", "o", "Theta", "Omega"], (1,)),
    "log": (1, 2),
}
ARITIES = {**FUNCTIONS, **ANALYTIC_FUNCTIONS}
#: The floor of a real number. Only certificates use it.
INTEGER_PART = "integer_part"
#: 1/m!, and 0 at negative integers. Only certificates use it.
INVERSE_FACTORIAL = "inverse_factorial"


class Expr:
    """An immutable tree. `==` compares structure; `<`, `<=`, `>` and `>=` build conditions."""

    __match_args__: tuple[str, ...] = ()

    # Caches. The nodes are frozen, so these are written to `__dict__`.
    _hash: int | None = None
    _free: frozenset[str] | None = None
    _below: tuple[Expr, ...] | None = None
    #: Shared by trees that were found equal, which are mostly compared again.
    _mark: object = None

    def __eq__(self, other: Any) -> bool:
        if self is other:
            return True
        if type(other) is not type(self) or (self._hash or hash(self)) != (other._hash or hash(other)):
            return False
        if self._mark is not None and self._mark is other._mark:
            return True
        fields = _FIELDS[type(self)]
        if fields(self) != fields(other):
            return False
        self.__dict__["_mark"] = other.__dict__["_mark"] = self._mark or other._mark or object()
        return True

    def __hash__(self) -> int:
        known = self._hash
        if known is None:
            known = self.__dict__["_hash"] = hash((type(self).__name__, _FIELDS[type(self)](self)))
        return known

    def __getstate__(self) -> dict[str, Any]:
        # String hashes differ between processes, so the caches must not travel.
        return {name: value for name, value in self.__dict__.items() if not name.startswith("_")}

    def __add__(self, other: Operand) -> Expr:
        return Add((*(self.terms if isinstance(self, Add) else (self,)), as_expr(other)))

    def __radd__(self, other: Operand) -> Expr:
        return as_expr(other) + self

    def __sub__(self, other: Operand) -> Expr:
        return self + Neg(as_expr(other))

    def __rsub__(self, other: Operand) -> Expr:
        return as_expr(other) - self

    def __mul__(self, other: Operand) -> Expr:
        return Mul((*(self.factors if isinstance(self, Mul) else (self,)), as_expr(other)))

    def __rmul__(self, other: Operand) -> Expr:
        return as_expr(other) * self

    def __truediv__(self, other: Operand) -> Expr:
        return Div(self, as_expr(other))

    def __rtruediv__(self, other: Operand) -> Expr:
        return Div(as_expr(other), self)

    def __pow__(self, other: Operand) -> Expr:
        return Pow(self, as_expr(other))

    def __rpow__(self, other: Operand) -> Expr:
        return Pow(as_expr(other), self)

    def __xor__(self, other: object) -> NoReturn:
        raise TypeError("in Python, write a power with **, not ^")

    __rxor__ = __xor__

    def __floordiv__(self, other: object) -> NoReturn:
        raise TypeError("write / for a quotient, or floor(...) in a formula given as text")

    __rfloordiv__ = __floordiv__

    def __neg__(self) -> Expr:
        return Neg(self)

    def __lt__(self, other: Operand) -> Condition:
        return Condition(self, "<", as_expr(other))

    def __le__(self, other: Operand) -> Condition:
        return Condition(self, "<=", as_expr(other))

    def __gt__(self, other: Operand) -> Condition:
        return Condition(self, ">", as_expr(other))

    def __ge__(self, other: Operand) -> Condition:
        return Condition(self, ">=", as_expr(other))


@dataclass(frozen=True, eq=False)
class Num(Expr):
    """An integer. A fraction is a `Div`."""

    value: int


@dataclass(frozen=True, eq=False)
class Sym(Expr):
    name: str


@dataclass(frozen=True, eq=False)
class Add(Expr):
    """`a - b` is `Add((a, Neg(b)))`; an `Add` among the terms stood in brackets."""

    terms: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Neg(Expr):
    operand: Expr


@dataclass(frozen=True, eq=False)
class Mul(Expr):
    factors: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Div(Expr):
    numerator: Expr
    denominator: Expr


@dataclass(frozen=True, eq=False)
class Pow(Expr):
    base: Expr
    exponent: Expr


@dataclass(frozen=True, eq=False)
class Call(Expr):
    """One of `FUNCTIONS`, applied."""

    function: str
    args: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Term(Expr):
    """A term of a named sequence, differentiated `primes` times in its last argument.

    The claim says what the name means. `sequence`, a `claim.Sequence` or None, only lets a claim collect
    its sequences from expressions that were built in Python, and takes no part in comparisons.
    """

    name: str
    args: tuple[Expr, ...]
    primes: int = 0
    sequence: Any = field(default=None, kw_only=True, repr=False)


@dataclass(frozen=True, eq=False)
class Binder(Expr):
    """`index` is bound in `body`, and not in the limits."""

    body: Expr
    index: str
    lower: Expr
    upper: Expr


@dataclass(frozen=True, eq=False)
class Sum(Binder):
    """0 when the upper limit is below the lower one."""


@dataclass(frozen=True, eq=False)
class Product(Binder):
    """1 when the upper limit is below the lower one."""


@dataclass(frozen=True, eq=False)
class Operation(Expr):
    """Of `body` in `index`: its `coeff` at the power `place`, or its `diff` or `limit` there."""

    operator: str
    body: Expr
    index: str
    place: Expr


@dataclass(frozen=True, eq=False)
class Unclosed(Expr):
    """A bracket that was opened before `inner` and never closed. It makes a claim ill-formed."""

    inner: Expr


@dataclass(frozen=True)
class Condition:
    left: Expr
    relation: Relation
    right: Expr

    @property
    def symbols(self) -> frozenset[str]:
        return free_symbols(self.left) | free_symbols(self.right)

    def __bool__(self) -> bool:
        # Python would read `0 <= k <= n` as `k <= n` and drop the first half.
        raise TypeError("write a chained condition as a list, [k >= 0, k <= n], or as text, '0<=k<=n'")

    def __and__(self, other: object) -> NoReturn:
        raise TypeError("give several conditions as a list, [n >= 1, k >= 1]")


def product_of(factors: list[Expr]) -> Expr:
    return factors[0] if len(factors) == 1 else Mul(tuple(factors))


def as_expr(value: Operand) -> Expr:
    if isinstance(value, Expr):
        return value
    if isinstance(value, Fraction):
        top = as_expr(value.numerator)
        return top if value.denominator == 1 else Div(top, Num(value.denominator))
    if isinstance(value, int) and not isinstance(value, bool):
        return Num(value)
    if isinstance(value, float):
        raise TypeError(f"{value!r} is a float, and only exact numbers are allowed: write Fraction(1, 2)")
    if type(value).__module__.startswith("sympy."):
        raise TypeError("one formula cannot mix SymPy's expressions with those of proofs: use one kind")
    raise TypeError(f"cannot use {type(value).__name__} {value!r} in an expression")


_FIELDS: Mapping[type, Callable[[Any], Any]] = {
    kind: attrgetter(*kind.__match_args__)
    for kind in (Num, Sym, Add, Neg, Mul, Div, Pow, Call, Term, Sum, Product, Operation, Unclosed)
}
#: A table and not a `match`, since every traversal comes through here.
_CHILDREN: Mapping[type, Callable[[Any], tuple[Expr, ...]]] = {
    **dict.fromkeys((Num, Sym), lambda _: ()),
    **dict.fromkeys((Call, Term), attrgetter("args")),
    **dict.fromkeys((Sum, Product), attrgetter("body", "lower", "upper")),
    Operation: attrgetter("body", "place"),
    Add: attrgetter("terms"),
    Mul: attrgetter("factors"),
    Div: attrgetter("numerator", "denominator"),
    Pow: attrgetter("base", "exponent"),
    Neg: lambda expr: (expr.operand,),
    Unclosed: lambda expr: (expr.inner,),
}


def children(expr: Expr) -> tuple[Expr, ...]:
    try:
        return _CHILDREN[type(expr)](expr)
    except KeyError:
        raise TypeError(f"not an expression: {expr!r}") from None


def with_children(expr: Expr, parts: tuple[Expr, ...]) -> Expr:
    """The same node over other children, given in the order of `children`."""
    match expr:
        case Add() | Mul():
            return type(expr)(parts)
        case Call(function, _):
            return Call(function, parts)
        case Term(name, _, primes):
            return Term(name, parts, primes, sequence=expr.sequence)
        case Div() | Pow() | Neg() | Unclosed():
            return type(expr)(*parts)
        case Binder():
            return type(expr)(parts[0], expr.index, parts[1], parts[2])
        case Operation():
            return Operation(expr.operator, parts[0], expr.index, parts[1])
    return expr


def map_children(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    if not (old := children(expr)):
        return expr
    new = tuple([change(child) for child in old])
    return expr if all(map(is_, old, new)) else with_children(expr, new)


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node, parents first, from left to right."""
    if (below := getattr(expr, "_below", None)) is None:
        found, pending = list[Expr](), list(children(expr)[::-1])
        while pending:
            found.append(node := pending.pop())
            if (known := getattr(node, "_below", None)) is None:
                pending += children(node)[::-1]
            else:
                found += known
        below = expr.__dict__["_below"] = tuple(found)
    return chain((expr,), below)


def contains(expr: Expr, *kinds: type[Expr]) -> bool:
    return any(map(isinstance, walk(expr), repeat(kinds)))


def free_symbols(expr: Expr) -> frozenset[str]:
    known = expr._free
    if known is None:
        if isinstance(expr, Sym):
            known = frozenset([expr.name])
        elif isinstance(expr, Binder | Operation):
            known = (free_symbols(expr.body) - {expr.index}).union(*map(free_symbols, children(expr)[1:]))
        else:
            known = frozenset().union(*map(free_symbols, children(expr)))
        expr.__dict__["_free"] = known
    return known


def fresh_name(stem: str, taken: frozenset[str] | set[str]) -> str:
    name, count = stem, 0
    while name in taken:
        count += 1
        name = f"{stem}{count}"
    return name


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free symbols all at once, renaming any index that would capture one."""
    free = free_symbols(expr)
    if free.isdisjoint(values):
        return expr
    if isinstance(expr, Sym):
        return values[expr.name]
    if not isinstance(expr, Binder | Operation):
        return map_children(expr, lambda child: substitute(child, values))
    inner = {name: value for name, value in values.items() if name != expr.index and name in free}
    incoming = frozenset().union(*map(free_symbols, inner.values()))
    index = expr.index
    if index in incoming:
        index = fresh_name(index, incoming | free_symbols(expr.body))
        inner[expr.index] = Sym(index)
    if isinstance(expr, Operation):
        return Operation(expr.operator, substitute(expr.body, inner), index, substitute(expr.place, values))
    lower, upper = substitute(expr.lower, values), substitute(expr.upper, values)
    return type(expr)(substitute(expr.body, inner), index, lower, upper)


def is_name(text: object) -> bool:
    """A name such as `1 + 1` would print as a formula that the claim does not state."""
    return isinstance(text, str) and text.isidentifier() and text.replace("_", "a").isalnum()
