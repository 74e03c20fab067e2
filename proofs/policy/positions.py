"""What the places in which a letter stands say of it: whether it is an integer, and where it may range."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import add

from proofs.claims.analytic import ORDERS, is_analytic
from proofs.claims.claim import Claim, Sequence
from proofs.claims.expr import (
    Add,
    Binder,
    Call,
    Condition,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Operation,
    Pow,
    Product,
    Sym,
    Term,
    children,
    free_symbols,
    substitute,
    walk,
)
from proofs.notation.functions import BY_NAME, is_sign_test
from proofs.notation.letters import CONTINUOUS, COUNTERS

_CONSTANT = ""
_Form = dict[str, int]


@dataclass
class Positions:
    """A letter that is `counted` stands where only an integer can. One that is `raised` stands in an exponent
    or under Mod, and one that is `signed` under Abs, Min or Max.
    """

    counted: set[str] = field(default_factory=set)
    raised: set[str] = field(default_factory=set)
    signed: set[str] = field(default_factory=set)
    rounded: set[str] = field(default_factory=set)

    @property
    def integers(self) -> set[str]:
        return self.counted | ((self.raised | self.signed) - CONTINUOUS) | (self.rounded & COUNTERS)

    @property
    def discrete(self) -> set[str]:
        """The letters that can be evaluated at every point only if they are integers."""
        return self.counted | self.raised | self.signed | self.rounded


def positions(claim: Claim) -> Positions:
    found, in_limits = Positions(), set[str]()
    counts = {sequence.name: len(sequence.domain.variables) for sequence in claim.sequences}
    signs = {
        node.factors[-1]
        for side in claim.expressions
        for node in walk(side)
        if isinstance(node, Mul) and is_sign_test(node)
    }
    for node, around in _nodes(claim):
        parts: tuple[Expr, ...] = ()
        match node:
            case Binder(_, _, lower, upper):
                kind, parts = in_limits, (lower, upper)
            case Pow(_, exponent):
                kind, parts = found.raised, (exponent,)
            case Call() if node in signs:
                kind, parts = found.signed, node.args
            case Operation("coeff", _, _, power):
                kind, parts = found.counted, (power,)
            case Call("factorial", (Add((*_, Neg(Num(1)))) as x,)) if free_symbols(x) <= CONTINUOUS:
                kind, parts = found.raised, (x,)  # This is how Γ(x) is written.
            case Call(function, args) if function in ORDERS:
                continue
            case Call(function, args):
                entry = BY_NAME.get(function)
                kind = (
                    found.rounded
                    if _is_fenced(node)
                    else found.raised
                    if entry and entry.rounds
                    else found.counted
                )
                parts = args[entry.rational if entry else 0 :]
            case Term(name, args):
                kind, parts = found.counted, args[: counts.get(name)]
        for part in parts:
            kind.update(_unrounded(part).difference(each.index for each in around))
    # An index that has strayed from its sum makes the claim ill-formed, and must not pass for a variable.
    indices = indices_of(claim)
    for kind in vars(found).values():
        kind -= indices
    found.counted |= in_limits
    if is_analytic(claim):
        found.raised |= COUNTERS.difference(["i"]).intersection(claim.symbols)
    return found


def letters_of(claim: Claim) -> tuple[str, ...]:
    """The free symbols, in the order in which they first appear."""
    free = claim.symbols
    names = (node.name for node, _ in _nodes(claim) if isinstance(node, Sym))
    return tuple(name for name in dict.fromkeys(names) if name in free)


def indices_of(claim: Claim) -> set[str]:
    return {node.index for side in claim.expressions for node in walk(side) if isinstance(node, Binder)}


def least_values(claim: Claim, variables: Collection[str], terms: int) -> dict[str, int]:
    """Where each variable starts if it is at least `terms`, and each sum has at least that many."""
    starts = dict.fromkeys(variables, terms)
    for form, relation in _requirements(claim, variables, terms):
        match [item for item in form.items() if item[0] != _CONSTANT]:
            case [(name, slope)] if slope > 0 and relation == ">=":
                starts[name] = max(starts[name], -(form.get(_CONSTANT, 0) // slope))
    return starts


def relations(claim: Claim, variables: Collection[str], terms: int = 0) -> tuple[Condition, ...]:
    """Conditions between variables, such as the `k <= n` that `factorial(n - k)` needs."""
    found = []
    for form, relation in _requirements(claim, variables, terms):
        slopes = [slope for name, slope in form.items() if name != _CONSTANT]
        if slopes and min(slopes) < 0 < max(slopes):
            found.append(Condition(_side(form, -1), "!=" if relation == "!=" else "<=", _side(form, 1)))
    return tuple(dict.fromkeys(found))


def _is_fenced(node: Expr) -> bool:
    return isinstance(node, Call) and node.function in BY_NAME and BY_NAME[node.function].fences is not None


def _unrounded(expr: Expr) -> frozenset[str]:
    """The floor of x is an integer, whatever x is."""
    if _is_fenced(expr):
        return frozenset()
    if isinstance(expr, Sym | Binder):
        return free_symbols(expr)
    return frozenset().union(*map(_unrounded, children(expr)))


def _nodes(claim: Claim) -> Iterator[tuple[Expr, tuple[Binder, ...]]]:
    """Every node, with the sums and products whose index is bound where it stands."""
    pending = [(side, tuple[Binder, ...]()) for side in reversed(claim.expressions)]
    while pending:
        node, around = pending.pop()
        yield node, around
        if isinstance(node, Binder):
            pending += [(node.body, (*around, node)), (node.upper, around), (node.lower, around)]
        else:
            pending += [(child, around) for child in reversed(children(node))]


def _requirements(claim: Claim, variables: Collection[str], terms: int) -> Iterator[tuple[_Form, str]]:
    """Linear forms in the variables that have to be `>=` or `!=` 0."""
    sequences = {each.name: each for each in claim.sequences}
    for node, around in _nodes(claim):
        needs: list[tuple[Expr, str, tuple[Binder, ...]]] = []
        match node:
            case Binder(_, _, lower, upper) if not _mentions(upper - lower, around):
                needs = [(upper - lower + (1 - terms), ">=", around)]
            case Call("harmonic" | "factorial" | "catalan", (needed, *_)) | Call("rf" | "ff", (_, needed)):
                needs = [(needed, ">=", around)]
            case Call("log" | "sqrt" as function, (argument, *_)):
                needs = [(argument - int(function == "log"), ">=", around)]
            case Div(_, bottom) | Pow(Call("binomial", _) as bottom, Neg(Num())):
                needs = list(_nonzero(bottom, around))
            case Term(name, args) if name in sequences:
                needs = [(gap, ">=", around) for gap in _bounds(sequences[name], args)]
        for needed, relation, within in needs:
            form = _at_worst(_linear(needed), within)
            if form is not None and {_CONSTANT, *variables}.issuperset(form):
                yield form, relation


def _bounds(sequence: Sequence, args: tuple[Expr, ...]) -> Iterator[Expr]:
    """What is at least 0 where the term lies in the domain of its sequence."""
    values = dict(zip(sequence.parameters, args, strict=False))
    for each in sequence.domain.conditions if len(args) == len(sequence.parameters) else ():
        if each.relation in (">=", "<="):
            yield substitute(
                each.left - each.right if each.relation == ">=" else each.right - each.left, values
            )


def _nonzero(expr: Expr, around: tuple[Binder, ...]) -> Iterator[tuple[Expr, str, tuple[Binder, ...]]]:
    match expr:
        case Mul(factors):
            for factor in factors:
                yield from _nonzero(factor, around)
        case Neg(inner) | Pow(inner, _) | Div(inner, _):
            yield from _nonzero(inner, around)
        case Product(body):
            yield from _nonzero(body, (*around, expr))
        case Call("binomial" | "ff", (top, bottom)):
            yield top - bottom, ">=", around
            yield bottom, ">=", around
        case _ if _mentions(expr, around):
            yield expr - 1, ">=", around
        case _:
            yield expr, "!=", around


def _mentions(expr: Expr, around: tuple[Binder, ...]) -> bool:
    return any(each.index in free_symbols(expr) for each in around)


def _at_worst(form: _Form | None, around: tuple[Binder, ...]) -> _Form | None:
    """The form with each index at the end of its range where the form is least."""
    for binder in reversed(around):
        if form is not None and (slope := form.pop(binder.index, 0)):
            if (end := _linear(binder.lower if slope > 0 else binder.upper)) is None:
                return None
            form = {name: form.get(name, 0) + slope * end.get(name, 0) for name in {**form, **end}}
    return form and {name: slope for name, slope in form.items() if slope}


def _linear(expr: Expr) -> dict[str, int] | None:
    """The coefficient of each symbol, and of `_CONSTANT`, or None if `expr` is not linear."""
    if not all(isinstance(node, Num | Sym | Neg | Add | Mul) for node in walk(expr)):
        return None
    match expr:
        case Num(value):
            return {_CONSTANT: value}
        case Sym(name):
            return {name: 1}
    total = {_CONSTANT: {Add: 0, Mul: 1, Neg: -1}[type(expr)]}
    for part in map(_linear, children(expr)):
        if part is None:
            return None
        if isinstance(expr, Add):
            total = {name: total.get(name, 0) + part.get(name, 0) for name in {**total, **part}}
            continue
        factor, other = (total, part) if set(total) == {_CONSTANT} else (part, total)
        if set(factor) != {_CONSTANT}:
            return None
        total = {name: factor[_CONSTANT] * slope for name, slope in other.items()}
    return total


def _side(form: Mapping[str, int], sign: int) -> Expr:
    """The terms of `form` that have the given sign, made positive."""
    sizes = {name: slope * sign for name, slope in form.items() if slope * sign > 0}
    constant = [Num(sizes.pop(_CONSTANT))] if _CONSTANT in sizes else []
    terms = [Sym(name) if size == 1 else size * Sym(name) for name, size in sizes.items()]
    return reduce(add, [*terms, *constant])
